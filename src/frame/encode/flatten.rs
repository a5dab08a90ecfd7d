//! Lengths nudged so that pivot order has less to do, for under a thousandth of the payload.
//!
//! A symbol is split and merged once at each fork above it, but the bits of a flat node come almost
//! free. So it pays if each length's codewords start and end at round numbers, which makes few and large
//! flat nodes. A beam search goes down the tree level by level and chooses how many nodes stay *open*,
//! that is, are not leaves: seven leaves after one open node take three forks to tell apart, as groups of
//! 1, 2 and 4, but four leaves after four open nodes take one.

use super::estimate::{FRACTION, log2};
use crate::code::{self, MAX_LENGTH, PerLength};

/// Costs are in forks: one symbol passing one fork. A bit of payload is worth this many.
const BIT: i64 = 48;

/// What visiting a node costs in each block, however few symbols it has.
const NODE: i64 = 512;

/// A beam four times as wide saves only another 2% of the forks.
const BEAM: usize = 8;

/// The open nodes are rounded to multiples of up to `2^ROUNDEST`.
const ROUNDEST: u32 = 3;

/// How many codes of each length to use instead of `optimal`, for `weights` (ascending, at least two)
/// that will be cut into `blocks` blocks.
pub(super) fn flatten(weights: &[u32], optimal: PerLength, blocks: usize) -> PerLength {
    let search = Search::new(weights, &optimal, blocks);
    let root = Plan { left: weights.len() as u32, open: 1, ..Plan::default() };
    let levels = optimal.iter().zip(0..).skip(1);
    let plain = levels.fold(root, |plan, (&leaves, length)| search.grow(plan, length, leaves));
    let most_bits = plain.bits + plain.bits / 1000;

    let mut beams = [Beam::default(); MAX_LENGTH as usize + 1];
    beams[0].offer(0, root);
    let (mut best, mut longest) = (plain, 0);
    for length in 1..=MAX_LENGTH {
        let [above, beam] = &mut beams[usize::from(length) - 1..=length.into()] else { continue };
        for (&plan, parent) in above.plans().iter().zip(0..) {
            for open in search.worth_opening(plan) {
                let plan = Plan { parent, ..search.grow(plan, length, 2 * plan.open - open) };
                let (bits, cost) = search.outlook(plan, length);
                match (bits <= most_bits, plan.open, plan.left) {
                    (true, 1.., _) => beam.offer(cost, plan),
                    (true, 0, 0) if cost < best.cost => (best, longest) = (plan, length.into()),
                    _ => {}
                }
            }
        }
    }

    let mut codes = if longest == 0 { optimal } else { PerLength::default() };
    for length in (1..=longest).rev() {
        let parent = beams[length - 1].plans[usize::from(best.parent)];
        codes[length] = parent.left - best.left;
        best = parent;
    }
    codes
}

/// The top levels of a tree, which hold the heaviest symbols.
#[derive(Clone, Copy, Default)]
struct Plan {
    /// Where the plan with one level less is in its beam.
    parent: u8,
    /// How many symbols have no code yet.
    left: u32,
    /// How many nodes of the lowest level are not leaves.
    open: u32,
    bits: i64,
    cost: i64,
}

/// Sums over the lightest symbols, as the optimal code has them.
#[derive(Clone, Copy, Default)]
struct Lightest {
    weight: u32,
    bits: u32,
    space: u32,
}

struct Search<'a> {
    weights: &'a [u32],
    lightest: [Lightest; 257],
    node_cost: i64,
}

impl<'a> Search<'a> {
    fn new(weights: &'a [u32], optimal: &PerLength, blocks: usize) -> Self {
        let (mut lightest, mut sums) = ([Lightest::default(); 257], Lightest::default());
        for (nth, (&weight, length)) in weights.iter().zip(code::longest_first(optimal)).enumerate()
        {
            sums.weight += weight;
            sums.bits += weight * u32::from(length);
            sums.space += code::space(length) as u32;
            lightest[nth + 1] = sums;
        }
        Self { weights, lightest, node_cost: NODE * blocks as i64 }
    }

