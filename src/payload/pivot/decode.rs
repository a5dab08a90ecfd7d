//! Decoding, in two passes. Down the tree, counting each fork's ones tells where every node's bits are.
//! Back up, each node becomes symbols: a flat node by unpacking, and a fork by merging its children.
//!
//! A fork's bits rarely start on a byte, but a merge takes whole bytes of them. So it also merges the up
//! to seven bits before them, and starts that much earlier in its children. What those bits pick is junk,
//! which stands before the fork's symbols and which its parent steps over:
//!
//! ```text
//! bits     1 0 0 | 0 1 1 0 1
//! zeros      ? ? | a b
//! ones         ? | x y z
//! merged   ? ? ? | a x y b z
//! ```

use alloc::vec::Vec;

use super::tree::{Node, Shape, Stack};
use super::{Scratch, aligned, room_for};
use crate::code::{RankedBytes, Ranking};
use crate::kernel::nodes::{self, whole_steps};
use crate::kernel::{Job, Kernel, LANES, PACKED, Prefetch, Steps, bits};
use crate::payload::Fault;

/// The most junk before a fork's symbols.
const JUNK: usize = 7;

pub(crate) fn decode(
    kernel: Kernel,
    code: &RankedBytes,
    payload: &[u8],
    out: &mut [u8],
    scratch: &mut Scratch,
) -> Result<usize, Fault> {
    let Scratch { bytes, tasks } = scratch;
    let payload_bits =
        kernel.run(Survey { ranking: &code.ranking, payload, count: out.len(), tasks })?;
    let (size, used) = (payload_bits.div_ceil(8), payload_bits % 8);
    if used > 0 && payload[size - 1] >> used != 0 {
        return Err(Fault::Padding { at: size - 1 });
    }

    // A merge checks only that each child could fill it alone, so the buffers have as much again.
    let buffer_size = room_for(out.len()) + whole_steps(out.len());
    // The steps read beyond the payload. If too little follows it, they get a copy with room.
    let copy_size = if payload.len() < size + PACKED { size + PACKED } else { 0 };
    let [even, odd, copy] = aligned(bytes, [buffer_size, buffer_size, copy_size]);
    let next_block = Prefetch::new(payload[size..].as_ptr(), size, out.len());
    let payload = match copy.get_mut(..size).filter(|_| copy_size > 0) {
        Some(front) => {
            front.copy_from_slice(&payload[..size]);
            copy
        }
        None => payload,
    };
    kernel.run(Assembly { code, payload, tasks, buffers: [even, odd], out, next_block });
    Ok(payload_bits)
}

/// How to decode one node that has symbols.
///
/// There are two buffers, one for the nodes of even depth and one for those of odd depth.
#[derive(Clone, Copy)]
pub(super) struct Task {
    work: Work,
    is_odd: bool,
    /// Where its bits start in the payload.
    start: usize,
    /// Its symbols, with the junk before them.
    lanes: usize,
    /// Where it writes in its buffer.
    at: usize,
    /// Where the symbols of its 0 and its 1 side are in the other buffer, after their junk.
    children_at: [usize; 2],
}

#[derive(Clone, Copy)]
enum Work {
    Unpack { bits: u8, first_rank: u8 },
    MergeLeaf { rank: u8 },
    Merge,
}

/// A node that the survey has yet to reach.
#[derive(Clone, Copy)]
struct Visit {
    node: Node,
    count: usize,
    /// The index of its parent's task.
    parent: usize,
    /// Where it may write in its own buffer, and its children in the other.
    at: usize,
    children_from: usize,
}

/// The pass down: lists a task for each node, parents first, and returns the payload's size in bits.
struct Survey<'a> {
    ranking: &'a Ranking,
    payload: &'a [u8],
    count: usize,
    tasks: &'a mut Vec<Task>,
}

