//! A file's sizes, from its headers alone.

use std::io::{self, Read, Seek};

use super::chunks::ChunkReader;

/// What the headers of a file say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The bytes of data.
    pub size: u64,
    /// The bytes of the file.
    pub compressed_size: u64,
    /// The number of frames: one for each file that was joined into this one.
    pub frames: u64,
    /// The number of chunks in all frames.
    pub chunks: u64,
}

/// Adds up the headers of the file in `reader`. Nothing is decoded, so no checksum is checked.
///
/// It seeks over the chunks' bodies, or reads over them if `reader` answers `NotSeekable`, as a `File`
/// does for a pipe.
///
/// ```
/// let file = nibhuff::compress(&vec![7; 3_000_000]);
/// let summary = nibhuff::stream::summarize(std::io::Cursor::new(file))?;
/// assert_eq!((summary.size, summary.frames, summary.chunks), (3_000_000, 1, 3));
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// If reading fails, a header is corrupt, or the file is cut short.
pub fn summarize(reader: impl Read + Seek) -> io::Result<Summary> {
    let mut summary = Summary::default();
    summary.add_file(reader).map(|()| summary)
}

impl Summary {
    /// As [`summarize`], but adds to this summary. That gives the total of several files, or the part of a
    /// damaged one before the damage.
    ///
    /// # Errors
    ///
    /// As [`summarize`]. The whole chunks before the fault have then been added.
    pub fn add_file(&mut self, reader: impl Read + Seek) -> io::Result<()> {
        let (mut chunks, earlier_files) = (ChunkReader::new(reader), self.compressed_size);
        while let Some(header) = chunks.header()? {
            chunks.skip_rest(&header)?;
            self.size += header.size as u64;
            self.compressed_size = earlier_files + header.end_offset();
            self.frames += u64::from(header.is_last);
            self.chunks += 1;
        }
        Ok(())
    }
}
