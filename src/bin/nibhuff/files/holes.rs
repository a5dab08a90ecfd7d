//! A writer that leaves long runs of zeros out of a regular file, so that they take no room on the disk.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use crate::blocking::Blocking;
use crate::{platform, signals};

/// Holes are whole pieces of this size. A smaller one would save too little to pay for its four system calls.
const PIECE: usize = 32 << 10;

pub struct SparseWriter<'a> {
    file: &'a File,
    /// Whether other processes may write to the file meanwhile, as to standard output.
    is_shared: bool,
    makes_holes: bool,
}

impl<'a> SparseWriter<'a> {
    pub fn new(file: &'a File, is_shared: bool) -> Self {
        Self { file, is_shared, makes_holes: platform::can_have_holes(file) }
    }

    /// Adds `size` zeros by making the file longer, and returns whether that could be done.
    fn add_hole(&mut self, size: usize) -> io::Result<bool> {
        signals::check();
        let (Ok(position), Ok(metadata)) = (self.file.stream_position(), self.file.metadata())
        else {
            return Ok(false);
        };
        // A hole can be added only at the end of the file. Seeking over existing bytes would not zero them.
        if position != metadata.len() {
            return Ok(false);
        }
        if self.is_shared {
            // Setting the length could cut off what another process has just written. A relative seek
            // loses nothing, and writing the last zero makes the file longer.
            self.file.seek_relative(size as i64 - 1)?;
            return self.file.write_all(&[0]).map(|()| true);
        }
        let end = position + size as u64;
        self.makes_holes = self.file.set_len(end).is_ok();
        if self.makes_holes {
            self.file.seek(SeekFrom::Start(end))?;
        }
        Ok(self.makes_holes)
    }
}

impl Write for SparseWriter<'_> {
    /// One call either makes one hole, or writes the data up to the next.
    fn write(&mut self, mut bytes: &[u8]) -> io::Result<usize> {
        if self.makes_holes {
            match PIECE * bytes.chunks(PIECE).take_while(|piece| is_hole(piece)).count() {
                0 => {
                    let next_hole = bytes.chunks(PIECE).position(is_hole);
                    bytes = next_hole.map_or(bytes, |nth| &bytes[..PIECE * nth]);
                }
                size if self.add_hole(size)? => return Ok(size),
                _ => bytes = &bytes[..PIECE],
            }
        }
        Blocking(self.file).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn is_hole(piece: &[u8]) -> bool {
    static ZEROS: [u8; PIECE] = [0; PIECE];
    piece == ZEROS
}
