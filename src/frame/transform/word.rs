//! An element is some bytes in the data. Filters compute with it as a *word*: the least integer that
//! holds it, so that arithmetic wraps and vectorises.
//!
//! A 3-byte element has a 4-byte word. Sums and differences never carry downward, so whatever gathers in
//! the spare top byte does no harm, and is dropped in the end.

use crate::kernel::Word;

pub(super) trait Element: bytemuck::Pod {
    type Word: Word;

    fn to_word(self, is_big_endian: bool) -> Self::Word;
    fn from_word(word: Self::Word, is_big_endian: bool) -> Self;

    /// The rotations and [`Element::unzigzag`] need a word whose spare byte, if any, is 0.
    fn rotate_up(word: Self::Word) -> Self::Word;
    fn rotate_down(word: Self::Word) -> Self::Word;

    /// Takes the differences 0, -1, 1, -2, 2, ... to 0, 1, 2, 3, 4, ...: double, and flip all bits if negative.
    fn zigzag(difference: Self::Word) -> Self::Word;
    fn unzigzag(word: Self::Word) -> Self::Word;
}

macro_rules! elements {
    ($($width:literal in $word:ty),*) => {$(
        impl Element for [u8; $width] {
            type Word = $word;

            #[inline(always)]
            fn to_word(self, is_big_endian: bool) -> $word {
                let mut bytes = [0; size_of::<$word>()];
                bytes[..$width].copy_from_slice(&self);
                if is_big_endian {
                    <$word>::from_be_bytes(bytes) >> (<$word>::BITS - 8 * $width)
                } else {
                    <$word>::from_le_bytes(bytes)
                }
            }

            #[inline(always)]
            fn from_word(word: $word, is_big_endian: bool) -> Self {
                let bytes = if is_big_endian {
                    (word << (<$word>::BITS - 8 * $width)).to_be_bytes()
                } else {
                    word.to_le_bytes()
                };
                *bytes.first_chunk().expect("a word holds its element")
            }

            #[inline(always)]
            fn rotate_up(word: $word) -> $word {
                word << 1 | word >> (8 * $width - 1)
            }

            #[inline(always)]
            fn rotate_down(word: $word) -> $word {
                word >> 1 | word << (8 * $width - 1)
            }

            #[inline(always)]
            fn zigzag(difference: $word) -> $word {
                difference << 1 ^ (difference >> (8 * $width - 1) & 1).wrapping_neg()
            }

            #[inline(always)]
            fn unzigzag(word: $word) -> $word {
                word >> 1 ^ (word & 1).wrapping_neg()
            }
        }
    )*};
}
elements!(1 in u8, 2 in u16, 3 in u32, 4 in u32, 8 in u64);

/// Evaluates `$body` with `$element` as the [`Element`] of `$width` bytes.
macro_rules! with_element {
    ($width:expr, |$element:ident| $body:expr) => {
        $crate::frame::transform::word::with_element!(
            @each $width, $element, $body, One Two Three Four Eight
        )
    };
    (@each $width:expr, $element:ident, $body:expr, $($name:ident)*) => {
        match $width {$(
            $crate::frame::transform::Width::$name => {
                type $element = [u8; $crate::frame::transform::Width::$name as usize];
                $body
            }
        )*}
    };
}
pub(super) use with_element;
