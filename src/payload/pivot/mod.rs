//! Pivot order, after Marcin Żukowski: the bits of a block grouped by node of the code tree.
//!
//! In serial order each codeword must be read before the next can be found. Here a fork's bits only
//! say how to interleave what its two children decode to, and a vector does that for 64 symbols at once.

mod decode;
mod encode;
#[cfg(test)]
mod tests;
mod tree;

use alloc::{boxed::Box, vec::Vec};

use crate::code::{MAX_LENGTH, Piles};
use crate::kernel::LANES;
use crate::kernel::nodes::whole_steps;

pub(crate) use decode::decode;
pub(crate) use encode::encode;

/// Working memory, kept from block to block.
#[derive(Default)]
pub(crate) struct Scratch {
    bytes: Vec<u8>,
    tasks: Vec<decode::Task>,
    piles: Option<Box<Piles>>,
}

impl Scratch {
    /// Empty piles to read a table onto. New ones would have to be zeroed, which shows on small blocks.
    pub fn piles(&mut self) -> &mut Piles {
        let piles = self.piles.get_or_insert_with(|| Box::new(Piles::new()));
        piles.clear();
        piles
    }
}

/// Buffers of these sizes within `bytes`, each aligned to a cache line if the sizes are multiples of one.
fn aligned<const N: usize>(bytes: &mut Vec<u8>, sizes: [usize; N]) -> [&mut [u8]; N] {
    let needed = sizes.iter().sum::<usize>() + LANES;
    if bytes.len() < needed {
        *bytes = alloc::vec![0; needed];
    }
    let misalignment = bytes.as_ptr().addr().wrapping_neg() % LANES;
    let mut rest = &mut bytes[misalignment..];
    sizes.map(|size| rest.split_off_mut(..size).expect("the sizes were added up"))
}

/// The room for `symbols` symbols, however they are shared among the nodes on the way to a leaf. Each
/// level may add under two steps of junk and rounding, and there is a step to spare at both ends.
fn room_for(symbols: usize) -> usize {
    whole_steps(symbols) + 2 * LANES * (usize::from(MAX_LENGTH) + 1)
}
