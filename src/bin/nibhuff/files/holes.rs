//! A writer that leaves long runs of zeros out of a regular file, so that they take no room on the disk.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use crate::patient::Patient;
use crate::{platform, signals};

/// Holes are whole pieces of this size. A smaller one would save too little to pay for its four calls.
const PIECE: usize = 32 << 10;

pub struct Holes<'a> {
    file: &'a File,
    is_possible: bool,
}

impl<'a> Holes<'a> {
    pub fn new(file: &'a File) -> Self {
        Self {
            file,
            is_possible: file.metadata().is_ok_and(|metadata| platform::can_seek(file, &metadata)),
        }
    }

    /// Adds `size` zeros by making the file longer, and returns whether that could be done.
    ///
    /// A seek alone would do nothing in a file that is appended to, nor at the end of the data.
    fn add_hole(&mut self, size: usize) -> io::Result<bool> {
        signals::heed();
        let (Ok(position), Ok(metadata)) = (self.file.stream_position(), self.file.metadata())
        else {
            return Ok(false);
        };
        // Either old bytes lie ahead and must be overwritten, or `>>` has yet to move us to the end.
        if position != metadata.len() {
            return Ok(false);
        }
        let end = position + size as u64;
        self.is_possible = self.file.set_len(end).is_ok();
        if self.is_possible {
            self.file.seek(SeekFrom::Start(end))?;
        }
        Ok(self.is_possible)
    }
}

impl Write for Holes<'_> {
    /// Takes the pieces at the front of `bytes` that are all zeros, or those that are not.
    fn write(&mut self, mut bytes: &[u8]) -> io::Result<usize> {
        if self.is_possible {
            match PIECE * bytes.chunks(PIECE).take_while(|piece| is_hole(piece)).count() {
                0 => {
                    let next_hole = bytes.chunks(PIECE).position(is_hole);
                    bytes = next_hole.map_or(bytes, |nth| &bytes[..PIECE * nth]);
                }
                size if self.add_hole(size)? => return Ok(size),
                _ => bytes = &bytes[..PIECE],
            }
        }
        Patient(self.file).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn is_hole(piece: &[u8]) -> bool {
    static ZEROS: [u8; PIECE] = [0; PIECE];
    piece == ZEROS
}
