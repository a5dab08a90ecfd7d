//! Whole streams, from a reader to a writer: what a piece of the `pipeline` is in each direction.

use std::io::{self, Read, Write};
use std::marker::PhantomData;
use std::vec::Vec;

use super::buffer::Buffer;
use super::chunks::ChunkReader;
use super::pipeline::{self, Flow, Worker};
use crate::frame::{ChunkHeader, FRAME_HEADER, MAX_CHUNK_SIZE, chunk_bound};
use crate::{Compressor, Decompressor, Error, Kernel, Options};

/// Compresses all of `reader` into `writer`, and returns the number of bytes written. They are those of
/// [`Compressor::compress`], with any number of threads.
///
/// `threads` is the most to code on, and 0 means one for each core. No more than two for each core are
/// started, and none for less than a mebibyte. Each takes a few mebibytes of memory.
///
/// A chunk is written and flushed as soon as it is ready, even while `reader` blocks. An error returns
/// at once too, and may leave a thread behind until that read ends. That is why `reader` is `'static`;
/// for borrowed data there is [`Encoder`](super::Encoder).
///
/// ```
/// use std::io::{self, Read};
/// use nibhuff::{Options, stream};
///
/// let mut file = Vec::new();
/// stream::compress(io::repeat(b'a').take(5_000_000), &mut file, Options::default(), 4)?;
/// assert_eq!(file, nibhuff::compress(&vec![b'a'; 5_000_000]));
/// # Ok::<(), io::Error>(())
/// ```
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
    pipeline::run(Encoding::new(options), Data { reader, position: 0 }, writer, threads)
}

/// Decompresses the file in `reader` into `writer`, and returns the number of bytes written. Threads,
/// and a reader that blocks, are as in [`compress`].
///
/// ```
/// use std::io::Cursor;
/// use nibhuff::{Kernel, stream};
///
/// let file = nibhuff::compress(b"abracadabra");
/// let mut data = Vec::new();
/// stream::decompress(Cursor::new(file), &mut data, Kernel::default(), 0)?;
/// assert_eq!(data, b"abracadabra");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// If reading or writing fails, or the file is damaged. In that case `writer` has got exactly the chunks
/// before the damage.
pub fn decompress(
    reader: impl Read + Send + 'static,
    writer: impl Write,
    kernel: Kernel,
    threads: usize,
) -> io::Result<u64> {
    pipeline::run(Decoding::new(kernel), ChunkReader::new(reader), writer, threads)
}

struct Data<R> {
    reader: R,
    position: u64,
}

/// A piece is one chunk's data. The first that is not full is the last.
struct Encoding<R> {
    options: Options,
    compressor: Compressor,
    data: Buffer,
    position: u64,
    reader: PhantomData<R>,
}

impl<R> Encoding<R> {
    fn new(options: Options) -> Self {
        let compressor = Compressor::new(options);
        Self { options, compressor, data: Buffer::default(), position: 0, reader: PhantomData }
    }

    fn is_last(&self) -> bool {
        self.data.len() < MAX_CHUNK_SIZE
    }
}

impl<R: Read + Send + 'static> Worker for Encoding<R> {
    type Source = Data<R>;

    fn colleague(&self) -> Self {
        Self::new(self.options)
    }

    fn read(&mut self, source: &mut Data<R>) -> io::Result<Flow> {
        self.data.clear();
        self.data.fill_from(&mut source.reader, MAX_CHUNK_SIZE)?;
        self.position = source.position;
        source.position += self.data.len() as u64;
        Ok(if self.is_last() { Flow::End } else { Flow::More })
    }

    fn size(&self) -> usize {
        self.data.len()
    }

    fn code(&mut self, out: &mut Buffer) -> Result<(), Error> {
        if self.position == 0 {
            out.extend(&FRAME_HEADER);
        }
        let room = out.room(chunk_bound(self.data.len()));
        let size = self.compressor.encode_chunk(&self.data, self.position, self.is_last(), room);
        out.advance(size);
        Ok(())
    }
}

/// A piece is one chunk, and as many more as have already arrived and fit in the room of a full one.
/// Tiny chunks then share a write, and a trip between threads.
struct Decoding<R> {
    kernel: Kernel,
    decompressor: Decompressor,
    headers: Vec<ChunkHeader>,
    /// What follows each header, back to back.
    rests: Buffer,
    reader: PhantomData<R>,
}

impl<R> Decoding<R> {
    fn new(kernel: Kernel) -> Self {
        let (decompressor, rests) = (Decompressor::new(kernel), Buffer::default());
        Self { kernel, decompressor, headers: Vec::new(), rests, reader: PhantomData }
    }
}

impl<R: Read + Send + 'static> Worker for Decoding<R> {
    type Source = ChunkReader<R>;

    fn colleague(&self) -> Self {
        Self::new(self.kernel)
    }

    fn read(&mut self, chunks: &mut ChunkReader<R>) -> io::Result<Flow> {
        self.headers.clear();
        self.rests.clear();
        let mut size = 0;
        while let Some(header) = chunks.header()? {
            chunks.append_rest(&header, &mut self.rests)?;
            self.headers.push(header);
            size += header.size;
            if chunks.size_at_hand().is_none_or(|next| size + next > MAX_CHUNK_SIZE) {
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
