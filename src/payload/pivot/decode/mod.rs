//! Decoding, in two passes. Down the tree, counting each fork's ones tells where every node's bits are.
//! Back up, each node becomes symbols: a flat node by unpacking, and a fork by merging its children.

mod assembly;
mod survey;

use super::{Scratch, aligned, room_for};
use crate::code::RankedBytes;
use crate::kernel::nodes::{OVERREAD, whole_steps};
use crate::kernel::{Kernel, Prefetch};
use crate::payload::Fault;
use assembly::Assembly;
use survey::Survey;
pub(super) use survey::Task;

pub(crate) fn decode(
    kernel: Kernel,
    code: &RankedBytes,
    payload: &[u8],
    out: &mut [u8],
    scratch: &mut Scratch,
) -> Result<usize, Fault> {
    let Scratch { bytes, tasks, .. } = scratch;
    let payload_bits =
        kernel.run(Survey { ranking: &code.ranking, payload, count: out.len(), tasks })?;
    let (size, used) = (payload_bits.div_ceil(8), payload_bits % 8);
    if used > 0 && payload[size - 1] >> used != 0 {
        return Err(Fault::Padding { at: size - 1 });
    }

    // A merge checks only that each child could fill it alone, so the buffers have as much again.
    let buffer_size = room_for(out.len()) + whole_steps(out.len());
    // The steps read beyond a node's bits. If too little follows the payload, its last nodes are read from
    // a copy with room. That starts with the last node whose start leaves room for the nodes before it.
    let mut starts = tasks.iter().map(|task| task.start as usize / 8).chain([size]);
    let copy_from = starts.rfind(|start| start + OVERREAD < payload.len()).unwrap_or(0);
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
