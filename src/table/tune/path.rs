//! The cheapest lengths at one price of code space: a shortest path through the reader's states.
//!
//! A state is `m` and the kind of the last step. Only the cheapest way into each is kept, with the
//! length of its run. That can miss a run that would have saved a digit later, but keeps the time linear.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::{BIT, NIBBLE, STATES, UNREACHED, symbol_cost};
use crate::table::nibble::{self, FIRST_M};

/// The cheapest way into a state, as far as its last step.
#[derive(Clone, Copy)]
struct Way {
    cost: i64,
    /// The number of symbols that the step covers.
    symbols: u32,
    /// `m` before the step.
    from: u8,
    is_zeros: bool,
}

impl Way {
    const NONE: Self = Self { cost: UNREACHED, symbols: 0, from: FIRST_M, is_zeros: false };

    #[inline]
    fn or(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }

    /// Covers `symbols` more symbols with a run: by lengthening this one, or by starting a new one
    /// after a way that costs `cost`. Returns the cost and the run's length for the cheaper of the two.
    #[inline]
    fn run_on(self, cost: i64, symbols: usize) -> (i64, u32) {
        let (had, has) = (self.symbols as usize, self.symbols as usize + symbols);
        let longer =
            self.cost + NIBBLE * (nibble::digit_count(has) - nibble::digit_count(had)) as i64;
        let new = cost + NIBBLE * nibble::digit_count(symbols) as i64;
        // A tie goes to the run with more room before its next digit: the old one, if it is beyond 4.
        if longer < new + i64::from(has > 4) { (longer, has as u32) } else { (new, symbols as u32) }
    }
}

pub(super) struct Paths<'a> {
    weights: &'a [i64],
    longest: u8,
    most_excess: i64,
    stages: &'a [Range<usize>],
    /// For each stage and each `m`: the `symbols`, `from` and `is_zeros` of the cheapest [`Way`] there.
    steps: Vec<[(u32, u8, bool); STATES]>,
}

impl<'a> Paths<'a> {
    pub fn new(
        weights: &'a [i64],
        stages: &'a [Range<usize>],
        longest: u8,
        most_excess: i64,
    ) -> Self {
        let steps = vec![[(0, FIRST_M, false); STATES]; stages.len()];
        Self { weights, longest, most_excess, stages, steps }
    }

    /// The lengths that cost least in table, payload and code space together. They need form no code.
    pub fn cheapest(&mut self, price: i64) -> Vec<u8> {
        // For each `m`, the cheapest way of any kind, and those that end in either kind of run.
        let mut costs = [UNREACHED; STATES];
        let [mut repeats, mut zeros] = [[Way::NONE; STATES]; 2];
        costs[usize::from(FIRST_M)] = 0;
        // A set of states is a bit for each `m`. These are the ones that some way reaches.
        let mut live = 1u32 << FIRST_M;
        let mut cheapest = FIRST_M;
        let for_absent = worth_trying(0, self.longest, price, self.most_excess);

        for (stage, steps) in self.stages.iter().zip(&mut self.steps) {
            let weight = self.weights[stage.start];
            let (tried, least) = match (weight, stage.len()) {
                (0, 1) => for_absent,
                (0, _) => (0, 0),
                _ => worth_trying(weight, self.longest, price, self.most_excess),
            };
            let before = costs;
            // An M reaches any length in two nibbles, so it is best taken from the cheapest state.
            let cost = before[usize::from(cheapest)] + 2 * NIBBLE;
            let by_long_delta = Way { cost, symbols: 1, from: cheapest, is_zeros: false };

            let mut to_do = live | tried;
            let mut lowest = i64::MAX;
            live = 0;
            while to_do != 0 {
                let m = to_do.trailing_zeros() as u8;
                let state = usize::from(m);
                to_do &= to_do - 1;

                let mut best = Way::NONE;
                if tried >> m & 1 == 1 {
                    // Every way pays at least `least`. Leaving it out keeps the sums small.
                    let own = symbol_cost(weight, m, price) - least;
                    let (cost, symbols) = repeats[state].run_on(before[state], 1);
                    repeats[state] = Way { cost: cost + own, symbols, from: m, is_zeros: false };
                    let delta = by_short_delta(&before, m).or(by_long_delta);
                    best = repeats[state].or(Way { cost: delta.cost + own, ..delta });
                } else {
                    repeats[state] = Way::NONE;
                }
                if weight == 0 {
                    let (cost, symbols) = zeros[state].run_on(before[state], stage.len());
                    zeros[state] = Way { cost, symbols, from: m, is_zeros: true };
                    best = zeros[state].or(best);
                } else {
                    zeros[state] = Way::NONE;
                }

                costs[state] = best.cost.min(UNREACHED);
                steps[state] = (best.symbols, best.from, best.is_zeros);
                live |= u32::from(best.cost < UNREACHED) << m;
                lowest = lowest.min(with_state(costs[state], m));
            }
            cheapest = split_state(lowest).1;
        }
        self.trace_back(cheapest)
    }

    fn trace_back(&self, mut m: u8) -> Vec<u8> {
        let mut lengths = vec![0; self.weights.len()];
        let mut end = lengths.len();
        for (stage, steps) in self.stages.iter().zip(&self.steps).rev() {
            if stage.end == end {
                let (symbols, from, is_zeros) = steps[usize::from(m)];
                let start = end - symbols as usize;
                lengths[start..end].fill(if is_zeros { 0 } else { m });
                (end, m) = (start, from);
            }
        }
        lengths
    }
}

/// The lengths that a symbol might get, as a set of bits, and the least that it can cost.
#[inline]
fn worth_trying(weight: i64, longest: u8, price: i64, most_excess: i64) -> (u32, i64) {
    let cost = |length| symbol_cost(weight, length, price);
    // One more bit halves the space. It pays while `price >> (length + 1)` exceeds `weight * BIT`, so the
    // best length is log2 of their ratio.
    let best = price
        .checked_div(weight * BIT)
        .map_or(longest, |ratio| longest.min(ratio.max(2).ilog2() as u8));
    let least = if weight == 0 { 0 } else { cost(best) };
    let is_hopeful = |length: &u8| cost(*length) - least <= most_excess;
    let shorter = (1..=best).rev().take_while(is_hopeful).count() as u8;
    let longer = (best + 1..=longest).take_while(is_hopeful).count() as u8;
    // The bits from `best - shorter + 1` to `best + longer`.
    ((2 << (best + longer)) - (2 << (best - shorter)), least)
}

/// The cheapest way to `m` by one nibble: from 1 to 4 above it, or 1 to 3 below.
#[inline]
fn by_short_delta(costs: &[i64; STATES], m: u8) -> Way {
    // `m` wraps at 23, so 20 to 22 above is 3 to 1 below.
    let sources = [1, 2, 3, 4, 20, 21, 22].map(|back| nibble::raise(m, back));
    let lowest = sources
        .iter()
        .fold(i64::MAX, |lowest, &from| lowest.min(with_state(costs[usize::from(from)], from)));
    let (cost, from) = split_state(lowest);
    Way { cost: cost + NIBBLE, symbols: 1, from, is_zeros: false }
}

/// A cost and its `m` as one number, so that finding the least needs no branch.
#[inline]
fn with_state(cost: i64, m: u8) -> i64 {
    cost * 32 + i64::from(m)
}

#[inline]
fn split_state(both: i64) -> (i64, u8) {
    (both >> 5, (both & 31) as u8)
}
