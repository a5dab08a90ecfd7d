//! The position of each chunk in a frame that is being written. The encoders for slices, streams and
//! threads all use this.

use super::chunk_bound;
use crate::frame::chunk::{FRAME_HEADER, MAX_CHUNK_SIZE};

/// Hands out the places of a frame's chunks, in order.
#[derive(Default)]
pub(crate) struct Framer {
    has_begun: bool,
    position: u64,
}

/// All that a chunk must know of its frame. With it, chunks can be encoded in any order.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    /// What goes before the chunk: the frame's header, or nothing.
    pub(super) prefix: &'static [u8],
    /// The bytes of data in the earlier chunks.
    pub position: u64,
    pub is_last: bool,
}

impl Framer {
    /// The frame's header the first time, and nothing afterwards.
    pub fn begin(&mut self) -> &'static [u8] {
        if core::mem::replace(&mut self.has_begun, true) { &[] } else { &FRAME_HEADER }
    }

    /// The place of the next chunk, which has `size` bytes of data.
    pub fn place(&mut self, size: usize, is_last: bool) -> Place {
        let place = Place { prefix: self.begin(), position: self.position, is_last };
        self.position += size as u64;
        place
    }

    /// As [`Framer::place`], for data that is cut into full chunks. The first chunk that is not full
    /// ends the frame, even if it is empty. So a stream can write a full chunk without waiting for more
    /// input.
    pub fn place_by_size(&mut self, size: usize) -> Place {
        self.place(size, size < MAX_CHUNK_SIZE)
    }
}

impl Place {
    /// The room that the prefix and the chunk need for `size` bytes of data.
    pub fn room(&self, size: usize) -> usize {
        self.prefix.len() + chunk_bound(size)
    }
}

/// `data` as the chunks of one frame.
pub(super) fn chunks(data: &[u8]) -> impl Iterator<Item = (Place, &[u8])> {
    let mut framer = Framer::default();
    (0..=data.len()).step_by(MAX_CHUNK_SIZE).map(move |start| {
        let chunk = &data[start..data.len().min(start + MAX_CHUNK_SIZE)];
        (framer.place_by_size(chunk.len()), chunk)
    })
}
