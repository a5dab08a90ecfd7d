//! Brings lengths to a Kraft sum of exactly 1 by the cheapest changes to single symbols.
//!
//! Every change moves a power of two of code space, so this is like paying an exact sum in coins, with
//! change given: the smallest coins must settle the lowest bit, the next size the next bit, and so on.
//!
//! Say that 3/64 of the space is free. Shortening a 6-bit code takes 1/64 and shortening a 5-bit code
//! takes 2/64, so those two changes pay it. So does shortening a 4-bit code (4/64) while lengthening a
//! 5-bit one (1/64 back). Of such ways, the one that adds the fewest bits is taken.

use alloc::{vec, vec::Vec};

use super::{NIBBLE, symbol_cost};
use crate::code::{FULL_SPACE, space};
use crate::table::meter::Meter;

/// For how many symbols after a change the table's size is counted again.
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

/// The code space that `lengths` leave; negative if they are over-subscribed.
pub(super) fn free_space(lengths: &[u8]) -> i64 {
    FULL_SPACE as i64 - lengths.iter().map(|&length| space(length) as i64).sum::<i64>()
}

/// Changes `lengths` into a complete code, and returns whether that worked. They were the cheapest at
/// `price`.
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

/// How the table grows if the symbol at `meter` gets the length `new` for `old`, and `after` follow it.
fn added_nibbles(meter: Meter, old: u8, new: u8, after: &[u8]) -> i64 {
    let (mut with_old, mut with_new) = (meter, meter);
    let mut added = with_new.push(new) as i64 - with_old.push(old) as i64;
    for &length in after {
        // Once the two meters agree, the rest of the table is the same.
        if with_old == with_new {
            break;
        }
        added += with_new.push(length) as i64 - with_old.push(length) as i64;
    }
    added
}

/// A choice of coins, on the way to an exact payment.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Payment {
    /// The space that is still free.
    free: i64,
    loss: i64,
    /// A bit for each coin that is used.
    coins: u128,
}

/// The cheapest few changes that take exactly `free`, if few can.
fn pay_exactly(changes: &[Change], free: i64) -> Option<Vec<Change>> {
    let coins = cheapest_of_each_size(changes);
    let mut payments = vec![Payment { free, loss: 0, coins: 0 }];
    for (nth, coin) in coins.iter().enumerate() {
        let earlier = coins[..nth].iter().rev();
        let rivals = earlier.fold(0, |set, other| set << 1 | u128::from(coin.touches(other)));
        // The coins only get larger, so a remainder that is no multiple of this one can never be paid.
        payments.retain(|payment| payment.free & (coin.takes.abs() - 1) == 0);
        for without in 0..payments.len() {
            let Payment { free, loss, coins } = payments[without];
            if coins & rivals == 0 {
                let (free, loss) = (free - coin.takes, loss + coin.loss);
                payments.push(Payment { free, loss, coins: coins | 1 << nth });
            }
        }
        // Of the payments that leave the same space, only the cheapest matters.
        payments.sort_unstable();
        payments.dedup_by_key(|payment| payment.free);
    }
    let used = payments.iter().find(|payment| payment.free == 0)?.coins;
    Some((0..coins.len()).filter(|nth| used >> nth & 1 == 1).map(|nth| *coins[nth]).collect())
}

/// A few changes of each size, smallest size first: those that take space, then those that free it.
/// There are no more than [`Payment::coins`] has bits.
fn cheapest_of_each_size(changes: &[Change]) -> Vec<&Change> {
    let mut cheapest = [[None::<&Change>; CHOICES]; 2 * FULL_SPACE.ilog2() as usize];
    for change in changes {
        let kind = 2 * change.takes.trailing_zeros() as usize + usize::from(change.takes < 0);
        // An insertion into a sorted list: each dearer change moves down a place, and the last drops out.
        let mut carried = Some(change);
        for place in &mut cheapest[kind] {
            if carried.is_some_and(|carried| place.is_none_or(|placed| carried.loss < placed.loss))
            {
                core::mem::swap(place, &mut carried);
            }
        }
    }
    cheapest.into_iter().flatten().flatten().take(u128::BITS as usize).collect()
}

/// Changes that go towards `free` without passing it, those that lose least for their size first.
fn pay_most(changes: &mut Vec<Change>, mut free: i64, alphabet: usize) -> Vec<Change> {
    changes.retain(|change| change.takes.signum() == free.signum());
    changes.sort_by_key(|change| {
        (i128::from(change.loss) * i128::from(FULL_SPACE)) >> change.takes.trailing_zeros()
    });
    // Symbol `s` is at `s + 1`, so that the first and the last have two neighbours as well.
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
