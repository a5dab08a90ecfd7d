//! The cheapest lengths at one price of code space: a shortest path through the reader's states
//! (symbol, `m`), whose edges are the table's steps.

use alloc::{vec, vec::Vec};

use super::{NIBBLE, symbol_cost};
use crate::code::MAX_LENGTH;
use crate::table::nibble::{self, FIRST_M};

const STATES: usize = MAX_LENGTH as usize + 1;
const UNREACHED: i64 = i64::MAX / 4;

/// A length that costs this much more than a symbol's best cannot win that back in nibbles.
const HOPELESS: i64 = 3 * NIBBLE;

/// The last step on the cheapest way to a state.
#[derive(Clone, Copy)]
enum Edge {
    Delta { from: u8 },
    Repeat { symbols: u16 },
    Zeros { symbols: u32 },
}

/// A run that could go on: where it began, and the cost so far without its digits.
#[derive(Clone, Copy)]
struct OpenRun {
    start: usize,
    cost: i64,
}

/// The runs of one kind and one `m` that may still turn out cheapest, oldest first. A younger run
/// needs no more digits than an older one, so the older stays only while it costs less.
#[derive(Clone, Default)]
struct OpenRuns(Vec<OpenRun>);

impl OpenRuns {
    /// More would add time but hardly any choice.
    const KEPT: usize = 4;

    /// Opens a run at `symbol`, which was reached at `cost`, and lets every run take that symbol in.
    /// Returns the cheapest with its digits paid for: the cost and the number of symbols.
    fn extend(
        &mut self,
        symbol: usize,
        cost: i64,
        added: i64,
        longest: usize,
    ) -> Option<(i64, usize)> {
        self.0.retain(|run| run.cost < cost && symbol - run.start < longest);
        if cost < UNREACHED {
            if self.0.len() == Self::KEPT {
                self.0.remove(1);
            }
            self.0.push(OpenRun { start: symbol, cost });
        }
        let closed = self.0.iter_mut().map(|run| {
            run.cost += added;
            let symbols = symbol + 1 - run.start;
            (run.cost + NIBBLE * nibble::digit_count(symbols) as i64, symbols)
        });
        closed.min()
    }
}

pub(super) struct Paths<'a> {
    weights: &'a [i64],
    longest: u8,
    /// For each symbol and `m`, the step that ends with that symbol.
    edges: Vec<[Edge; STATES]>,
}

impl<'a> Paths<'a> {
    pub fn new(weights: &'a [i64], longest: u8) -> Self {
        let edges = vec![[Edge::Delta { from: FIRST_M }; STATES]; weights.len()];
        Self { weights, longest, edges }
    }

    pub fn cheapest(&mut self, price: i64) -> Vec<u8> {
        let mut costs = [UNREACHED; STATES];
        costs[usize::from(FIRST_M)] = 0;
        let mut repeats: [OpenRuns; STATES] = Default::default();
        let mut zeros: [OpenRuns; STATES] = Default::default();

        for (symbol, (&weight, edges)) in self.weights.iter().zip(&mut self.edges).enumerate() {
            let own_cost = |length| symbol_cost(weight, length, price);
            let least =
                if weight == 0 { 0 } else { (1..=self.longest).map(own_cost).min().unwrap_or(0) };
            let cheapest_m = cheapest_state(&costs);
            let mut next = [UNREACHED; STATES];

            for m in 1..=MAX_LENGTH {
                let state = usize::from(m);
                let mut offer = |cost, edge| {
                    if cost < next[state] {
                        (next[state], edges[state]) = (cost, edge);
                    }
                };
                if weight > 0 {
                    zeros[state].0.clear();
                } else if let Some((cost, symbols)) =
                    zeros[state].extend(symbol, costs[state], 0, usize::MAX)
                {
                    offer(cost, Edge::Zeros { symbols: symbols as u32 });
                }

                let added = own_cost(m) - least;
                if m > self.longest || added > HOPELESS {
                    repeats[state].0.clear();
                    continue;
                }
                if let Some((cost, symbols)) =
                    repeats[state].extend(symbol, costs[state], added, u16::MAX.into())
                {
                    offer(cost, Edge::Repeat { symbols: symbols as u16 });
                }
                offer(
                    costs[usize::from(cheapest_m)] + 2 * NIBBLE + added,
                    Edge::Delta { from: cheapest_m },
                );
                // Where the seven one-nibble deltas come from: 1 to 4 above, and 1 to 3 below.
                for back in [1, 2, 3, 4, 20, 21, 22] {
                    let from = nibble::raise(m, back);
                    offer(costs[usize::from(from)] + NIBBLE + added, Edge::Delta { from });
                }
            }
            costs = next;
        }
        self.trace_back(cheapest_state(&costs))
    }

    fn trace_back(&self, mut m: u8) -> Vec<u8> {
        let mut lengths = vec![0; self.weights.len()];
        let mut end = lengths.len();
        while end > 0 {
            let (symbols, length, from) = match self.edges[end - 1][usize::from(m)] {
                Edge::Delta { from } => (1, m, from),
                Edge::Repeat { symbols } => (symbols.into(), m, m),
                Edge::Zeros { symbols } => (symbols as usize, 0, m),
            };
            lengths[end - symbols..end].fill(length);
            (end, m) = (end - symbols, from);
        }
        lengths
    }
}

fn cheapest_state(costs: &[i64; STATES]) -> u8 {
    (1..=MAX_LENGTH).min_by_key(|&m| costs[usize::from(m)]).unwrap_or(FIRST_M)
}
