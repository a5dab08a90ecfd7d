//! Chooses the repeated sequences that become new phrases.

use alloc::{vec, vec::Vec};
use core::cmp::Reverse;
use core::ops::Range;

use super::cost::{Counts, Uses};
use super::{END, Grammar, MAX_PHRASES, repeats};

/// The most parts of a new phrase. Longer repeats take several rounds.
const MAX_PARTS: usize = 32;

/// Better candidates may take some of a candidate's occurrences. If its gain then falls below this
/// percentage of the first estimate, it is skipped in this round.
const KEPT_PERCENT: i64 = 70;

/// The spans of the text that should be phrases too, best first. `counts` gets a symbol for each.
pub fn grow(grammar: &Grammar, counts: &mut Counts) -> Vec<Range<usize>> {
    let symbols = &grammar.symbols[..];
    let mut next_symbol = counts.add_symbol();
    let mut candidates = Vec::new();
    let places = repeats::find(symbols, MAX_PARTS, |repeat, places| {
        let parts = &symbols[places[0] as usize..][..repeat.length];
        let gain = counts.gain_by_adding(next_symbol, parts, uses(grammar, places, repeat.length));
        if gain > 0 {
            candidates.push((gain, repeat));
        }
    });
    candidates.sort_by_key(|&(gain, _)| Reverse(gain));

    // Costs change as phrases are added, so a round adds only so many.
    let phrases = grammar.definitions.iter().filter(|parts| !parts.is_empty()).count();
    let quota = (phrases / 2).max(symbols.len() / 500).max(24).min(MAX_PHRASES - phrases);

    let (mut added, mut is_taken) = (Vec::new(), vec![false; symbols.len()]);
    for (hoped, repeat) in candidates {
        if added.len() == quota {
            break;
        }
        let occurrence = |place: u32| place as usize..place as usize + repeat.length;
        let mut free = Vec::from(&places[repeat.places.clone()]);
        free.retain(|&place| !is_taken[occurrence(place)].contains(&true));
        free.sort_unstable();
        let [first, _, ..] = free[..] else { continue };
        let (first, uses) = (occurrence(first), uses(grammar, &free, repeat.length));
        let parts = &symbols[first.clone()];
        if counts.gain_by_adding(next_symbol, parts, uses) * 100 >= hoped * KEPT_PERCENT {
            counts.add_phrase(next_symbol, parts, uses);
            next_symbol = counts.add_symbol();
            free.iter().for_each(|&place| is_taken[occurrence(place)].fill(true));
            added.push(grammar.starts[first.start] as usize..grammar.starts[first.end] as usize);
        }
    }
    added
}

/// The uses that a phrase of `length` symbols would have at `places`, which rise and may overlap.
fn uses(grammar: &Grammar, places: &[u32], length: usize) -> Uses {
    let (mut uses, mut free_from) = (Uses::default(), 0);
    for place in places.iter().map(|&place| place as usize) {
        if place < free_from {
            continue;
        }
        free_from = place + length;
        if place < grammar.item_symbols {
            uses.items += 1;
        } else if grammar.symbols[place - 1] == END {
            uses.first += 1;
        } else {
            uses.later += 1;
        }
    }
    uses
}
