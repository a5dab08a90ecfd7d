//! Encoding: cut the data into chunks, `guess` each one's transform, `split` each plane into segments,
//! and write those as `blocks`.
//!
//! Every choice is made in integers, so that all CPUs write the same bytes.

mod blocks;
mod estimate;
mod flatten;
mod framer;
mod guess;
mod plane;
mod sample;
mod sink;
mod split;
#[cfg(feature = "std")]
mod threads;

use alloc::{vec, vec::Vec};
use core::fmt;

use crc32fast::Hasher;

use super::chunk::{self, CHECKSUM_BYTES, FRAME_HEADER, LAST_FLAG, MAX_CHUNK_SIZE, SIZE_BYTES};
use super::{BlockKind, Error, ErrorKind, Level, Options, Transform, block, planes, varint};
use crate::payload::Full;
#[cfg(feature = "std")]
pub(crate) use framer::{Framer, Place};
use plane::PlaneEncoder;
use sink::Sink;

/// The most bytes that a chunk adds to its data: its header, a stored block's, and the checksum.
const CHUNK_OVERHEAD: usize = 1 + 2 * SIZE_BYTES + 1 + CHECKSUM_BYTES;

/// `data` as a `.nh` file, with the default [`Options`].
///
/// ```
/// let data = b"how much wood would a woodchuck chuck ".repeat(100);
/// let file = nibhuff::compress(&data);
/// assert!(file.len() < data.len() / 2);
/// assert_eq!(nibhuff::decompress(&file, data.len())?, data);
/// # Ok::<(), nibhuff::Error>(())
/// ```
pub fn compress(data: &[u8]) -> Vec<u8> {
    Compressor::default().compress(data)
}

/// Writes what [`compress`] returns to the front of `out`, and returns its size. The rest of `out` may
/// be overwritten.
///
/// ```
/// let data = b"abracadabra";
/// let mut file = [0; nibhuff::compress_bound(11)];
/// let size = nibhuff::compress_into(data, &mut file)?;
///
/// let mut back = [0; 11];
/// nibhuff::decompress_into(&file[..size], &mut back)?;
/// assert_eq!(&back, data);
/// # Ok::<(), nibhuff::Error>(())
/// ```
///
/// # Errors
///
/// If the file does not fit. [`compress_bound`] bytes are always enough.
pub fn compress_into(data: &[u8], out: &mut [u8]) -> Result<usize, Error> {
    Compressor::default().compress_into(data, out)
}

/// The most that `size` bytes can compress to, with any options: 17 bytes more, and 12 for each whole
/// mebibyte.
pub const fn compress_bound(size: usize) -> usize {
    size.saturating_add(FRAME_HEADER.len() + CHUNK_OVERHEAD * (size / MAX_CHUNK_SIZE + 1))
}

/// The room that [`Compressor::encode_chunk`] needs for `size` bytes.
const fn chunk_bound(size: usize) -> usize {
    size + CHUNK_OVERHEAD
}

/// Compresses with chosen [`Options`], and with the same working memory for many inputs.
#[derive(Default)]
pub struct Compressor {
    options: Options,
    plane_encoder: PlaneEncoder,
    planes: Vec<u8>,
    #[cfg(feature = "std")]
    crew: super::crew::Crew<Self>,
}

impl Compressor {
    /// A compressor with these options.
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// `data` as a `.nh` file.
    pub fn compress(&mut self, data: &[u8]) -> Vec<u8> {
        let mut file = vec![0; compress_bound(data.len())];
        let size = self.compress_into(data, &mut file).expect("the bound is enough for any data");
        file.truncate(size);
        file.shrink_to_fit();
        file
    }

    /// As [`compress_into`].
    ///
    /// # Errors
    ///
    /// If the file does not fit. [`compress_bound`] bytes are always enough.
    pub fn compress_into(&mut self, data: &[u8], out: &mut [u8]) -> Result<usize, Error> {
        #[cfg(feature = "std")]
        if let Some(result) = self.compress_on_threads(data, out) {
            return result;
        }
        let limit = out.len();
        let mut sink = Sink::new(out);
        for (place, chunk) in framer::chunks(data) {
            let written = if sink.room() >= place.room(chunk.len()) {
                sink.fill(|out| Ok(self.encode_at(place, chunk, out)))
            } else {
                let mut roomy = vec![0; place.room(chunk.len())];
                let size = self.encode_at(place, chunk, &mut roomy);
                sink.copy(&roomy[..size])
            };
            written.map_err(|Full| ErrorKind::OutputLimit { limit }.at(place.position))?;
        }
        Ok(sink.len())
    }

