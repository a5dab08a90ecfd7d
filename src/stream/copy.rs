//! Whole streams, from a reader to a writer: the work that `pipeline.rs` shares out in each direction.

use std::io::{self, Read, Write};
use std::{boxed::Box, vec::Vec};

use super::buffer::Buffer;
use super::chunks::ChunkReader;
use super::pipeline::{self, Flow, Worker};
use crate::frame::{ChunkHeader, Framer, MAX_CHUNK_SIZE, Place};
use crate::{Compressor, Decompressor, Error, Kernel, Options};

impl Compressor {
    /// Compresses all of `reader` into `writer`, and returns the number of bytes written. They are those
    /// of [`Compressor::compress`], with any number of [threads](Compressor::threads). Each thread takes
    /// a few mebibytes of memory.
    ///
    /// A chunk is written and flushed as soon as it is ready, even while `reader` blocks. An error
    /// returns at once too, and may leave a thread behind until that read ends. That is why `reader` is
    /// `'static`. A borrowed reader can be copied into an [`encoder`](Compressor::encoder).
    ///
    /// ```
    /// use std::io::{self, Read};
    /// use nibhuff::Compressor;
    ///
    /// let (reader, mut file) = (io::repeat(b'a').take(5_000_000), Vec::new());
    /// Compressor::default().threads(4).compress_stream(reader, &mut file)?;
    /// assert_eq!(file, nibhuff::compress(&vec![b'a'; 5_000_000]));
    /// # Ok::<(), io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If reading or writing fails.
    pub fn compress_stream(
        &self,
        reader: impl Read + Send + 'static,
        writer: impl Write,
    ) -> io::Result<u64> {
        let (options, threads) = self.options_and_threads();
        let source = Data { reader: Box::new(reader), framer: Framer::default() };
        pipeline::run(Encoding::new(Self::new(options)), source, writer, threads)
    }
}

impl Decompressor {
    /// Decompresses the file in `reader` into `writer`, and returns the number of bytes written. Threads,
    /// and a reader that blocks, are as in [`Compressor::compress_stream`].
    ///
    /// ```
    /// use std::io::Cursor;
    /// use nibhuff::Decompressor;
    ///
    /// let (file, mut data) = (nibhuff::compress(b"abracadabra"), Vec::new());
    /// Decompressor::default().threads(0).decompress_stream(Cursor::new(file), &mut data)?;
    /// assert_eq!(data, b"abracadabra");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If reading or writing fails, or the file is damaged. In that case `writer` has got exactly the
    /// chunks before the damage.
    pub fn decompress_stream(
        &self,
        reader: impl Read + Send + 'static,
        writer: impl Write,
    ) -> io::Result<u64> {
        let (kernel, threads) = self.kernel_and_threads();
        let source = ChunkReader::<Reader>::new(Box::new(reader));
        pipeline::run(Decoding::new(Self::new(kernel)), source, writer, threads)
    }
}

/// Another spelling of [`Compressor::compress_stream`].
///
/// # Errors
///
/// If reading or writing fails.
pub fn compress(
    reader: impl Read + Send + 'static,
    writer: impl Write,
    options: Options,
    threads: usize,
) -> io::Result<u64> {
    Compressor::new(options).threads(threads).compress_stream(reader, writer)
}

/// Another spelling of [`Decompressor::decompress_stream`].
///
/// # Errors
///
/// If reading or writing fails, or the file is damaged.
pub fn decompress(
    reader: impl Read + Send + 'static,
    writer: impl Write,
    kernel: Kernel,
    threads: usize,
) -> io::Result<u64> {
    Decompressor::new(kernel).threads(threads).decompress_stream(reader, writer)
}

type Reader = Box<dyn Read + Send>;

struct Data {
    reader: Reader,
    framer: Framer,
}

/// A piece is one chunk's data.
struct Encoding {
    compressor: Compressor,
    data: Buffer,
    place: Place,
}

impl Encoding {
    fn new(compressor: Compressor) -> Self {
        Self { compressor, data: Buffer::default(), place: Place::default() }
    }
}

impl Worker for Encoding {
    type Source = Data;

    fn new_like(&self) -> Self {
        Self::new(self.compressor.clone())
    }

    fn read(&mut self, source: &mut Data) -> io::Result<Flow> {
        self.data.clear();
        self.data.fill_from(&mut source.reader, MAX_CHUNK_SIZE)?;
        self.place = source.framer.place_by_size(self.data.len());
        Ok(if self.place.is_last { Flow::End } else { Flow::More })
    }

    fn size(&self) -> usize {
        self.data.len()
    }

    fn code(&mut self, out: &mut Buffer) -> Result<(), Error> {
        let room = out.room(self.place.room(self.data.len()));
        let size = self.compressor.encode_at(self.place, &self.data, room);
        out.advance(size);
        Ok(())
    }
}

/// A piece is one chunk, and as many more as have already arrived and fit in the room of a full one.
/// Tiny chunks then share one write, and one hand-over between threads.
struct Decoding {
    decompressor: Decompressor,
    headers: Vec<ChunkHeader>,
    /// Each chunk's body and checksum, back to back.
    rests: Buffer,
}

impl Decoding {
    fn new(decompressor: Decompressor) -> Self {
        Self { decompressor, headers: Vec::new(), rests: Buffer::default() }
    }
}

impl Worker for Decoding {
    type Source = ChunkReader<Reader>;

    fn new_like(&self) -> Self {
        Self::new(self.decompressor.clone())
    }

    fn read(&mut self, chunks: &mut Self::Source) -> io::Result<Flow> {
        self.headers.clear();
        self.rests.clear();
        let mut size = 0;
        while let Some(header) = chunks.header()? {
            chunks.append_rest(&header, &mut self.rests)?;
            self.headers.push(header);
            size += header.size;
            if chunks.buffered_size().is_none_or(|next| size + next > MAX_CHUNK_SIZE) {
                return Ok(Flow::More);
            }
        }
        Ok(Flow::End)
    }

    fn size(&self) -> usize {
        self.headers.iter().map(|header| header.size).sum()
    }

    fn code(&mut self, out: &mut Buffer) -> Result<(), Error> {
        let mut rests = &self.rests[..];
        for header in &self.headers {
            let rest;
            (rest, rests) = rests.split_at(header.rest_size().min(rests.len()));
            self.decompressor.decode_chunk(header, rest, out.room(header.size))?;
            out.advance(header.size);
        }
        Ok(())
    }
}
