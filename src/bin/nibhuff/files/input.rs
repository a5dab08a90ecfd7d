//! Where data comes from: a file or standard input, opened, and watched as it is read.

use std::fmt;
use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::escape::Escaped;
use crate::failure::{Failure, STANDARD_INPUT};
use crate::patient::Patient;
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
            let what =
                "is a directory; use -r for the files in it, or `tar -I nibhuff` for an archive";
            return Err(Failure::new(self, what));
        }
        Ok(Input(Arc::new(Opened { file, metadata, reading: Mutex::default() })))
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

/// An open source. Clones share it, so one can be given to the thread that reads, and one kept to ask.
#[derive(Clone)]
pub struct Input(Arc<Opened>);

struct Opened {
    file: File,
    metadata: Metadata,
    reading: Mutex<Reading>,
}

/// What has been read so far. Positions count from where the file stood when it was opened.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    pub count: u64,
    pub position: u64,
    /// All bytes from here up to `position` have been read, and are zeros.
    pub zeros_from: u64,
}

impl Input {
    /// As it was before the first read.
    pub fn metadata(&self) -> &Metadata {
        &self.0.metadata
    }

    pub fn is_terminal(&self) -> bool {
        self.0.file.is_terminal()
    }

    pub fn reading(&self) -> Reading {
        *self.lock()
    }

    fn lock(&self) -> MutexGuard<'_, Reading> {
        self.0.reading.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Read for Input {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = Patient(&self.0.file).read(out)?;
        let mut reading = self.lock();
        if let Some(last) = last_not_zero(&out[..count]) {
            reading.zeros_from = reading.position + last as u64 + 1;
        }
        reading.position += count as u64;
        reading.count += count as u64;
        Ok(count)
    }
}

/// `bytes.iter().rposition(|&byte| byte != 0)`, but long runs of zeros pass at the speed of `memcmp`.
fn last_not_zero(bytes: &[u8]) -> Option<usize> {
    const STEP: usize = 256;
    let zeros = STEP * bytes.rchunks(STEP).take_while(|&piece| piece == [0; STEP]).count();
    bytes[..bytes.len() - zeros].iter().rposition(|&byte| byte != 0)
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let mut file = &self.0.file;
        if !platform::can_seek(file, self.metadata()) {
            return Err(io::ErrorKind::NotSeekable.into());
        }
        let (before, after) = (file.stream_position()?, file.seek(to)?);
        let mut reading = self.lock();
        reading.position = reading.position.wrapping_add(after.wrapping_sub(before));
        reading.zeros_from = reading.position;
        Ok(after)
    }
}
