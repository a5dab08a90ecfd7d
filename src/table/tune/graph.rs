//! All sensible tables as paths through a graph, and its shortest paths at several prices of code space.
//!
//! A node is a stage and the reader's `m` before it. An edge is a step: one delta, or one whole run.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::{BIT, NIBBLE, STATES, UNREACHED};
use crate::table::nibble::{self, FIRST_M};

/// The prices of the whole code space, in sixteenths of a bit for each symbol of the data. Most lie near
/// the usual 1 / ln 2 bits. The outer ones judge a table that has far too much or too little space left.
const SIXTEENTHS: [i64; 10] = [2, 8, 15, 19, 22, 24, 27, 32, 48, 96];

/// A step is left out if, at every price, its symbols cost this much more than with their best lengths.
const MOST_EXCESS: i64 = 3 * NIBBLE;

/// One number for each price.
pub(super) type ByPrice = [i64; SIXTEENTHS.len()];

#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The stage after its last.
    pub end: usize,
    /// What its symbols get.
    pub length: u8,
    /// `m` after it.
    pub m: u8,
    /// Its nibbles and its symbols' payload.
    pub cost: i64,
    /// The code space that it takes. The unit is a codeword of the longest length.
    pub space: i64,
}

pub(super) struct Graph<'a> {
    weights: &'a [i64],
    stages: &'a [Range<usize>],
    longest: u8,
    /// The prices of a unit of space.
    prices: ByPrice,
    /// For each stage and length: how much more it costs than the best length, at the price most in its favour.
    losses: Vec<[i64; STATES]>,
    /// For each node: the cost of the cheapest path from there to the end, with its space paid for.
    rests: Vec<[ByPrice; STATES]>,
}

impl<'a> Graph<'a> {
    pub fn new(weights: &'a [i64], stages: &'a [Range<usize>], longest: u8) -> Self {
        let total: i64 = weights.iter().sum();
        let prices = SIXTEENTHS.map(|sixteenths| (sixteenths * total * BIT / 16) >> longest);
        let rests = vec![[ByPrice::default(); STATES]; stages.len() + 1];
        let mut graph = Self { weights, stages, longest, prices, losses: Vec::new(), rests };
        graph.losses = (0..stages.len()).map(|stage| graph.losses_of(stage)).collect();

        for start in (0..stages.len()).rev() {
            for m in (1..=longest).chain([FIRST_M]) {
                let mut rest = [UNREACHED; SIXTEENTHS.len()];
                graph.for_each_step(start, m, |step| rest = least(rest, graph.rest_after(step)));
                graph.rests[start][usize::from(m)] = rest;
            }
        }
        graph
    }

    /// All the code space there is, in units.
    pub fn full_space(&self) -> i64 {
        1 << self.longest
    }

    /// `cost`, and the price of `space` on top.
    #[inline]
    pub fn with_space(&self, cost: i64, space: i64) -> ByPrice {
        self.prices.map(|price| cost + price * space)
    }

    /// The cost of the cheapest path to the end that starts with `step`, with its space paid for.
    #[inline]
    pub fn rest_after(&self, step: Step) -> ByPrice {
        let own = self.with_space(step.cost, step.space);
        let rest = &self.rests[step.end][usize::from(step.m)];
        core::array::from_fn(|price| own[price] + rest[price])
    }

    /// Visits the edges that leave a node.
    ///
    /// A path may put two runs of one kind in a row. A table joins them, which never takes more digits.
    #[inline(always)]
    pub fn for_each_step(&self, start: usize, m: u8, mut visit: impl FnMut(Step)) {
        let symbols = |end: usize| self.stages[end - 1].end - self.stages[start].start;
        let mut visit = |end: usize, length: u8, nibbles: usize, weight: i64| {
            let cost = NIBBLE * nibbles as i64 + weight * BIT * i64::from(length);
            visit(match length {
                0 => Step { end, length, m, cost, space: 0 },
                _ => Step { end, length, m: length, cost, space: self.space(length, symbols(end)) },
            });
        };

        if self.stages[start].len() == 1 {
            for length in (1..=self.longest).filter(|&length| length != m) {
                if self.losses[start][usize::from(length)] <= MOST_EXCESS {
                    visit(start + 1, length, nibble::delta_nibbles(m, length), self.weight(start));
                }
            }
        }
        for length in [m, 0] {
            let (mut loss, mut weight) = (0, 0);
            for stage in start..self.stages.len() {
                loss += self.losses[stage][usize::from(length)];
                if loss > MOST_EXCESS {
                    break;
                }
                weight += self.weight(stage);
                visit(stage + 1, length, nibble::digit_count(symbols(stage + 1)), weight);
            }
        }
    }

    fn losses_of(&self, stage: usize) -> [i64; STATES] {
        let (weight, symbols) = (self.weight(stage), self.stages[stage].len());
        let mut costs = [[UNREACHED; SIXTEENTHS.len()]; STATES];
        if weight == 0 {
            costs[0] = ByPrice::default();
        }
        for length in 1..=self.longest {
            let space = self.space(length, symbols);
            if space <= self.full_space() {
                costs[usize::from(length)] =
                    self.with_space(weight * BIT * i64::from(length), space);
            }
        }
        let best = costs.into_iter().fold(costs[0], least);
        costs.map(|costs| {
            costs.iter().zip(best).fold(UNREACHED, |loss, (cost, best)| loss.min(cost - best))
        })
    }

    #[inline]
    fn weight(&self, stage: usize) -> i64 {
        // A stage of several symbols has only absent ones.
        self.weights[self.stages[stage].start]
    }

    #[inline]
    fn space(&self, length: u8, symbols: usize) -> i64 {
        (symbols as i64) << (self.longest - length)
    }
}

/// The lesser at each price.
#[inline]
pub(super) fn least(one: ByPrice, other: ByPrice) -> ByPrice {
    core::array::from_fn(|price| one[price].min(other[price]))
}
