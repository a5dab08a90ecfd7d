//! The pass up the tree, which turns each node into symbols.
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

use super::survey::{Task, Work};
use crate::code::RankedBytes;
use crate::kernel::nodes::{self, Ones, whole_steps};
use crate::kernel::{BEHIND, Job, LANES, Prefetch, Steps};

/// Does the tasks, children first.
pub(super) struct Assembly<'a> {
    pub code: &'a RankedBytes,
    pub payload: &'a [u8],
    /// The payload from byte `copy_from` on.
    pub copy: &'a [u8],
    pub copy_from: usize,
    pub tasks: &'a [Task],
    pub buffers: [&'a mut [u8]; 2],
    /// The root writes here. Its bits start on a byte, so it has no junk.
    pub out: &'a mut [u8],
    /// The root asks for the next payload, and the nodes below it for `out`.
    pub next_block: Prefetch,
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
