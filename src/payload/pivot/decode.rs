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
use crate::kernel::nodes::{self, OVERREAD, Ones, whole_steps};
use crate::kernel::{BEHIND, Job, Kernel, LANES, Prefetch, Steps, bits};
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
    // The steps read beyond a node's bits. If too little follows the last nodes, they get a copy with room.
    let has_room_before = |task: &Task| task.start as usize / 8 + OVERREAD < payload.len();
    let copy_from = match tasks.iter().rfind(|task| has_room_before(task)) {
        _ if size + OVERREAD <= payload.len() => size,
        task => task.map_or(0, |task| task.start as usize / 8),
    };
    let [even, odd, copy] = aligned(bytes, [buffer_size, buffer_size, size - copy_from + OVERREAD]);
    copy[..size - copy_from].copy_from_slice(&payload[copy_from..size]);

    let next_block = Prefetch::new(payload[size..].as_ptr(), size, out.len());
    kernel.run(Assembly {
        code,
        payload,
        copy,
        copy_from,
        tasks,
        buffers: [even, odd],
        out,
        next_block,
    });
    Ok(payload_bits)
}

/// How to decode one node that has symbols.
///
/// There are two buffers, one for the nodes of even depth and one for those of odd depth.
#[derive(Clone, Copy)]
pub(super) struct Task {
    work: Work,
    depth: u8,
    side: u8,
    /// Where its bits start in the payload.
    start: u32,
    /// Its symbols, with the junk before them.
    lanes: u32,
    /// Where it writes in its buffer.
    at: u32,
}

#[derive(Clone, Copy)]
enum Work {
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

/// The pass up: does the tasks, children first.
struct Assembly<'a> {
    code: &'a RankedBytes,
    payload: &'a [u8],
    /// The payload from byte `copy_from` on.
    copy: &'a [u8],
    copy_from: usize,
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
        let Self { code, payload, copy, copy_from, tasks, mut buffers, out, next_block } = self;
        let below_root: u32 = tasks[1..].iter().map(|task| task.lanes).sum();
        let mut prefetch = Prefetch::new(out.as_ptr(), out.len(), below_root as usize);
        // For each depth and side, where the symbols of the latest node are, after its junk. When a fork's
        // turn comes, those one level down are its children. With 32 entries, a mask checks the index.
        let mut latest = [[LANES as u32; 2]; 32];
        for &Task { work, depth, side, start, lanes, at } in tasks.iter().rev() {
            let (depth, byte, junk) = (usize::from(depth), start as usize / 8, start % 8);
            let bitmap =
                if byte < copy_from { &payload[byte..] } else { &copy[byte - copy_from..] };
            let [own, children] =
                buffers.get_disjoint_mut([depth % 2, 1 - depth % 2]).expect("there are two");
            let out = if depth == 0 {
                prefetch = next_block;
                &mut *out
            } else {
                &mut own[at as usize..at as usize + whole_steps(lanes as usize)]
            };
            let symbols_at = &mut latest[depth % 32][usize::from(side) % 2];
            if let Work::Unpack { bits, first_rank } = work {
                *symbols_at = at;
                let leaves = code.starting_at(first_rank);
                // Apart from the merges, its many constants do not crowd theirs out of the registers.
                let packed = (bitmap, junk as usize);
                prefetch = steps.enter(
                    #[inline(always)]
                    move || {
                        nodes::unpack(steps, packed, bits, leaves, out, &mut prefetch);
                        prefetch
                    },
                );
                continue;
            }
            *symbols_at = at + junk;

            let [zeros_at, ones_at] = latest[(depth + 1) % 32];
            let junk_ones = (u32::from(bitmap[0]) & ((1 << junk) - 1)).count_ones();
            let side =
                |symbols_at: u32, junk: u32| &children[(symbols_at - junk) as usize - BEHIND..];
            let ones = match work {
                Work::MergeLeaf { rank } => Ones::Leaf(code.starting_at(rank)[0]),
                _ => Ones::Symbols(side(ones_at, junk_ones)),
            };
            nodes::merge(steps, bitmap, side(zeros_at, junk - junk_ones), ones, out, &mut prefetch);
        }
    }
}
