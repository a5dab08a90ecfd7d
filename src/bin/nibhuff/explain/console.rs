//! The input of an explaining command, which is a file or standard input, and its output.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use super::counts::{self, MAX_BYTES};
use crate::escape::Escaped;
use crate::failure::Failure;

pub struct Input {
    name: String,
    /// The file's size, or 0 if that is not known.
    size: u64,
    pub reader: Box<dyn Read>,
}

impl Input {
    /// No path, or `-`, is standard input.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            let reader = Box::new(io::stdin().lock());
            return Ok(Self { name: "standard input".into(), size: 0, reader });
        };
        let name = Escaped(path).to_string();
        let file = File::open(path).map_err(|error| Failure::io(&name, error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        Ok(Self { name, size, reader: Box::new(file) })
    }

    /// All of an input that a person wrote, and which is therefore not huge.
    pub fn read_all(&mut self) -> Result<Vec<u8>, Failure> {
        let limit = MAX_BYTES as u64;
        let mut bytes = Vec::new();
        if self.size <= limit {
            let read = self.reader.by_ref().take(limit + 1).read_to_end(&mut bytes);
            if read.map_err(|error| self.failure(error))? <= MAX_BYTES {
                return Ok(bytes);
            }
        }
        Err(self.failure(counts::Error::TooLarge))
    }

    pub fn failure(&self, what: impl Display) -> Failure {
        Failure::new(&self.name, what)
    }

    pub fn note(&self, what: impl Display) {
        // The result does not depend on whether anybody reads the note.
        let _ = writeln!(io::stderr(), "nibhuff: {}: note: {what}", self.name);
    }
}

/// Runs `write` on standard output, and flushes.
pub fn print<T>(write: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T, Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let written = write(&mut out).and_then(|result| out.flush().map(|()| result));
    written.map_err(|error| Failure::io("standard output", error))
}
