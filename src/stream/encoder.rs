//! Compressing through `Write`: data gathers until a chunk is full, flushed or the last.

use std::fmt;
use std::io::{self, Write};

use super::buffer::Buffer;
use super::first_error::FirstError;
use super::uninterrupted;
use crate::frame::{Framer, MAX_CHUNK_SIZE};
use crate::{Compressor, Options};

/// A writer that compresses into another. End it with [`finish`](Encoder::finish).
///
/// Each mebibyte is passed on as soon as it is complete. [`flush`](Write::flush) makes all data so far
/// decodable, at the cost of a chunk's header and a new table. Without a flush, the bytes are those of
/// [`Compressor::compress`].
///
/// Dropping an encoder writes nothing more, and decoders report its output as cut short. After any
/// error from the inner writer, even `WouldBlock`, every call fails.
///
/// ```
/// use std::io::Write;
/// use nibhuff::stream::Encoder;
///
/// let mut encoder = Encoder::new(Vec::new());
/// encoder.write_all(b"abra")?;
/// encoder.write_all(b"cadabra")?;
/// assert_eq!(encoder.finish()?, nibhuff::compress(b"abracadabra"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use = "the file is complete only after `finish`"]
pub struct Encoder<W> {
    frame: FrameWriter<W>,
    /// Less than a chunk of data.
    waiting: Buffer,
    first_error: FirstError,
}

impl Compressor {
    /// An [`Encoder`] with this compressor's options. It codes on the thread that writes to it; for
    /// several threads, use [`Compressor::compress_stream`].
    pub fn encoder<W: Write>(self, writer: W) -> Encoder<W> {
        let (framer, coded) = Default::default();
        let frame = FrameWriter { writer, compressor: self, framer, coded };
        Encoder { frame, waiting: Buffer::default(), first_error: FirstError::default() }
    }
}

impl<W: Write> Encoder<W> {
    /// An encoder with the default [`Options`]. For others, use [`Compressor::encoder`].
    pub fn new(writer: W) -> Self {
        Compressor::default().encoder(writer)
    }

    /// Another spelling of [`Compressor::encoder`].
    pub fn with_options(writer: W, options: Options) -> Self {
        Compressor::new(options).encoder(writer)
    }

    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        &self.frame.writer
    }

    /// The inner writer. Whatever you write to it ends up inside the file, and damages it.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.frame.writer
    }

    /// Writes the last chunk, flushes the inner writer, and returns it.
    ///
    /// # Errors
    ///
    /// If writing fails, or has failed before.
    pub fn finish(mut self) -> io::Result<W> {
        self.first_error.check()?;
        self.frame.write_chunk(&self.waiting, true)?;
        uninterrupted(|| self.frame.writer.flush())?;
        Ok(self.frame.writer)
    }

    /// Takes `data` up to the end of the current chunk, and returns how much that is.
    fn accept(&mut self, data: &[u8]) -> io::Result<usize> {
        // The frame's header goes out at once. If an encoder that appends to a whole file were dropped
        // before it wrote anything, readers could not tell that data is missing.
        self.frame.writer.write_all(self.frame.framer.begin())?;
        let taken = &data[..data.len().min(MAX_CHUNK_SIZE - self.waiting.len())];
        if taken.len() == MAX_CHUNK_SIZE {
            self.frame.write_chunk(taken, false)?;
        } else {
            self.waiting.extend(taken);
            if self.waiting.len() == MAX_CHUNK_SIZE {
                self.write_waiting()?;
            }
        }
        Ok(taken.len())
    }

    fn write_waiting(&mut self) -> io::Result<()> {
        // Only a last chunk may be empty.
        if !self.waiting.is_empty() {
            self.frame.write_chunk(&self.waiting, false)?;
            self.waiting.clear();
        }
        Ok(())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.first_error.check()?;
        let result = self.accept(data);
        self.first_error.record(result)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.first_error.check()?;
        let result =
            self.write_waiting().and_then(|()| uninterrupted(|| self.frame.writer.flush()));
        self.first_error.record(result)
    }
}

impl<W: fmt::Debug> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("writer", &self.frame.writer).finish_non_exhaustive()
    }
}

struct FrameWriter<W> {
    writer: W,
    compressor: Compressor,
    framer: Framer,
    coded: Buffer,
}

impl<W: Write> FrameWriter<W> {
    fn write_chunk(&mut self, data: &[u8], is_last: bool) -> io::Result<()> {
        let place = self.framer.place(data.len(), is_last);
        let room = self.coded.room(place.room(data.len()));
        let size = self.compressor.encode_at(place, data, room);
        self.writer.write_all(&room[..size])
    }
}
