//! Pivot order, after Marcin Żukowski: the bits of a block grouped by node of the code tree.
//!
//! In serial order each codeword must be read before the next can be found. Here a fork's bits only
//! say how to interleave what its two children decode to, and a vector does that for 64 symbols at once.

mod decode;
mod encode;
#[cfg(test)]
mod tests;
mod tree;

use alloc::vec::Vec;

use crate::code::MAX_LENGTH;
use crate::kernel::LANES;

pub(crate) use decode::decode;
pub(crate) use encode::encode;

/// Working memory, kept from block to block.
#[derive(Default)]
pub(crate) struct Scratch(Vec<u8>);

impl Scratch {
    /// Buffers of these sizes, each aligned to a cache line if the sizes are multiples of one.
    fn buffers<const N: usize>(&mut self, sizes: [usize; N]) -> [&mut [u8]; N] {
        let needed = sizes.iter().sum::<usize>() + LANES;
        if self.0.len() < needed {
            self.0 = alloc::vec![0; needed];
        }
        let misalignment = self.0.as_ptr().addr().wrapping_neg() % LANES;
        let mut rest = &mut self.0[misalignment..];
        sizes.map(|size| rest.split_off_mut(..size).expect("the sizes were added up"))
    }
}

/// `bytes`, rounded up to whole steps of a kernel.
fn whole_steps(bytes: usize) -> usize {
    (bytes + LANES - 1) & !(LANES - 1)
}

/// The room for `symbols` symbols and all nodes below them: each level may round up by one step, and
/// a kernel reads or writes one step beyond.
fn room_for(symbols: usize) -> usize {
    whole_steps(symbols) + LANES * (usize::from(MAX_LENGTH) + 2)
}
