//! Drops the phrases that save less than their entries cost.

use alloc::{vec, vec::Vec};

use super::cost::Counts;
use super::parse::Parser;
use super::{FIRST_PHRASE, Grammar, Symbol};

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Undecided,
    Dropped,
    /// It takes over the uses of a dropped phrase, so it is worth more than it seemed.
    Kept,
}

/// Drops each phrase if replacing all its uses by its parts would save bits. The largest savings are taken first.
pub fn prune(grammar: &Grammar, counts: &mut Counts, parser: &mut Parser<'_>) {
    let uses = grammar.uses();
    let mut losers = Vec::new();
    for phrase in FIRST_PHRASE as Symbol..uses.len() as Symbol {
        let uses = uses[phrase as usize];
        if uses.total() == 0 {
            parser.forbid(phrase);
        } else if let gain @ 1.. = counts.gain_by_removing(phrase, grammar.parts(phrase), uses) {
            losers.push((gain, phrase));
        }
    }
    losers.sort_unstable();

    let mut fates = vec![Fate::Undecided; uses.len()];
    for &(_, phrase) in losers.iter().rev() {
        let (parts, uses) = (grammar.parts(phrase), uses[phrase as usize]);
        // Dropping a phrase with one use only moves its parts out of its entry. With more uses, its
        // parts are used more often. That estimate holds only if none of them is dropped in this round.
        let multiplies_parts = uses.total() > 1;
        let has_lost_part = parts.iter().any(|&part| fates[part as usize] == Fate::Dropped);
        if fates[phrase as usize] == Fate::Kept
            || multiplies_parts && has_lost_part
            || counts.gain_by_removing(phrase, parts, uses) <= 0
        {
            continue;
        }
        counts.remove_phrase(phrase, parts, uses);
        parser.forbid(phrase);
        fates[phrase as usize] = Fate::Dropped;
        if multiplies_parts {
            parts.iter().for_each(|&part| fates[part as usize] = Fate::Kept);
        }
    }
    parser.price(counts);
}
