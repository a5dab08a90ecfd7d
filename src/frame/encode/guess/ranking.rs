//! Putting transforms in order, by their estimates and by what they cost besides bits.

use alloc::vec::Vec;

use super::trial::Scored;
use crate::frame::{Filter, Transform};

/// Transforms, from the best.
pub(super) struct Ranking(Vec<Scored>);

impl Ranking {
    pub fn new(mut entries: Vec<Scored>) -> Self {
        entries.sort_by_key(charged);
        Self(entries)
    }

    pub fn into_entries(self) -> Vec<Scored> {
        self.0
    }

    pub fn first(&self) -> Option<Scored> {
        self.0.first().copied()
    }

    /// Those that are at most `percent` behind the first.
    pub fn within(&self, percent: usize) -> impl Iterator<Item = Scored> {
        let first = self.first();
        self.0
            .iter()
            .copied()
            .filter(move |other| first.is_some_and(|first| other.is_within(percent, first)))
    }
}

/// The earlier wins a tie.
pub(super) fn best(candidates: impl IntoIterator<Item = Option<Scored>>) -> Option<Scored> {
    candidates.into_iter().flatten().min_by_key(charged)
}

/// A transform's bits, with a surcharge in 256ths.
pub(super) fn charged(scored: &Scored) -> usize {
    let transform = scored.transform.simplified();
    if transform == Transform::NONE {
        return scored.bits;
    }
    // Mixed data often fares worse in planes than its sample does, the more so the more there are.
    let for_planes = 1 + transform.planes().min(8).ilog2();
    // For the time to undo it. A rotated float also has the most planes that can just be stored.
    let for_filter = match transform.filter {
        Filter::Rotate => 0,
        Filter::Plain => 1,
        Filter::Delta | Filter::Delta2 | Filter::Up | Filter::Xor => 3,
        Filter::Second | Filter::Gradient => 4,
    };
    // Older decoders cannot read a long transform, so it must not win by the sample's noise.
    let for_length = u32::from(!transform.is_short());
    scored.bits + scored.bits * (for_planes + for_filter + for_length) as usize / 256
}
