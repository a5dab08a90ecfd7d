//! The pass down the tree, which finds each node's bits and a place for its symbols.

use alloc::vec::Vec;

use crate::code::Ranking;
use crate::kernel::nodes::whole_steps;
use crate::kernel::{Job, LANES, Steps, bits};
use crate::payload::Fault;
use crate::payload::pivot::tree::{Node, Shape, Stack};

/// The most junk before a fork's symbols; `assembly.rs` shows where it comes from.
const JUNK: usize = 7;

/// How to decode one node that has symbols.
///
/// There are two buffers, one for the nodes of even depth and one for those of odd depth.
#[derive(Clone, Copy)]
pub(in crate::payload::pivot) struct Task {
    pub work: Work,
    pub depth: u8,
    pub side: u8,
    /// Where its bits start in the payload.
    pub start: u32,
    /// Its symbols, with the junk before them.
    pub lanes: u32,
    /// Where it writes in its buffer.
    pub at: u32,
}

#[derive(Clone, Copy)]
pub(in crate::payload::pivot) enum Work {
    Unpack { bits: u8, first_rank: u8 },
    MergeLeaf { rank: u8 },
    Merge,
}

/// A node that the survey has yet to reach.
#[derive(Clone, Copy, Default)]
struct Visit {
    node: Node,
    count: u32,
    /// Where it may write in its own buffer, and its children in the other.
    at: u32,
    children_from: u32,
}

/// Lists a task for each node, parents first, and returns the payload's size in bits.
pub(super) struct Survey<'a> {
    pub ranking: &'a Ranking,
    pub payload: &'a [u8],
    pub count: usize,
    pub tasks: &'a mut Vec<Task>,
}

impl Job for Survey<'_> {
    type Output = Result<usize, Fault>;

    #[inline(always)]
    fn run(self, steps: impl Steps) -> Self::Output {
        let Self { ranking, payload, count, tasks } = self;
        tasks.clear();
        // Each buffer starts with room for a merge to step back into.
        let (node, front) = (Node::root(ranking), LANES as u32);
        let mut visit = Visit { node, count: count as u32, at: front, children_from: front };
        // The 1 sides of the forks on the way here.
        let mut waiting = Stack::default();
        let (mut position, limit) = (0, u32::try_from(8 * payload.len()).unwrap_or(u32::MAX));
        loop {
            let (Visit { node, count, at, children_from }, start) = (visit, position);
            let task = |work, lanes| Task {
                work,
                depth: node.depth as u8,
                side: node.side(),
                start,
                lanes,
                at,
            };
            match node.shape(ranking) {
                Shape::Flat { bits } => {
                    position += count * u32::from(bits);
                    tasks.push(task(Work::Unpack { bits, first_rank: node.first_rank() }, count));
                }
                Shape::Fork { zero, one } => {
                    position += count;
                    if position > limit {
                        return Err(Fault::CutShort);
                    }
                    let ones =
                        bits::count_ones(steps, payload, start as usize, count as usize) as u32;
                    // The grandchildren are done with before this node writes, so they can use its place.
                    visit = Visit { node: one, count: ones, at: children_from, children_from: at };
                    let mut work = Work::MergeLeaf { rank: one.first_rank() };
                    if !one.is_leaf() && ones > 0 {
                        work = Work::Merge;
                        waiting.push(visit);
                        visit.at += whole_steps(JUNK + ones as usize) as u32;
                    }
                    tasks.push(task(work, start % 8 + count));
                    if ones < count {
                        (visit.node, visit.count) = (zero, count - ones);
                        continue;
                    }
                }
            }
            let Some(next) = waiting.pop() else { break };
            visit = next;
        }
        if position > limit { Err(Fault::CutShort) } else { Ok(position as usize) }
    }
}
