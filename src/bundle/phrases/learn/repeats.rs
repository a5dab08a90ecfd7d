//! Finds the sequences of symbols that occur more than once.

use alloc::vec::Vec;
use core::ops::Range;

use super::{END, Symbol};

/// A sequence that occurs more than once, and is not always followed by the same symbol.
pub struct Repeat {
    /// Its number of symbols.
    pub length: usize,
    /// Its occurrences, as a range of the list that `find` returns. A *place* is an index into `symbols`.
    pub places: Range<usize>,
}

/// Calls `found` for each repeat of 2 to `longest` symbols without an `END`, with its places in rising
/// order. Returns the list of places that [`Repeat::places`] refers to. In that list, a repeat's places
/// are in no particular order.
///
/// This is a suffix sort that stops at the depth `longest`: places are sorted by their first symbol, each
/// group of equals by its second, and so on. `symbols` must end with `END`.
pub fn find(symbols: &[Symbol], longest: usize, mut found: impl FnMut(Repeat, &[u32])) -> Vec<u32> {
    let mut places = Vec::from_iter(0..symbols.len() as u32);
    let all = Repeat { length: 0, places: 0..places.len() };
    let mut groups = Vec::from_iter((!places.is_empty()).then_some(all));
    let mut keyed = Vec::new();
    while let Some(group) = groups.pop() {
        let (length, mut start) = (group.length, group.places.start);
        let members = &mut places[group.places.clone()];
        let next = |place: u32| symbols[place as usize + length];
        let first = next(members[0]);
        if length < longest && first != END && members.iter().all(|&place| next(place) == first) {
            groups.push(Repeat { length: length + 1, ..group });
            continue;
        }
        if length >= 2 {
            found(group, members);
        }
        if length == longest {
            continue;
        }
        keyed.clear();
        keyed.extend(members.iter().map(|&place| u64::from(next(place)) << 32 | u64::from(place)));
        keyed.sort_unstable();
        members.iter_mut().zip(&keyed).for_each(|(place, &key)| *place = key as u32);
        for same in keyed.chunk_by(|a, b| a >> 32 == b >> 32) {
            if same.len() > 1 && (same[0] >> 32) as Symbol != END {
                groups.push(Repeat { length: length + 1, places: start..start + same.len() });
            }
            start += same.len();
        }
    }
    places
}
