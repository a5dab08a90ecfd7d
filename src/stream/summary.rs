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
    let (mut chunks, mut summary) = (ChunkReader::new(reader), Summary::default());
    while let Some(header) = chunks.header()? {
        chunks.skip_rest(&header)?;
        summary.size += header.size as u64;
        summary.compressed_size = header.end_offset();
        summary.frames += u64::from(header.is_last);
        summary.chunks += 1;
    }
    Ok(summary)
}
