//! Where data comes from: a file or standard input, opened, counted as it is read, and perhaps removed.

use std::fmt;
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::escape::Escaped;
use crate::failure::{Failure, STANDARD_INPUT, without_number};
use crate::platform;

pub enum Source {
    StandardInput,
    Path(PathBuf),
}

impl Source {
    pub fn path(&self) -> Option<&Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    /// The bytes to read, unless that is unknown, as for a pipe.
    pub fn size(&self) -> Option<u64> {
        let metadata = match self {
            Self::StandardInput => platform::as_file(io::stdin()).and_then(|file| file.metadata()),
            Self::Path(path) => path.metadata(),
        };
        metadata.map_or(Some(0), |metadata| metadata.is_file().then_some(metadata.len()))
    }

    pub fn open(&self) -> Result<Input, Failure> {
        let file = self.path().map_or_else(|| platform::as_file(io::stdin()), File::open);
        let file = file.map_err(|error| Failure::io(self, error))?;
        let metadata = file.metadata().map_err(|error| Failure::io(self, error))?;
        if metadata.is_dir() {
            return Err(Failure::new(self, "is a directory; use -r for the files in it"));
        }
        Ok(Input { file, metadata, position: Position::default() })
    }

    /// As [`Source::open`], for compressed data, which nobody means to type.
    pub fn open_compressed(&self) -> Result<Input, Failure> {
        let input = self.open()?;
        if input.is_terminal() {
            return Err(Failure::new(self, "is a terminal; name a file, or pipe one in"));
        }
        Ok(input)
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::StandardInput => f.pad(STANDARD_INPUT),
            Self::Path(path) => Escaped(path).fmt(f),
        }
    }
}

pub struct Input {
    file: File,
    /// As it was before the first read.
    pub metadata: Metadata,
    pub position: Position,
}

impl Input {
    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }
}

/// How far an input has been read, perhaps by another thread.
#[derive(Clone, Default)]
pub struct Position(Arc<AtomicU64>);

impl Position {
    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

impl Read for Input {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(out)?;
        self.position.0.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        // Some devices claim to seek, and do not.
        if !self.metadata.is_file() || platform::is_pipe(&self.file) {
            return Err(io::ErrorKind::NotSeekable.into());
        }
        self.file.seek(to)
    }
}

/// Removes the file at `path`, unless it is no longer the one that was read, or holds data that was not.
pub fn remove(path: &Path, as_opened: &Metadata) -> Result<(), Failure> {
    let fail = |what: &str| Failure::new(Escaped(path), format_args!("not removed: {what}"));
    let now = path.symlink_metadata().map_err(|error| fail(&without_number(&error)))?;
    let is_unchanged = platform::is_same_file((Some(path), as_opened), (Some(path), &now))
        && (now.len(), now.modified().ok()) == (as_opened.len(), as_opened.modified().ok());
    if !is_unchanged {
        return Err(fail("it changed while it was read, so the output may be out of date"));
    }
    fs::remove_file(path).map_err(|error| fail(&without_number(&error)))
}
