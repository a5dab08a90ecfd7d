//! Encoding: turn bytes into ranks, then split them at each fork by one threshold.

use super::tree::{Node, Shape};
use super::{Scratch, room_for};
use crate::code::{ByteCode, Layout};
use crate::kernel::{Kernel, LANES};
use crate::payload::Full;

/// `bytes` is not empty, and every one of them has a code.
pub(crate) fn encode(
    kernel: Kernel,
    code: &ByteCode,
    bytes: &[u8],
    out: &mut [u8],
    scratch: &mut Scratch,
) -> Result<usize, Full> {
    let [ranks, zeros, ones, bits] = scratch.buffers([room_for(bytes.len()); 4]);
    let only_ascii = code.lengths[128..] == [0; 128];
    kernel.translate(bytes, &code.ranks, only_ascii, ranks);

    let mut walk = Walk { kernel, layout: &code.layout, bits, out, position: 0 };
    walk.node(Node::root(&code.layout), bytes.len(), ranks, zeros, ones)?;
    Ok(walk.position.div_ceil(8))
}

struct Walk<'a> {
    kernel: Kernel,
    layout: &'a Layout,
    /// One node's bits, from byte [`LANES`] on, as `append_bits` wants them.
    bits: &'a mut [u8],
    out: &'a mut [u8],
    /// In bits.
    position: usize,
}

impl Walk<'_> {
    /// Writes `node`, whose `count` symbols are at the front of `ranks`. All three buffers are spent.
    fn node(
        &mut self,
        node: Node,
        count: usize,
        ranks: &mut [u8],
        zeros: &mut [u8],
        ones: &mut [u8],
    ) -> Result<(), Full> {
        match node.shape(self.layout) {
            Shape::Flat { bits: each } => {
                self.kernel.pack(ranks, count, node.first_rank, each, &mut self.bits[LANES..]);
                self.write(count * usize::from(each))
            }
            Shape::Fork { zero, one } => {
                let kept = (!one.is_leaf()).then_some(&mut *ones);
                let one_count = self.kernel.split(
                    ranks,
                    count,
                    one.first_rank,
                    &mut self.bits[LANES..],
                    zeros,
                    kept,
                );
                self.write(count)?;
                let waiting = if one.is_leaf() { 0 } else { one_count };
                if one_count < count {
                    self.node(
                        zero,
                        count - one_count,
                        zeros,
                        ranks,
                        &mut ones[waiting.next_multiple_of(LANES)..],
                    )?;
                }
                if waiting > 0 {
                    self.node(one, waiting, ones, ranks, zeros)?;
                }
                Ok(())
            }
        }
    }

    #[inline(always)]
    fn write(&mut self, count: usize) -> Result<(), Full> {
        let start = self.position;
        self.position += count;
        if self.position.div_ceil(8) > self.out.len() {
            return Err(Full);
        }
        self.kernel.append_bits(self.bits, count, self.out, start);
        Ok(())
    }
}
