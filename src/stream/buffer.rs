//! Bytes that are filled again and again. Unlike a `Vec`, a buffer hands out its free space without
//! zeroing it each time.

use std::io::{self, Read};
use std::ops::Deref;
use std::{vec, vec::Vec};

use super::uninterrupted;
use crate::compress_bound;
use crate::frame::MAX_CHUNK_SIZE;

/// The room for the first read of an input of unknown size.
const FIRST_READ: usize = 16 << 10;

/// A buffer that outgrows `SMALL` gets room for any chunk that we write. Each step between would move
/// it to fresh pages, whose first use costs as much as decoding into them.
const SMALL: usize = 128 << 10;
const LARGE: usize = compress_bound(MAX_CHUNK_SIZE);

#[derive(Default)]
pub(super) struct Buffer {
    bytes: Vec<u8>,
    len: usize,
}

impl Buffer {
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// The next `size` bytes after the content. [`Buffer::advance`] makes them part of it.
    pub fn room(&mut self, size: usize) -> &mut [u8] {
        let end = self.len + size;
        if end > self.bytes.len() {
            let size = if SMALL < end && end <= LARGE { LARGE } else { end.next_power_of_two() };
            // Fresh zeroed memory costs nothing until it is used, whereas `resize` would touch it all.
            let mut larger = vec![0; size];
            larger[..self.len].copy_from_slice(self);
            self.bytes = larger;
        }
        &mut self.bytes[self.len..end]
    }

    pub fn advance(&mut self, count: usize) {
        self.len += count;
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        self.room(bytes.len()).copy_from_slice(bytes);
        self.advance(bytes.len());
    }

    /// Reads until the buffer holds `size` bytes or `source` ends. It grows only as data arrives.
    pub fn fill_from(&mut self, source: &mut impl Read, size: usize) -> io::Result<()> {
        while self.len < size {
            let is_full = self.len == self.bytes.len();
            let end = if is_full { FIRST_READ.max(8 * self.len) } else { self.bytes.len() };
            let room = self.room(end.min(size) - self.len);
            match uninterrupted(|| source.read(room))? {
                0 => break,
                count => self.advance(count),
            }
        }
        Ok(())
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}