    /// Round numbers near the count of open nodes that would suit the next level best.
    #[inline]
    fn worth_opening(&self, plan: Plan) -> impl Iterator<Item = u32> + use<> {
        let (nodes, left) = (2 * plan.open, plan.left as usize);
        // A symbol deserves a node of its own if it has over 1/√2 of a node's share of the weight.
        let least = 7 * self.lightest[left].weight / (10 * nodes);
        let leaves = left - self.weights[..left].partition_point(|&weight| weight <= least);
        // Each open node needs two symbols below it.
        let most = nodes.min(plan.left - nodes);
        let ideal = nodes.saturating_sub(leaves as u32).min(most);

        // For an ideal of 13, 1101 in binary: flipping a bit and clearing those below it gives 12, 14, 8
        // and 0. That rounds up where the bit is 0 and down where it is 1, so each rounding comes once.
        let mut choices = [ideal; ROUNDEST as usize + 3];
        for bit in 0..=ROUNDEST {
            choices[bit as usize] = (ideal >> bit ^ 1) << bit;
        }
        // Flipping bit 0 gave one neighbour; this is the other. The last choice is the ideal itself.
        choices[ROUNDEST as usize + 1] =
            if ideal % 2 == 1 { ideal + 1 } else { ideal.wrapping_sub(1) };
        choices.into_iter().filter(move |&open| open <= most)
    }

    /// `plan` with one more level, which has this many leaves.
    #[inline]
    fn grow(&self, plan: Plan, length: u8, leaves: u32) -> Plan {
        let (left, end) = (plan.left - leaves, 2 * plan.open);
        let open = end - leaves;
        let weight = self.lightest[plan.left as usize].weight - self.lightest[left as usize].weight;

        // The leaves are the nodes from `open` up to `end`. Take 5 to 14: the roundest number between is 8,
        // which has 3 leaves below it and 6 from it on. Each side falls into aligned groups as the binary
        // digits of its size do: 1 + 2 (5, 6-7) and 4 + 2 (8-11, 12-13). A group is a flat node or a single
        // leaf, with a fork above it. The roundest number is `end` down to the top bit in which it differs.
        let roundest = end & u32::MAX << (open ^ end | 1).ilog2();
        let (mut flat_bits, mut nodes) = (0, 0);
        for side in [roundest - open, end - roundest] {
            let (bits, groups) = GROUPS[side as usize];
            flat_bits += u32::from(bits);
            nodes += i64::from(groups);
        }
        let bits = i64::from(weight) * i64::from(length);
        let forks = bits - i64::from(weight / leaves.max(1) * flat_bits);
        let cost = plan.cost + BIT * bits + forks + self.node_cost * nodes;
        Plan { left, open, bits: plan.bits + bits, cost, ..plan }
    }

    /// The likely bits and cost of `plan` when it is finished: each halving of the code space that the
    /// other symbols had costs them a bit, and about two of their bits will be flat.
    #[inline]
    fn outlook(&self, plan: Plan, length: u8) -> (i64, i64) {
        let rest = self.lightest[plan.left as usize];
        let halvings = log2(rest.space) - log2(plan.open << (MAX_LENGTH - length));
        let weight = i64::from(rest.weight);
        let bits = i64::from(rest.bits) + ((weight * i64::from(halvings)) >> FRACTION);
        (plan.bits + bits, plan.cost + BIT * bits + (bits - 2 * weight))
    }
}

/// For leaves that are grouped by the binary digits of their number: the sum of their flat bits, and
/// the nodes that they add to the tree.
static GROUPS: [(u16, u8); 257] = {
    let (mut groups, mut leaves) = ([(0, 0); 257], 1usize);
    while leaves <= 256 {
        let bits = leaves.ilog2() as u16;
        let (flat_bits, nodes) = groups[leaves - (1 << bits)];
        groups[leaves] = (flat_bits + (bits << bits), nodes + 1 + (bits > 0) as u8);
        leaves += 1;
    }
    groups
};

/// The plans with the best outlook, best first.
#[derive(Clone, Copy, Default)]
struct Beam {
    plans: [Plan; BEAM],
    outlooks: [i64; BEAM],
    len: usize,
}

impl Beam {
    fn plans(&self) -> &[Plan] {
        &self.plans[..self.len]
    }

    #[inline]
    fn offer(&mut self, outlook: i64, plan: Plan) {
        if self.len == BEAM && outlook >= self.outlooks[BEAM - 1] {
            return;
        }
        // Of two plans with the same future, only the better is kept.
        let twin =
            self.plans().iter().position(|kept| (kept.left, kept.open) == (plan.left, plan.open));
        if twin.is_some_and(|twin| self.outlooks[twin] <= outlook) {
            return;
        }
        let mut place = twin.unwrap_or(self.len.min(BEAM - 1));
        self.len = self.len.max(place + 1);
        while place > 0 && self.outlooks[place - 1] > outlook {
            (self.plans[place], self.outlooks[place]) =
                (self.plans[place - 1], self.outlooks[place - 1]);
            place -= 1;
        }
        (self.plans[place], self.outlooks[place]) = (plan, outlook);
    }
}