impl Job for Survey<'_> {
    type Output = Result<usize, Fault>;

    #[inline(always)]
    fn run(self, _: impl Steps) -> Self::Output {
        let Self { ranking, payload, count, tasks } = self;
        tasks.clear();
        // Each buffer starts with room for a merge to step back into.
        let mut visit =
            Visit { node: Node::root(ranking), count, parent: 0, at: LANES, children_from: LANES };
        // The 1 sides of the forks on the way here.
        let mut waiting = Stack::new(visit);
        let mut position = 0;
        loop {
            let Visit { node, count, parent, at, children_from } = visit;
            let (start, shape) = (position, node.shape(ranking));
            position += count * shape.bits_a_symbol();
            if position.div_ceil(8) > payload.len() {
                return Err(Fault::CutShort);
            }

            let (work, junk, next) = match shape {
                Shape::Flat { bits } => {
                    (Work::Unpack { bits, first_rank: node.first_rank }, 0, None)
                }
                Shape::Fork { zero, one } => {
                    let ones = bits::count_ones(payload, start, count);
                    // The grandchildren are done with before this node writes, so they can use its place.
                    let child = |node, count, offset| Visit {
                        node,
                        count,
                        parent: tasks.len(),
                        at: children_from + offset,
                        children_from: at,
                    };
                    let (work, ones_room) = if one.is_leaf() || ones == 0 {
                        (Work::MergeLeaf { rank: one.first_rank }, 0)
                    } else {
                        waiting.push(child(one, ones, 0));
                        (Work::Merge, whole_steps(JUNK + ones))
                    };
                    (work, start % 8, (ones < count).then(|| child(zero, count - ones, ones_room)))
                }
            };
            if let Some(parent) = tasks.get_mut(parent) {
                parent.children_at[node.side()] = at + junk;
            }
            let (is_odd, lanes) = (node.depth % 2 == 1, junk + count);
            tasks.push(Task { work, is_odd, start, lanes, at, children_at: [LANES; 2] });
            match next.or_else(|| waiting.pop()) {
                Some(next) => visit = next,
                None => return Ok(position),
            }
        }
    }
}

/// The pass up: does the tasks, children first.
struct Assembly<'a> {
    code: &'a RankedBytes,
    payload: &'a [u8],
    tasks: &'a [Task],
    buffers: [&'a mut [u8]; 2],
    /// The root writes here. Its bits start on a byte, so it has no junk.
    out: &'a mut [u8],
    next_block: Prefetch,
}

impl Job for Assembly<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, steps: impl Steps) {
        let Self { code, payload, tasks, buffers: [even, odd], out, next_block } = self;
        let below_root = tasks[1..].iter().map(|task| task.lanes).sum();
        let mut prefetch = Prefetch::new(out.as_ptr(), out.len(), below_root);
        for (nth, task) in tasks.iter().enumerate().rev() {
            let (own, children) =
                if task.is_odd { (&mut *odd, &*even) } else { (&mut *even, &*odd) };
            let out = if nth == 0 {
                prefetch = next_block;
                &mut *out
            } else {
                &mut own[task.at..][..whole_steps(task.lanes)]
            };

            let (bitmap, junk) = (&payload[task.start / 8..], task.start % 8);
            let junk_ones = (bitmap[0] & ((1 << junk) - 1)).count_ones() as usize;
            let zeros = || &children[task.children_at[0] - (junk - junk_ones)..];
            let ones = || &children[task.children_at[1] - junk_ones..];
            match task.work {
                Work::Unpack { bits, first_rank } => {
                    let leaves = code.starting_at(first_rank);
                    nodes::unpack(steps, (payload, task.start), bits, leaves, out, &mut prefetch);
                }
                Work::MergeLeaf { rank } => {
                    nodes::merge_leaf(
                        steps,
                        bitmap,
                        zeros(),
                        code.starting_at(rank)[0],
                        out,
                        &mut prefetch,
                    );
                }
                Work::Merge => nodes::merge(steps, bitmap, zeros(), ones(), out, &mut prefetch),
            }
        }
    }
}
