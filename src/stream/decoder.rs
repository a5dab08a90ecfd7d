//! Decompressing through `Read`, one checked chunk at a time, and seeking by the chunks' headers.

use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

use super::buffer::Buffer;
use super::chunks::ChunkReader;
use super::first_error::FirstError;
use super::marks::{Mark, Marks};
use crate::frame::ChunkHeader;
use crate::{Decompressor, Kernel};

/// A reader of the data in a `.nh` file. It buffers both sides, and needs no `BufReader`.
///
/// No byte is handed on before its chunk is checked, and the end is reported only where the file
/// properly ends. After damage, or any error from the inner reader, even `WouldBlock`, every call fails.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
/// use nibhuff::stream::Decoder;
///
/// let file = nibhuff::compress(b"abracadabra");
/// let mut decoder = Decoder::new(Cursor::new(file));
/// decoder.seek(SeekFrom::Start(4))?;
/// let mut text = String::new();
/// decoder.read_to_string(&mut text)?;
/// assert_eq!(text, "cadabra");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decoder<R> {
    chunks: ChunkReader<R>,
    decompressor: Decompressor,
    coded: Buffer,
    /// The checked data that ends at `next`.
    data: Buffer,
    /// The start of the next chunk that `chunks` will read.
    next: Mark,
    /// The caller's position: within `data`, at its end, or beyond the end of the file.
    position: u64,
    /// The size of all data, once the file's end has been met.
    size: Option<u64>,
    marks: Marks,
    first_error: FirstError,
}

impl Decompressor {
    /// A [`Decoder`] with this decompressor's kernel. It decodes on the thread that reads from it; for
    /// several threads, use [`Decompressor::decompress_stream`].
    pub fn decoder<R: Read>(self, reader: R) -> Decoder<R> {
        Decoder {
            chunks: ChunkReader::new(reader),
            decompressor: self,
            coded: Buffer::default(),
            data: Buffer::default(),
            next: Mark::default(),
            position: 0,
            size: None,
            marks: Marks::new(),
            first_error: FirstError::default(),
        }
    }
}

impl<R: Read> Decoder<R> {
    /// A decoder of the file that starts where `reader` stands, and ends where it ends.
    pub fn new(reader: R) -> Self {
        Decompressor::default().decoder(reader)
    }

    /// Another spelling of [`Decompressor::decoder`].
    pub fn with_kernel(reader: R, kernel: Kernel) -> Self {
        Decompressor::new(kernel).decoder(reader)
    }

    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        self.chunks.source()
    }

    /// The inner reader. If you read from it or seek in it, the file will seem damaged.
    pub fn get_mut(&mut self) -> &mut R {
        self.chunks.source_mut()
    }

    /// The inner reader, which may have been read beyond the data that was handed on.
    pub fn into_inner(self) -> R {
        self.chunks.into_source()
    }

    /// Goes forward until `data` holds the byte at `target`, or the file ends. `pass` decodes or skips
    /// each chunk before that byte.
    fn advance_to(
        &mut self,
        target: u64,
        pass: impl Fn(&mut Self, &ChunkHeader) -> io::Result<()>,
    ) -> io::Result<()> {
        while self.next.position <= target && self.size != Some(self.next.position) {
            let Some(header) = self.chunks.header()? else {
                self.size = Some(self.next.position);
                break;
            };
            let position = self.next.position + header.size as u64;
            self.data.clear();
            // A checksum covers the chunk's position in its own frame only. So each frame's last chunk is
            // decoded, which checks the sizes of those skipped. A damaged size would shift all later data.
            if position > target || header.is_last {
                self.decode(&header)?;
            } else {
                pass(self, &header)?;
            }
            self.next = Mark { place: self.chunks.place(), position, chunks: self.next.chunks + 1 };
            self.marks.offer(self.next);
        }
        Ok(())
    }

    fn decode(&mut self, header: &ChunkHeader) -> io::Result<()> {
        self.coded.clear();
        self.chunks.append_rest(header, &mut self.coded)?;
        self.decompressor.decode_chunk(header, &self.coded, self.data.room(header.size))?;
        self.data.advance(header.size);
        Ok(())
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.first_error.check()?;
        let result = self.advance_to(self.position, Self::decode);
        self.first_error.record(result)?;
        let left = self.next.position.saturating_sub(self.position) as usize;
        Ok(&self.data[self.data.len() - left..])
    }

    fn consume(&mut self, count: usize) {
        self.position += self.next.position.saturating_sub(self.position).min(count as u64);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() {
            return self.first_error.check().map(|()| 0);
        }
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read + Seek> Decoder<R> {
    /// As [`Decoder::advance_to`], in either direction and by the shortest way known.
    fn find(&mut self, target: u64) -> io::Result<()> {
        let mark = self.marks.before(target);
        let is_behind = target < self.next.position - self.data.len() as u64;
        if is_behind || (target >= self.next.position && mark.chunks > self.next.chunks) {
            self.chunks.go_to(mark.place)?;
            self.data.clear();
            self.next = mark;
        }
        self.advance_to(target, |this, header| this.chunks.skip_rest(header))
    }

    fn size(&mut self) -> io::Result<u64> {
        self.size.map_or_else(|| self.find(u64::MAX).map(|()| self.next.position), Ok)
    }
}

/// Positions are those of the data. As in a file, one may seek beyond the end, and reads nothing there.
///
/// A seek decodes the chunk that it lands in. Of the chunks that it passes it reads only the headers,
/// except that it checks the last of each frame. It remembers a few thousand places, so later seeks are
/// short.
///
/// If the inner reader answers `NotSeekable`, as a `File` does for a pipe, seeking forward still works.
impl<R: Read + Seek> Seek for Decoder<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.first_error.check()?;
        let target = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
            SeekFrom::End(step) => {
                let size = self.size();
                self.first_error.record(size)?.checked_add_signed(step)
            }
        };
        // A refused seek goes back to the old position, since looking for the end may have moved on.
        let position = target.unwrap_or(self.position);
        let found = self.find(position);
        self.first_error.record(found)?;
        self.position = position;
        target.ok_or_else(|| {
            io::Error::new(
                io::ErrorKind::InvalidInput,
                "seek to a negative or overflowing position",
            )
        })
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.first_error.check().map(|()| self.position)
    }
}

impl<R: fmt::Debug> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("reader", self.chunks.source())
            .field("position", &self.position)
            .finish_non_exhaustive()
    }
}
