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

/// How widely to search.
pub(crate) struct Effort {
    /// The range of prices, in eighths of a bit for each symbol of the data. Were lengths real numbers and
    /// the table free, the right one would be 1 / ln 2 bits, or 11.5 eighths.
    prices: (i64, i64),
    /// Each round halves that range.
    rounds: usize,
    /// The lengths of this many last rounds are completed and compared.
    completed: usize,
    /// A length that costs this much more than a symbol's best is not tried.
    hopeless: i64,
}

impl Effort {
    pub const THOROUGH: Self =
        Self { prices: (6, 18), rounds: 9, completed: 9, hopeless: 3 * NIBBLE };

    /// For a file with thousands of tables.
    pub const BRISK: Self = Self { prices: (8, 16), rounds: 3, completed: 1, hopeless: 2 * NIBBLE };
}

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
    Ok(improve(counts, code::lengths(counts, max_length)?, max_length, &Effort::THOROUGH))
}

/// [`tuned_lengths`] for a block of a file: always a complete code.
pub(crate) fn tuned_byte_lengths(counts: &ByteCounts, effort: &Effort) -> ByteLengths {
    let plain = code::byte_lengths(counts).to_vec();
    let tuned = improve(&counts.map(u64::from), plain, code::MAX_LENGTH, effort);
    core::array::from_fn(|byte| tuned[byte])
}

fn improve(counts: &[u64], plain: Vec<u8>, max_length: u8, effort: &Effort) -> Vec<u8> {
    if counts.iter().filter(|&&count| count > 0).count() < 2 {
        return plain;
    }
    let weights = scaled(counts);
    let longest = plain.iter().fold(0, |longest, &length| length.max(longest));
    let mut paths = Paths::new(&weights, max_length.min(longest + 2), effort.hopeless);
    let mut best = (total_bits(counts, &plain), plain);

    let eighth = weights.iter().sum::<i64>() * BIT / 8;
    let (mut too_low, mut enough) = (effort.prices.0 * eighth, effort.prices.1 * eighth);
    let mut seen = Vec::new();
    for rounds_left in (0..effort.rounds).rev() {
        let price = too_low.midpoint(enough);
        let mut lengths = paths.cheapest(price);
        let free = complete::free_space(&lengths);
        if (free == 0 || rounds_left < effort.completed) && !seen.contains(&lengths) {
            seen.push(lengths.clone());
            if complete::complete(&weights, &mut lengths, max_length, price) {
                best = best.min((total_bits(counts, &lengths), lengths));
            }
        }
        match free.cmp(&0) {
            Ordering::Less => too_low = price,
            Ordering::Greater => enough = price,
            Ordering::Equal => break,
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
