//! Decoding: count a fork's ones on the way down, merge its children on the way up.

use super::tree::{Node, Shape};
use super::{Scratch, room_for, whole_steps};
use crate::code::{ByteCode, Layout};
use crate::kernel::{Job, Kernel, LANES, Prefetch, Steps, bits, nodes};
use crate::payload::Fault;

pub(crate) fn decode(
    kernel: Kernel,
    code: &ByteCode,
    payload: &[u8],
    out: &mut [u8],
    scratch: &mut Scratch,
) -> Result<usize, Fault> {
    let count = out.len();
    // On the way to a leaf, each symbol leaves one bit waiting for each bit of its codeword.
    let waiting = room_for(count * usize::from(code.layout.longest) / 8) + LANES;
    let buffers = scratch.buffers([room_for(count), room_for(count), waiting]);
    let mut by_rank = [0; 512];
    by_rank[..256].copy_from_slice(&code.by_rank);

    let prefetch = Prefetch::new(out.as_ptr(), payload.as_ptr(), count);
    let mut walk = Walk { layout: &code.layout, by_rank: &by_rank, payload, position: 0, prefetch };
    kernel.run(Root { walk: &mut walk, buffers, out })?;

    let (last, used) = (walk.position / 8, walk.position % 8);
    if used > 0 && payload[last] >> used != 0 {
        return Err(Fault::Padding { at: last });
    }
    Ok(walk.position)
}

/// The root differs from other nodes in that it decodes to the caller's buffer, which has no room to spare.
struct Root<'a, 'b> {
    walk: &'a mut Walk<'b>,
    buffers: [&'a mut [u8]; 3],
    out: &'a mut [u8],
}

impl Job for Root<'_, '_> {
    type Output = Result<(), Fault>;

    #[inline(always)]
    fn run(self, steps: impl Steps) -> Self::Output {
        let Self { walk, buffers: [children, spare, bits], out } = self;
        let root = Node::root(walk.layout);
        let pending = walk.children(steps, root, out.len(), children, spare, bits)?;
        walk.finish(steps, pending, children, bits, out);
        Ok(())
    }
}

/// What is left to do for a node once its bits are read and its children are decoded.
#[derive(Clone, Copy)]
enum Pending {
    Unpack { bits: u8, first_rank: u8 },
    MergeLeaf { rank: u8 },
    Merge { ones_at: usize },
}

struct Walk<'a> {
    layout: &'a Layout,
    /// Padded, so that 256 entries follow any rank.
    by_rank: &'a [u8; 512],
    payload: &'a [u8],
    /// In bits.
    position: usize,
    prefetch: Prefetch,
}

impl Walk<'_> {
    /// Decodes the `count` symbols of `node` to the front of `out`.
    ///
    /// `out` and `spare` swap roles from level to level: the children decode into `spare`, and theirs
    /// into `out`, which is not needed until they are done.
    #[inline(always)]
    fn node(
        &mut self,
        steps: impl Steps,
        node: Node,
        count: usize,
        out: &mut [u8],
        spare: &mut [u8],
        bits: &mut [u8],
    ) -> Result<(), Fault> {
        steps.enter(
            #[inline(always)]
            move || {
                let pending = self.children(steps, node, count, spare, out, bits)?;
                self.finish(steps, pending, spare, bits, &mut out[..whole_steps(count)]);
                Ok(())
            },
        )
    }

    /// Reads the node's own bits to the front of `bits`, and decodes its children into `children`.
    #[inline(always)]
    fn children(
        &mut self,
        steps: impl Steps,
        node: Node,
        count: usize,
        children: &mut [u8],
        spare: &mut [u8],
        bits: &mut [u8],
    ) -> Result<Pending, Fault> {
        let (zero, one) = match node.shape(self.layout) {
            Shape::Fork { zero, one } => (zero, one),
            Shape::Flat { bits: each } => {
                self.read::<false>(steps, count * usize::from(each), bits)?;
                return Ok(Pending::Unpack { bits: each, first_rank: node.first_rank });
            }
        };
        let ones = self.read::<true>(steps, count, bits)?;
        let (zeros, bits) = (count - ones, &mut bits[whole_steps(count.div_ceil(8))..]);
        if zeros > 0 {
            self.node(steps, zero, zeros, children, spare, bits)?;
        }
        if one.is_leaf() || ones == 0 {
            return Ok(Pending::MergeLeaf { rank: one.first_rank });
        }
        let ones_at = whole_steps(zeros);
        self.node(steps, one, ones, &mut children[ones_at..], spare, bits)?;
        Ok(Pending::Merge { ones_at })
    }

    #[inline(always)]
    fn finish(
        &mut self,
        steps: impl Steps,
        pending: Pending,
        children: &[u8],
        bits: &[u8],
        out: &mut [u8],
    ) {
        // Unoptimised, every loop below would keep its variables in the frame of the recursion.
        steps.enter(
            #[inline(always)]
            move || {
                let mut prefetch = self.prefetch;
                match pending {
                    Pending::Unpack { bits: each, first_rank } => {
                        let leaves = self.by_rank[first_rank.into()..]
                            .first_chunk()
                            .expect("by_rank is padded");
                        nodes::unpack(steps, bits, each, leaves, out);
                    }
                    Pending::MergeLeaf { rank } => {
                        nodes::merge_leaf(
                            steps,
                            bits,
                            children,
                            self.by_rank[usize::from(rank)],
                            out,
                            &mut prefetch,
                        );
                    }
                    Pending::Merge { ones_at } => {
                        nodes::merge(
                            steps,
                            bits,
                            children,
                            &children[ones_at..],
                            out,
                            &mut prefetch,
                        );
                    }
                }
                self.prefetch = prefetch;
            },
        );
    }

    #[inline(always)]
    fn read<const COUNT_ONES: bool>(
        &mut self,
        steps: impl Steps,
        count: usize,
        bits: &mut [u8],
    ) -> Result<usize, Fault> {
        let start = self.position;
        self.position += count;
        if self.position.div_ceil(8) > self.payload.len() {
            return Err(Fault::CutShort);
        }
        Ok(steps.enter(
            #[inline(always)]
            || bits::extract::<COUNT_ONES>(self.payload, start, count, bits),
        ))
    }
}
