//! Brings lengths to a Kraft sum of exactly 1 by the cheapest changes to single symbols.
//!
//! Every change moves a power of two of code space, so this is like paying an exact sum in coins, with
//! change given: the smallest coins must settle the lowest bit, the next size the next bit, and so on.

use alloc::{vec, vec::Vec};

use super::{NIBBLE, symbol_cost};
use crate::code::{FULL_SPACE, space};
use crate::table::meter::Meter;

/// How many symbols after a change are taken to feel it.
const REACH: usize = 8;

/// How many changes of each size and direction the exact payment chooses from.
const CHOICES: usize = 3;

/// A greedy pass makes many changes, so few are needed; the bound keeps the time linear.
const PASSES: usize = 24;

/// A new length for one symbol.
#[derive(Clone, Copy)]
struct Change {
    symbol: usize,
    length: u8,
    /// The code space that it takes; negative if it frees some.
    takes: i64,
    /// What it costs in payload and table, beyond the price of that space.
    loss: i64,
}

impl Change {
    /// Neighbours share nibbles, so the losses of two such changes do not add up.
    fn touches(&self, other: &Self) -> bool {
        self.symbol.abs_diff(other.symbol) <= 1
    }
}

pub(super) fn free_space(lengths: &[u8]) -> i64 {
    FULL_SPACE as i64 - lengths.iter().map(|&length| space(length) as i64).sum::<i64>()
}

/// Returns whether it got there. `price` is that at which `lengths` were the cheapest.
pub(super) fn complete(weights: &[i64], lengths: &mut [u8], max_length: u8, price: i64) -> bool {
    for _ in 0..PASSES {
        let free = free_space(lengths);
        if free == 0 {
            return true;
        }
        let mut changes = possible_changes(weights, lengths, max_length, price);
        let chosen = pay_exactly(&changes, free)
            .unwrap_or_else(|| pay_most(&mut changes, free, lengths.len()));
        if chosen.is_empty() {
            break;
        }
        chosen.iter().for_each(|change| lengths[change.symbol] = change.length);
    }
    false
}

/// For each symbol: one bit more, one bit less, and for an absent one, no code or a neighbour's length.
fn possible_changes(weights: &[i64], lengths: &[u8], max_length: u8, price: i64) -> Vec<Change> {
    let mut changes = Vec::with_capacity(2 * lengths.len());
    let mut meter = Meter::START;
    for (symbol, (&old, &weight)) in lengths.iter().zip(weights).enumerate() {
        let after = &lengths[symbol + 1..lengths.len().min(symbol + 1 + REACH)];
        let others = match old {
            0 => {
                [symbol.checked_sub(1).map(|before| lengths[before]), after.first().copied(), None]
            }
            _ => [
                (old > 1).then(|| old - 1),
                (old < max_length).then_some(old + 1),
                (weight == 0).then_some(0),
            ],
        };
        for length in others.into_iter().flatten().filter(|&length| length != old) {
            let own = symbol_cost(weight, length, price) - symbol_cost(weight, old, price);
            let takes = space(length) as i64 - space(old) as i64;
            changes.push(Change {
                symbol,
                length,
                takes,
                loss: own + NIBBLE * added_nibbles(meter, old, length, after),
            });
        }
        meter.push(old);
    }
    changes
}

fn added_nibbles(meter: Meter, old: u8, new: u8, after: &[u8]) -> i64 {
    let (mut with_old, mut with_new) = (meter, meter);
    let mut added = with_new.push(new) as i64 - with_old.push(old) as i64;
    for &length in after {
        if with_old == with_new {
            break;
        }
        added += with_new.push(length) as i64 - with_old.push(length) as i64;
    }
    added
}

/// The cheapest few changes that take exactly `free`, if few can.
fn pay_exactly(changes: &[Change], free: i64) -> Option<Vec<Change>> {
    // The cheapest of each size, smallest size first; those that take space, then those that free it.
    let mut cheapest = [[None::<&Change>; CHOICES]; 2 * FULL_SPACE.ilog2() as usize];
    for change in changes {
        let kind = 2 * change.takes.trailing_zeros() as usize + usize::from(change.takes < 0);
        let mut carried = Some(change);
        for place in &mut cheapest[kind] {
            if carried.is_some_and(|carried| place.is_none_or(|placed| carried.loss < placed.loss))
            {
                core::mem::swap(place, &mut carried);
            }
        }
    }
    let coins: Vec<&Change> = cheapest.into_iter().flatten().flatten().take(128).collect();

    // Each part payment is the space still free, the loss so far, and its coins as a set of bits.
    let mut payments = vec![(free, 0, 0u128)];
    for (nth, coin) in coins.iter().enumerate() {
        let rivals = coins[..nth]
            .iter()
            .rev()
            .fold(0, |set, other| set << 1 | u128::from(coin.touches(other)));
        payments.retain(|&(free, ..)| free & (coin.takes.abs() - 1) == 0);
        for earlier in 0..payments.len() {
            let (free, loss, used) = payments[earlier];
            if used & rivals == 0 {
                payments.push((free - coin.takes, loss + coin.loss, used | 1 << nth));
            }
        }
        payments.sort_unstable();
        payments.dedup_by_key(|&mut (free, ..)| free);
    }
    let &(_, _, used) = payments.iter().find(|&&(free, ..)| free == 0)?;
    Some(
        coins
            .into_iter()
            .enumerate()
            .filter(|(nth, _)| used >> nth & 1 == 1)
            .map(|(_, &coin)| coin)
            .collect(),
    )
}

/// Changes that go towards `free` without passing it, those that lose least for their size first.
fn pay_most(changes: &mut Vec<Change>, mut free: i64, alphabet: usize) -> Vec<Change> {
    changes.retain(|change| change.takes.signum() == free.signum());
    changes.sort_by_key(|change| {
        (i128::from(change.loss) * i128::from(FULL_SPACE)) >> change.takes.trailing_zeros()
    });
    let mut is_touched = vec![false; alphabet + 2];
    let chosen = changes.iter().filter(|change| {
        let fits = change.takes.abs() <= free.abs() && !is_touched[change.symbol + 1];
        if fits {
            free -= change.takes;
            is_touched[change.symbol..change.symbol + 3].fill(true);
        }
        fits
    });
    chosen.copied().collect()
}
