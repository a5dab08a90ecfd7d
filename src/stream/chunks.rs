//! The chunks of a file that comes from a reader: each is read, or skipped.

use std::io::{self, Read, Seek, SeekFrom};
use std::vec::Vec;

use super::buffer::Buffer;
use super::uninterrupted;
use crate::ErrorKind;
use crate::frame::{ChunkHeader, Scanner};

/// The size of the read for a header: enough for many tiny chunks, yet little of a large one, whose body
/// is better read straight to where it is needed.
const READ_AHEAD: usize = 16 << 10;

/// Never waits for a byte beyond the chunk that it is asked for, so a slow pipe is not held up.
pub(crate) struct ChunkReader<R> {
    source: R,
    scanner: Scanner,
    /// Bytes that came with a header. The first `used` have been parsed or handed on.
    ahead: Buffer,
    used: usize,
}

impl<R> ChunkReader<R> {
    pub fn new(source: R) -> Self {
        Self { source, scanner: Scanner::default(), ahead: Buffer::default(), used: 0 }
    }

    pub(super) fn source(&self) -> &R {
        &self.source
    }

    pub(super) fn source_mut(&mut self) -> &mut R {
        &mut self.source
    }

    pub(super) fn into_source(self) -> R {
        self.source
    }

    /// The place after the latest header's chunk.
    pub(super) fn place(&self) -> Scanner {
        self.scanner
    }

    /// The next chunk's size, if all of the chunk has been read ahead and its header is valid.
    pub(super) fn buffered_size(&self) -> Option<usize> {
        let header = self.place().next_chunk(self.unused()).ok()??;
        let is_whole = header.end_offset() - self.scanner.offset() <= self.unused().len() as u64;
        is_whole.then_some(header.size)
    }

    fn unused(&self) -> &[u8] {
        &self.ahead[self.used..]
    }

    /// Uses up to `most` of the bytes that were read ahead.
    fn take_ahead(&mut self, most: usize) -> &[u8] {
        let start = self.used;
        self.used += most.min(self.unused().len());
        &self.ahead[start..self.used]
    }
}

impl<R: Read> ChunkReader<R> {
    /// The next chunk's header, or `None` at the file's proper end. The caller then reads or skips
    /// the chunk's *rest*: its body and checksum.
    pub fn header(&mut self) -> io::Result<Option<ChunkHeader>> {
        loop {
            let start = self.scanner.offset();
            if let Some(header) = self.scanner.next_chunk(&self.ahead[self.used..])? {
                self.used += (header.body_offset - start) as usize;
                return Ok(Some(header));
            }
            if self.read_ahead()? == 0 {
                self.scanner.finish(self.unused())?;
                return Ok(None);
            }
        }
    }

    /// Sets `rest` to the body and checksum after `header`. It is shorter if the file is cut short,
    /// which decoding then reports.
    pub fn rest(&mut self, header: &ChunkHeader, rest: &mut Vec<u8>) -> io::Result<()> {
        rest.resize(header.rest_size(), 0);
        self.read_fully(rest).map(|count| rest.truncate(count))
    }

    /// As [`ChunkReader::rest`], but adds to what `buffer` holds.
    pub(super) fn append_rest(
        &mut self,
        header: &ChunkHeader,
        buffer: &mut Buffer,
    ) -> io::Result<()> {
        self.read_fully(buffer.room(header.rest_size())).map(|count| buffer.advance(count))
    }

    /// Fills `out` unless the file ends first, and returns how much of it is filled.
    fn read_fully(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let ahead = self.take_ahead(out.len());
        let mut filled = ahead.len();
        out[..filled].copy_from_slice(ahead);
        while filled < out.len() {
            match uninterrupted(|| self.source.read(&mut out[filled..]))? {
                0 => break,
                count => filled += count,
            }
        }
        Ok(filled)
    }

    /// Reads once, and returns how many bytes came.
    fn read_ahead(&mut self) -> io::Result<usize> {
        let part_of_header = self.unused().to_vec();
        self.ahead.clear();
        self.ahead.extend(&part_of_header);
        self.used = 0;
        let room = self.ahead.room(READ_AHEAD - part_of_header.len());
        let count = uninterrupted(|| self.source.read(room))?;
        self.ahead.advance(count);
        Ok(count)
    }
}

impl<R: Read + Seek> ChunkReader<R> {
    /// Passes over the body and checksum after `header`, and checks that the file has them.
    pub(super) fn skip_rest(&mut self, header: &ChunkHeader) -> io::Result<()> {
        let cut_short = |missing: u64| -> io::Error {
            ErrorKind::Truncated.at(header.end_offset().saturating_sub(missing)).into()
        };
        let mut left = header.rest_size() - self.take_ahead(header.rest_size()).len();
        if left > READ_AHEAD {
            // A seek beyond the end succeeds, so stop one byte short, and read that.
            match self.seek_source(SeekFrom::Current(left as i64 - 1)) {
                Ok(last) if self.read_ahead()? == 0 => {
                    let end = self.seek_source(SeekFrom::End(0))?;
                    return Err(cut_short((last + 1).saturating_sub(end)));
                }
                Ok(_) => left = 1,
                Err(error) if error.kind() == io::ErrorKind::NotSeekable => {}
                Err(error) => return Err(error),
            }
        }
        loop {
            left -= self.take_ahead(left).len();
            if left == 0 {
                return Ok(());
            }
            if self.read_ahead()? == 0 {
                return Err(cut_short(left as u64));
            }
        }
    }

    /// Goes from between two chunks to `place`. The seek is relative, because the file need not start
    /// where the source does.
    pub(super) fn go_to(&mut self, place: Scanner) -> io::Result<()> {
        let source_offset = self.scanner.offset() + self.unused().len() as u64;
        self.seek_source(SeekFrom::Current(place.offset().wrapping_sub(source_offset) as i64))?;
        self.used = self.ahead.len();
        self.scanner = place;
        Ok(())
    }

    fn seek_source(&mut self, to: SeekFrom) -> io::Result<u64> {
        uninterrupted(|| self.source.seek(to))
    }
}
