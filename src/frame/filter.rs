//! The filters, applied to elements and undone. An element is `W` little-endian bytes.

use super::Filter;
use crate::Kernel;

/// An element as an integer of its own width, so that arithmetic wraps and vectorises.
pub(super) trait Word: Copy + Default {
    fn rotate_up(self) -> Self;
    fn rotate_down(self) -> Self;
    fn zigzag_from(self, earlier: Self) -> Self;
    fn add_zigzag(self, difference: Self) -> Self;
}

macro_rules! words {
    ($($unsigned:ty, $signed:ty;)*) => {$(
        impl Word for [u8; size_of::<$unsigned>()] {
            #[inline(always)]
            fn rotate_up(self) -> Self {
                <$unsigned>::from_le_bytes(self).rotate_left(1).to_le_bytes()
            }

            #[inline(always)]
            fn rotate_down(self) -> Self {
                <$unsigned>::from_le_bytes(self).rotate_right(1).to_le_bytes()
            }

            #[inline(always)]
            fn zigzag_from(self, earlier: Self) -> Self {
                let difference = <$signed>::from_le_bytes(self).wrapping_sub(<$signed>::from_le_bytes(earlier));
                (difference << 1 ^ difference >> (<$signed>::BITS - 1)).to_le_bytes()
            }

            #[inline(always)]
            fn add_zigzag(self, difference: Self) -> Self {
                let zigzag = <$unsigned>::from_le_bytes(difference);
                <$unsigned>::from_le_bytes(self).wrapping_add(zigzag >> 1 ^ (zigzag & 1).wrapping_neg()).to_le_bytes()
            }
        }
    )*};
}
words! { u8, i8; u16, i16; u32, i32; u64, i64; }

/// Fills `out` with the filtered `elements` from index `start` on.
pub(super) fn apply<T: Word>(
    kernel: Kernel,
    filter: Filter,
    elements: &[T],
    start: usize,
    out: &mut [T],
) {
    let own = &elements[start..start + out.len()];
    kernel.vectorised(
        #[inline(always)]
        || match filter {
            Filter::Plain => out.copy_from_slice(own),
            Filter::Rotate => {
                for (out, element) in out.iter_mut().zip(own) {
                    *out = element.rotate_up();
                }
            }
            Filter::Delta | Filter::Delta2 => {
                let lag: usize = if filter == Filter::Delta { 1 } else { 2 };
                let without_earlier = lag.saturating_sub(start).min(out.len());
                let (first, rest) = out.split_at_mut(without_earlier);
                for (out, element) in first.iter_mut().zip(own) {
                    *out = element.zigzag_from(T::default());
                }
                let earlier = &elements[start.saturating_sub(lag)..];
                for ((out, element), &earlier) in
                    rest.iter_mut().zip(&own[without_earlier..]).zip(earlier)
                {
                    *out = element.zigzag_from(earlier);
                }
            }
        },
    );
}

/// Undoes the filter on `elements[start..]`. Those before are done already.
pub(super) fn undo<T: Word>(kernel: Kernel, filter: Filter, elements: &mut [T], start: usize) {
    let (done, own) = elements.split_at_mut(start);
    let back = |lag| start.checked_sub(lag).map_or(T::default(), |index| done[index]);
    let (mut before_last, mut last) = (back(2), back(1));
    kernel.vectorised(
        #[inline(always)]
        move || match filter {
            Filter::Plain => {}
            Filter::Rotate => {
                for element in own {
                    *element = element.rotate_down();
                }
            }
            Filter::Delta => {
                for element in own {
                    last = last.add_zigzag(*element);
                    *element = last;
                }
            }
            Filter::Delta2 => {
                for element in own {
                    (before_last, last) = (last, before_last.add_zigzag(*element));
                    *element = last;
                }
            }
        },
    );
}
