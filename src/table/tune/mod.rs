//! Lengths that make table and payload small together.
//!
//! A length one off its optimum, or a code for an absent symbol, costs a few bits of payload but can
//! join a run and save nibbles. What ties the symbols together is the Kraft sum, which must be 1. So we
//! put a price on code space instead (a Lagrange multiplier): at any one price the best lengths are a
//! shortest path, and bisection finds the price at which they nearly fill the space. A last pass hands
//! out what is left.

mod complete;
mod path;
mod smooth;

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::nibble_count;
use crate::code::{self, ByteCounts, ByteLengths};
use path::Paths;
pub(crate) use smooth::smoothed_byte_lengths;

/// Costs are integers, so that every CPU decides alike. This is one bit.
const BIT: i64 = 1 << 16;
const NIBBLE: i64 = 4 * BIT;

/// Counts are scaled to a total of about this many bits, which keeps costs within an `i64`.
const TOTAL_BITS: u32 = 32;

/// Each round halves the range of prices.
const ROUNDS: usize = 6;

/// Lengths for `counts`, none above `max_length`, chosen to make the [`Table`](super::Table) and the
/// payload small together.
///
/// The result is a complete code, whose table and payload never take more bits than those of
/// [`code::lengths`]. An absent symbol may get a code. With fewer than two symbols there is nothing to
/// tune, and the result is that of [`code::lengths`].
///
/// ```
/// use nibhuff::{code::{self, Code}, table::{self, Table}};
///
/// let counts = code::count(b"the quick brown fox jumps over the lazy dog", 256)?;
/// let bits = |lengths: &[u8]| {
///     let payload = Code::from_lengths(lengths).unwrap().payload_bits(&counts).unwrap();
///     payload + 4 * Table::from_lengths(lengths).unwrap().nibbles().len() as u128
/// };
/// assert!(bits(&table::tuned_lengths(&counts, 23)?) < bits(&code::lengths(&counts, 23)?));
/// # Ok::<(), code::Error>(())
/// ```
///
/// # Errors
///
/// As for [`code::lengths`].
pub fn tuned_lengths(counts: &[u64], max_length: u8) -> Result<Vec<u8>, code::Error> {
    Ok(improve(counts, code::lengths(counts, max_length)?, max_length))
}

/// [`tuned_lengths`] for a block of a file: always a complete code.
pub(crate) fn tuned_byte_lengths(counts: &ByteCounts) -> ByteLengths {
    let plain = code::byte_lengths(counts).to_vec();
    let tuned = improve(&counts.map(u64::from), plain, code::MAX_LENGTH);
    core::array::from_fn(|byte| tuned[byte])
}

fn improve(counts: &[u64], plain: Vec<u8>, max_length: u8) -> Vec<u8> {
    if counts.iter().filter(|&&count| count > 0).count() < 2 {
        return plain;
    }
    let weights = scaled(counts);
    let longest = plain.iter().fold(0, |longest, &length| length.max(longest));
    let mut paths = Paths::new(&weights, max_length.min(longest + 2));
    let mut best = (total_bits(counts, &plain), plain);

    // Were lengths real numbers and the table free, the price would be total / ln 2.
    let total: i64 = weights.iter().sum();
    let (mut too_low, mut enough) = (total * BIT, total * BIT * 2);
    let mut nearest = [None, None];
    for _ in 0..ROUNDS {
        let price = (too_low + enough) / 2;
        let lengths = paths.cheapest(price);
        let free = complete::free_space(&lengths);
        nearest[usize::from(free < 0)] = Some((price, lengths));
        match free.cmp(&0) {
            Ordering::Less => too_low = price,
            Ordering::Greater => enough = price,
            Ordering::Equal => break,
        }
    }

    // Either side of the right price may be the cheaper one to mend.
    for (price, mut lengths) in nearest.into_iter().flatten() {
        if complete::complete(&weights, &mut lengths, max_length, price) {
            best = best.min((total_bits(counts, &lengths), lengths));
        }
    }
    best.1
}

fn total_bits(counts: &[u64], lengths: &[u8]) -> u128 {
    let payload =
        counts.iter().zip(lengths).map(|(&count, &length)| u128::from(count) * u128::from(length));
    payload.sum::<u128>() + 4 * nibble_count(lengths) as u128
}

fn scaled(counts: &[u64]) -> Vec<i64> {
    let total: u128 = counts.iter().map(|&count| u128::from(count)).sum();
    let divisor = 1 << (total.ilog2() + 1).saturating_sub(TOTAL_BITS);
    counts.iter().map(|&count| count.div_ceil(divisor) as i64).collect()
}

/// What a symbol costs outside the table: its share of the payload, and its code space at `price`.
#[inline]
fn symbol_cost(weight: i64, length: u8, price: i64) -> i64 {
    match length {
        0 => 0,
        _ => weight * BIT * i64::from(length) + (price >> length),
    }
}
