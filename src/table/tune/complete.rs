//! Brings lengths to a Kraft sum of exactly 1, by the changes that cost least for the space they move.

use alloc::vec::Vec;

use super::{NIBBLE, symbol_cost};
use crate::code::{FULL_SPACE, space};
use crate::table::nibble_count;

/// How far to each side a change is taken to affect the table.
const REACH: usize = 6;

/// Each pass makes many changes, so few are needed; the bound keeps the time linear.
const PASSES: usize = 32;

/// A new length for one symbol.
struct Change {
    symbol: usize,
    length: u8,
    /// The code space that it moves in the wanted direction.
    moved: i64,
    /// What it costs in payload and table, beyond the price of that space.
    loss: i64,
}

/// Returns whether it got there. `price` is that at which `lengths` were the cheapest.
pub(super) fn complete(weights: &[i64], lengths: &mut [u8], max_length: u8, price: i64) -> bool {
    let mut free =
        FULL_SPACE as i64 - lengths.iter().map(|&length| space(length) as i64).sum::<i64>();
    for _ in 0..PASSES {
        if free == 0 {
            break;
        }
        let direction = free.signum();
        let mut changes: Vec<Change> = Vec::new();
        for symbol in 0..lengths.len() {
            let old = lengths[symbol];
            for length in candidates(lengths, symbol, weights[symbol] == 0) {
                let moved = (space(length) as i64 - space(old) as i64) * direction;
                if length <= max_length && moved > 0 && moved <= free.abs() {
                    let own = symbol_cost(weights[symbol], length, price)
                        - symbol_cost(weights[symbol], old, price);
                    let loss = own + NIBBLE * added_nibbles(lengths, symbol, length);
                    changes.push(Change { symbol, length, moved, loss });
                }
            }
        }
        if changes.is_empty() {
            break;
        }
        changes.sort_by(|a, b| {
            (i128::from(a.loss) * i128::from(b.moved))
                .cmp(&(i128::from(b.loss) * i128::from(a.moved)))
        });

        // A change alters what its neighbours' changes would cost, so those wait for the next pass.
        let mut touched = alloc::vec![false; lengths.len() + 2];
        for Change { symbol, length, moved, .. } in changes {
            if moved <= free.abs() && !touched[symbol + 1] {
                lengths[symbol] = length;
                free -= moved * direction;
                touched[symbol..symbol + 3].fill(true);
            }
        }
    }
    free == 0
}

/// The lengths worth trying for a symbol: one step from its own, and those of its neighbours.
fn candidates(lengths: &[u8], symbol: usize, is_absent: bool) -> impl Iterator<Item = u8> + use<> {
    let own = lengths[symbol];
    let at = |index: usize| lengths.get(index).copied().unwrap_or(0);
    let (before, after) = (at(symbol.wrapping_sub(1)), at(symbol + 1));
    let (shorter, longer) = if own == 0 { (0, 0) } else { (own - 1, own + 1) };
    let all = [shorter, longer, before, after];
    let distinct = (0..all.len()).filter(move |&nth| !all[..nth].contains(&all[nth]));
    distinct.map(move |nth| all[nth]).filter(move |&length| length > 0 || is_absent)
}

fn added_nibbles(lengths: &mut [u8], symbol: usize, length: u8) -> i64 {
    let window = symbol.saturating_sub(REACH)..lengths.len().min(symbol + REACH + 1);
    let before = nibble_count(&lengths[window.clone()]);
    let old = core::mem::replace(&mut lengths[symbol], length);
    let after = nibble_count(&lengths[window]);
    lengths[symbol] = old;
    after as i64 - before as i64
}
