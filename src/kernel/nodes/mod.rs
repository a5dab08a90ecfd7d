//! The loops over one node of the code tree, for pivot order. Call them within
//! [`Steps::enter`](super::Steps::enter).
//!
//! They take whole steps, so they read and write beyond their symbols; each says what room it needs.
//! That room is checked once, for the worst case of any bits, and not again at each step.

mod decode;
mod encode;

use super::LANES;
pub(crate) use decode::{OVERREAD, Ones, merge, unpack};
pub(crate) use encode::{pack, split, translate};

/// Calls `$function::<BITS>(...)`, where `$bits` is one of the numbers listed or else 8.
macro_rules! for_bits {
    ($bits:expr, [$($number:literal),*], $function:ident $arguments:tt) => {
        match $bits {
            $($number => $function::<$number> $arguments,)*
            _ => $function::<8> $arguments,
        }
    };
}
use for_bits;

/// `symbols`, rounded up to whole steps.
#[inline(always)]
pub(crate) fn whole_steps(symbols: usize) -> usize {
    (symbols + LANES - 1) & !(LANES - 1)
}
