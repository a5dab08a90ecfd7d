//! Tables that are built at compile time, where `core::array::from_fn` is not to be had.

/// An array of `$size` entries, each the `$value` for its `$index`. `$blank` is any entry.
macro_rules! const_array {
    ($blank:expr, $size:expr, |$index:ident| $value:expr) => {{
        let mut array = [$blank; $size];
        let mut $index = 0;
        while $index < $size {
            array[$index] = $value;
            $index += 1;
        }
        array
    }};
}
pub(crate) use const_array;