    /// Writes one chunk to the front of `out`, which has at least [`chunk_bound`] bytes, and returns its
    /// size. `data` has at most [`MAX_CHUNK_SIZE`] bytes, and is empty only if `is_last`.
    fn encode_chunk(&mut self, data: &[u8], position: u64, is_last: bool, out: &mut [u8]) -> usize {
        let mut checksum = chunk::start_checksum(position, is_last);

        // The body goes where it would stand if it were as large as it may be.
        let largest = data.len() + 1;
        let header_size =
            |body_size| 1 + varint::bytes(data.len()).len() + varint::bytes(body_size).len();
        let start = header_size(largest);
        let (transform, body_size) =
            self.encode_body(data, &mut out[start..start + largest], &mut checksum);
        if header_size(body_size) < start {
            out.copy_within(start..start + body_size, header_size(body_size));
        }

        let head = transform.to_bits() | if is_last { LAST_FLAG } else { 0 };
        let header =
            [head].into_iter().chain(varint::bytes(data.len())).chain(varint::bytes(body_size));
        out.iter_mut().zip(header).for_each(|(out, byte)| *out = byte);
        let end = header_size(body_size) + body_size;
        out[end..end + CHECKSUM_BYTES].copy_from_slice(&checksum.finalize().to_le_bytes());
        end + CHECKSUM_BYTES
    }

    /// `out` has exactly the room for `data` as one stored block, which is the last resort.
    fn encode_body(
        &mut self,
        data: &[u8],
        out: &mut [u8],
        checksum: &mut Hasher,
    ) -> (Transform, usize) {
        let (options, guess) = (self.options, guess::transform(self.options, data));
        let is_best = options.level == Level::Best;
        self.split_planes(guess.transform, data, |data| checksum.update(data));
        let mut best = self
            .encode_planes(options, guess.transform, data, out)
            .map(|size| (guess.transform, size));

        // The best level's search is greedy too, and on even data the coarser one can end up ahead.
        let coarser = is_best.then_some((options.level(Level::Default), guess.transform));
        let plain = (guess.is_doubtful || (is_best && guess.is_optional))
            .then_some((options, Transform::NONE));
        for (options, transform) in coarser.into_iter().chain(plain) {
            let mut rival = vec![0; best.map_or(out.len(), |(_, size)| size.saturating_sub(1))];
            if let Ok(size) = self.encode_planes(options, transform, data, &mut rival) {
                out[..size].copy_from_slice(&rival[..size]);
                best = Ok((transform, size));
            }
        }
        best.unwrap_or_else(|Full| {
            let stored = block::header(BlockKind::Stored, data.len(), data.len());
            out.iter_mut().zip(stored).for_each(|(out, byte)| *out = byte);
            out[1..].copy_from_slice(data);
            (Transform::NONE, out.len())
        })
    }

    /// Fills `self.planes`, unless there is no transform. Hands all of `data` to `seen`, in order.
    fn split_planes(&mut self, transform: Transform, data: &[u8], mut seen: impl FnMut(&[u8])) {
        if transform == Transform::NONE {
            return seen(data);
        }
        let elements = transform.elements(data.len());
        if self.planes.len() < elements.len() {
            self.planes = vec![0; elements.len()];
        }
        let planes = &mut self.planes[..elements.len()];
        seen(&data[..elements.start]);
        planes::split(self.options.kernel, transform, &data[elements.clone()], planes, &mut seen);
        seen(&data[elements.end..]);
    }

    /// `transform` is none, or the one that [`Compressor::split_planes`] was given.
    fn encode_planes(
        &mut self,
        options: Options,
        transform: Transform,
        data: &[u8],
        out: &mut [u8],
    ) -> Result<usize, Full> {
        let mut sink = Sink::new(out);
        let elements = transform.elements(data.len());
        sink.copy(&data[..elements.start])?;
        sink.copy(&data[elements.end..])?;
        if elements.is_empty() {
            return Ok(sink.len());
        }
        let planes =
            if transform == Transform::NONE { data } else { &self.planes[..elements.len()] };
        for plane in planes.chunks(planes.len() / transform.width()) {
            self.plane_encoder.encode(options, transform, plane, &mut sink)?;
        }
        Ok(sink.len())
    }
}

/// A clone has the same settings, and working memory of its own.
impl Clone for Compressor {
    fn clone(&self) -> Self {
        Self {
            #[cfg(feature = "std")]
            crew: self.crew.clone(),
            ..Self::new(self.options)
        }
    }
}

impl fmt::Debug for Compressor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compressor").field("options", &self.options).finish_non_exhaustive()
    }
}
