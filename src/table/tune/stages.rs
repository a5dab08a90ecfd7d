//! The alphabet in stages, so that a search need not walk through every symbol of a long gap.

use alloc::vec::Vec;
use core::ops::Range;

/// An absent symbol this near to a present one is a stage of its own, since a code for it may join two
/// runs or shorten a run of zeros by a digit.
const NEAR: usize = 8;

/// The symbols one by one, except that the middle of a long gap is one stage.
pub(super) fn stages(weights: &[i64]) -> Vec<Range<usize>> {
    let is_far = |symbol: usize| {
        let around = symbol.saturating_sub(NEAR)..weights.len().min(symbol + NEAR + 1);
        weights[around].iter().all(|&weight| weight == 0)
    };
    let mut stages: Vec<Range<usize>> = Vec::new();
    for symbol in 0..weights.len() {
        match stages.last_mut() {
            Some(gap) if is_far(symbol) && is_far(gap.start) => gap.end += 1,
            _ => stages.push(symbol..symbol + 1),
        }
    }
    stages
}
