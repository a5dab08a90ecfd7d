//! A search that keeps exact account of code space, for the tables that no single price finds.
//!
//! A common symbol takes much space, so at one price the code is far from full, and at the next it
//! overflows. The best complete code may be the cheapest at no price at all. So this search writes many
//! tables side by side, from the first symbol on, and each such *draft* knows how much space it has left.
//!
//! Prices still tell which drafts are promising. Say that at some price the cheapest path to the end
//! costs 500 bits with its space paid for, and that a draft's free space is worth 200. Then no way of
//! filling exactly that space costs less than 300. Each price gives such a bound, and the highest, with
//! the draft's cost so far, is its *outlook*. At each stage only the drafts with the best outlooks go on.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::BIT;
use super::graph::{ByPrice, Graph, least};
use crate::table::nibble::FIRST_M;

/// How many drafts go on from a stage. Twice as many gain less than half a bit on a table.
const WIDTH: usize = 32;

/// Free space counts as fine if any of this many lowest bits is set.
const FINE_BITS: u32 = 6;

/// Runs make the graph grow with the square of the stages, while the gain stays near one byte.
pub(super) const MOST_STAGES: usize = 512;

/// A table as far as some stage. Sorting puts the cheapest first among those that can go on alike.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Draft {
    m: u8,
    free: i64,
    cost: i64,
    outlook: i64,
    /// The stage of the draft that this one goes on from, and its place in that stage's front.
    parent: (u16, u16),
    /// What the symbols since that stage got.
    length: u8,
}

/// The drafts that end at one stage.
#[derive(Clone)]
struct Front {
    drafts: Vec<Draft>,
    /// A draft needs an outlook below this.
    ceiling: i64,
}

impl Front {
    fn add(&mut self, draft: Draft) {
        self.drafts.push(draft);
        if self.drafts.len() == 3 * WIDTH {
            self.thin_out();
        }
    }

    /// Keeps the best drafts, and leaves them sorted.
    fn thin_out(&mut self) {
        self.drafts.sort_unstable();
        self.drafts.dedup_by_key(|draft| (draft.m, draft.free));
        if self.drafts.len() > WIDTH {
            let mut merits: Vec<_> = self.drafts.iter().map(Draft::merit).collect();
            let first_dropped = *merits.select_nth_unstable(WIDTH).1;
            self.drafts.retain(|draft| draft.merit() < first_dropped);
            self.ceiling = self.ceiling.min(first_dropped.0);
        }
    }
}

impl Draft {
    /// Lower is better. No two drafts of a thinned front have the same.
    fn merit(&self) -> (i64, u8, i64) {
        // Space that only the very longest codewords can fill is dearer than the prices say.
        let fineness = FINE_BITS.saturating_sub(self.free.trailing_zeros());
        (self.outlook + i64::from(fineness) * BIT / 2, self.m, self.free)
    }
}

/// The cheapest complete lengths that the search finds, if their cost is below `to_beat`.
pub(super) fn search(
    weights: &[i64],
    stages: &[Range<usize>],
    longest: u8,
    to_beat: i64,
) -> Option<Vec<u8>> {
    let graph = Graph::new(weights, stages, longest);
    let mut fronts = vec![Front { drafts: Vec::new(), ceiling: to_beat }; stages.len() + 1];
    fronts[0].add(Draft { m: FIRST_M, free: graph.full_space(), ..Draft::default() });
    for stage in 0..stages.len() {
        fronts[stage].thin_out();
        let (behind, ahead) = fronts.split_at_mut(stage + 1);
        extend(&graph, stage, &behind[stage].drafts, ahead);
    }

    let mut draft = *fronts[stages.len()].drafts.iter().min_by_key(|draft| draft.cost)?;
    let (mut lengths, mut end) = (vec![0; weights.len()], weights.len());
    while end > 0 {
        let (stage, place) = (usize::from(draft.parent.0), usize::from(draft.parent.1));
        let start = stages[stage].start;
        lengths[start..end].fill(draft.length);
        (draft, end) = (fronts[stage].drafts[place], start);
    }
    Some(lengths)
}

/// Takes every step from each of the sorted `drafts` of `stage`. `ahead` has the fronts of later stages.
fn extend(graph: &Graph<'_>, stage: usize, drafts: &[Draft], ahead: &mut [Front]) {
    let last = stage + ahead.len();
    // Each draft with its place, and with its cost less the worth of its free space.
    let net_cost = |draft: &Draft| graph.with_space(draft.cost, -draft.free);
    let drafts: Vec<_> =
        (0..).zip(drafts).map(|(place, draft)| (place, draft, net_cost(draft))).collect();

    // Drafts with one `m` have the same steps, and most steps are too dear for even the best of them.
    for alike in drafts.chunk_by(|(_, one, _), (_, other, _)| one.m == other.m) {
        let (_, first, first_net) = alike[0];
        let best_net = alike.iter().fold(first_net, |best, &(.., net)| least(best, net));
        graph.for_each_step(stage, first.m, |step| {
            let (rest, front) = (graph.rest_after(step), &mut ahead[step.end - stage - 1]);
            if outlook(&best_net, &rest) >= front.ceiling {
                return;
            }
            for (place, draft, net) in alike {
                let (free, outlook) = (draft.free - step.space, outlook(net, &rest));
                let fits = if step.end == last { free == 0 } else { free >= 0 };
                if fits && outlook < front.ceiling {
                    let (cost, parent) = (draft.cost + step.cost, (stage as u16, *place));
                    front.add(Draft {
                        m: step.m,
                        free,
                        cost,
                        outlook,
                        parent,
                        length: step.length,
                    });
                }
            }
        });
    }
}

#[inline]
fn outlook(net_cost: &ByPrice, rest: &ByPrice) -> i64 {
    net_cost.iter().zip(rest).fold(i64::MIN, |highest, (net, rest)| highest.max(net + rest))
}
