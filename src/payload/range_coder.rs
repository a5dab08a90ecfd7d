//! The payload of an arithmetic block: the bits of each codeword through an adaptive binary range coder.
//!
//! Huffman coding acts as if each fork of the tree went either way half the time. Here each fork starts
//! with that probability and then adapts it, so a symbol can cost a fraction of a bit.

use core::hint::select_unpredictable;

use super::{Fault, Full};
use crate::code::{ByteCode, PerLength, RankedBytes, Ranking};

/// Probabilities are in units of 2^-24, and the range never drops below 2^24 of them.
const PRECISION: u32 = 24;
const ONE: u32 = 1 << PRECISION;

/// The starting probability counts as `PRIOR` bits seen. Later it averages over about the last `WINDOW`.
const PRIOR: u32 = 16;
const WINDOW: u32 = 512;

/// The adaptive probability of one inner node of the tree, and how many bits it has seen.
#[derive(Clone, Copy)]
struct Probability {
    of_zero: u32,
    seen: u32,
}

impl Probability {
    /// The part of `range` that stands for a 0. Neither part is ever empty.
    #[inline]
    fn share(self, range: u32) -> u32 {
        ((u64::from(range) * u64::from(self.of_zero)) >> PRECISION) as u32
    }

    #[inline]
    fn update(&mut self, is_one: bool) {
        let (p, rate) = (self.of_zero, (self.seen | PRIOR).ilog2());
        self.of_zero = select_unpredictable(is_one, p - (p >> rate), p + ((ONE - p) >> rate));
        self.seen += u32::from(self.seen < WINDOW);
    }
}

/// The probabilities of all inner nodes. At each depth these are the values below the smallest codeword.
struct Model {
    nodes: [Probability; 256],
    first_at_depth: PerLength,
}

impl Model {
    fn new(ranking: &Ranking) -> Self {
        let mut first_at_depth = PerLength::default();
        first_at_depth[1] = 1;
        for depth in 2..usize::from(ranking.longest) {
            first_at_depth[depth] = first_at_depth[depth - 1] + ranking.smallest[depth - 1];
        }
        Self { nodes: [Probability { of_zero: ONE / 2, seen: PRIOR }; 256], first_at_depth }
    }

    #[inline]
    fn at(&mut self, depth: u8, path: u32) -> &mut Probability {
        &mut self.nodes[usize::from((self.first_at_depth[usize::from(depth)] + path) as u8)]
    }
}

/// Every byte of `bytes` has a code.
pub(crate) fn encode(code: &ByteCode, bytes: &[u8], out: &mut [u8]) -> Result<usize, Full> {
    let (codewords, mut model) = (code.codewords(), Model::new(&code.ranking));
    let (mut low, mut range, mut written) = (0u64, u32::MAX, 0);
    for &byte in bytes {
        let (word, length) = (codewords[usize::from(byte)], code.lengths[usize::from(byte)]);
        for depth in 0..length {
            let so_far = word >> (length - 1 - depth);
            let (probability, is_one) = (model.at(depth, so_far >> 1), so_far & 1 == 1);
            let share = probability.share(range);
            probability.update(is_one);
            low += u64::from(select_unpredictable(is_one, share, 0));
            range = select_unpredictable(is_one, range - share, share);
            while range < ONE {
                shift_out(&mut low, out, &mut written)?;
                range <<= 8;
            }
        }
    }
    (0..4).try_for_each(|_| shift_out(&mut low, out, &mut written))?;
    Ok(written)
}

/// Writes the top byte of the 32 bits of `low`, after adding what overflowed them to the bytes before.
#[inline]
fn shift_out(low: &mut u64, out: &mut [u8], written: &mut usize) -> Result<(), Full> {
    if *low >> 32 != 0 {
        for byte in out[..*written].iter_mut().rev() {
            *byte = byte.wrapping_add(1);
            if *byte != 0 {
                break;
            }
        }
    }
    *out.get_mut(*written).ok_or(Full)? = (*low >> 24) as u8;
    *written += 1;
    *low = (*low & 0xFF_FFFF) << 8;
    Ok(())
}

pub(crate) fn decode(code: &RankedBytes, payload: &[u8], out: &mut [u8]) -> Result<usize, Fault> {
    let mut model = Model::new(&code.ranking);
    let mut value = u32::from_be_bytes(*payload.first_chunk().ok_or(Fault::CutShort)?);
    let (mut range, mut read) = (u32::MAX, 4);
    if value == range {
        return Err(Fault::RangeCoder { at: 0 });
    }
    for byte in out {
        let (mut depth, mut path) = (0, 0);
        let rank = loop {
            let probability = model.at(depth, path);
            let share = probability.share(range);
            let is_one = value >= share;
            probability.update(is_one);
            value -= select_unpredictable(is_one, share, 0);
            range = select_unpredictable(is_one, range - share, share);
            while range < ONE {
                value = value << 8 | u32::from(*payload.get(read).ok_or(Fault::CutShort)?);
                (range, read) = (range << 8, read + 1);
            }
            (depth, path) = (depth + 1, 2 * path + u32::from(is_one));
            if let Some(rank) = code.ranking.rank(path, depth) {
                break rank;
            }
        };
        *byte = code.starting_at(0)[rank];
    }
    if value == 0 { Ok(8 * read) } else { Err(Fault::RangeCoder { at: read - 1 }) }
}
