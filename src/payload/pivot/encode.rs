//! Encoding: turn bytes into ranks, then split them at each fork by one threshold.

use super::tree::{Node, Shape};
use super::{Scratch, room_for, whole_steps};
use crate::code::{ByteCode, Layout};
use crate::kernel::{Job, Kernel, LANES, Prefetch, Steps, bits, nodes};
use crate::payload::Full;

/// `bytes` is not empty, and every one of them has a code.
pub(crate) fn encode(
    kernel: Kernel,
    code: &ByteCode,
    bytes: &[u8],
    out: &mut [u8],
    scratch: &mut Scratch,
) -> Result<usize, Full> {
    let buffers = scratch.buffers([room_for(bytes.len()); 4]);
    kernel.run(Block { code, bytes, buffers, out })
}

struct Block<'a> {
    code: &'a ByteCode,
    bytes: &'a [u8],
    buffers: [&'a mut [u8]; 4],
    out: &'a mut [u8],
}

impl Job for Block<'_> {
    type Output = Result<usize, Full>;

    #[inline(always)]
    fn run(self, steps: impl Steps) -> Self::Output {
        let Self { code, bytes, buffers: [ranks, zeros, ones, bits], out } = self;
        // ASCII needs half the table, which is half the work.
        if code.lengths[128..] == [0; 128] {
            nodes::translate::<7>(steps, bytes, &code.ranks, ranks);
        } else {
            nodes::translate::<8>(steps, bytes, &code.ranks, ranks);
        }
        // This block's data has just been read; the next one's follows it.
        let prefetch = Prefetch::new(bytes.as_ptr_range().end, out.as_ptr(), bytes.len());
        let mut walk = Walk { layout: &code.layout, bits, out, position: 0, prefetch };
        walk.node(steps, Node::root(&code.layout), bytes.len(), [ranks, zeros, ones])?;
        Ok(walk.position.div_ceil(8))
    }
}

struct Walk<'a> {
    layout: &'a Layout,
    /// One node's bits, from byte [`LANES`] on, as [`bits::append`] wants them.
    bits: &'a mut [u8],
    out: &'a mut [u8],
    /// In bits.
    position: usize,
    prefetch: Prefetch,
}

impl Walk<'_> {
    /// Writes `node`, whose `count` symbols are at the front of the first buffer. All three are spent.
    #[inline(always)]
    fn node(
        &mut self,
        steps: impl Steps,
        node: Node,
        count: usize,
        buffers: [&mut [u8]; 3],
    ) -> Result<(), Full> {
        let [ranks, zeros, ones] = buffers;
        steps.enter(
            #[inline(always)]
            move || {
                let bits = &mut self.bits[LANES..];
                let (zero, one) = match node.shape(self.layout) {
                    Shape::Fork { zero, one } => (zero, one),
                    Shape::Flat { bits: each } => {
                        nodes::pack(steps, ranks, count, node.first_rank, each, bits);
                        return self.write(steps, count * usize::from(each));
                    }
                };
                let mut prefetch = self.prefetch;
                // Unoptimised, the loops would keep their variables in the frame of the recursion.
                let one_count = steps.enter(
                    #[inline(always)]
                    || {
                        if one.is_leaf() {
                            nodes::split::<false>(
                                steps,
                                ranks,
                                count,
                                one.first_rank,
                                [bits, zeros, ones],
                                &mut prefetch,
                            )
                        } else {
                            nodes::split::<true>(
                                steps,
                                ranks,
                                count,
                                one.first_rank,
                                [bits, zeros, ones],
                                &mut prefetch,
                            )
                        }
                    },
                );
                self.prefetch = prefetch;
                self.write(steps, count)?;

                let waiting = if one.is_leaf() { 0 } else { one_count };
                if one_count < count {
                    let free = &mut ones[whole_steps(waiting)..];
                    self.node(steps, zero, count - one_count, [&mut *zeros, &mut *ranks, free])?;
                }
                if waiting > 0 {
                    self.node(steps, one, waiting, [ones, ranks, zeros])?;
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn write(&mut self, steps: impl Steps, count: usize) -> Result<(), Full> {
        let start = self.position;
        self.position += count;
        if self.position.div_ceil(8) > self.out.len() {
            return Err(Full);
        }
        steps.enter(
            #[inline(always)]
            || bits::append(self.bits, count, self.out, start),
        );
        Ok(())
    }
}
