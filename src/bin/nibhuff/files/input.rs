//! Where data comes from: a file or standard input, and a count of what has been read from it.

use std::fmt;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::blocking::Blocking;
use crate::escape::Escaped;
use crate::failure::{Failure, STANDARD_INPUT};
use crate::platform::{self, FileInfo};

pub enum Source {
    StandardInput,
    Path(PathBuf),
}

impl Source {
    pub fn path(&self) -> Option<&Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    pub fn info(&self) -> io::Result<FileInfo> {
        self.path().map_or_else(|| FileInfo::of(&platform::as_file(io::stdin())?), FileInfo::at)
    }

    /// The bytes to read, unless that is unknown, as for a pipe.
    pub fn size(&self) -> Option<u64> {
        self.info().map_or(Some(0), |info| info.regular().map(|file| file.len()))
    }

    pub fn open(&self) -> Result<Input, Failure> {
        let file = self.path().map_or_else(|| platform::as_file(io::stdin()), File::open);
        let opened = file.and_then(|file| Ok((FileInfo::of(&file)?, file)));
        let is_directory = match &opened {
            Ok((info, _)) => info.is_directory(),
            // Windows refuses to open a directory.
            Err(_) => self.path().is_some_and(Path::is_dir),
        };
        if is_directory {
            let what =
                "is a directory; use -r for the files in it, or `tar -I nibhuff` for an archive";
            return Err(Failure::new(self, what));
        }
        let (info, file) = opened.map_err(|error| Failure::io(self, error))?;
        Ok(Input(Arc::new(Opened { file, info, reading: Mutex::default() })))
    }

    /// As [`Source::open`], but refuses a terminal, since nobody types compressed data.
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

/// An open source. Clones share it, so one thread can read while another asks how far it has got.
#[derive(Clone)]
pub struct Input(Arc<Opened>);

struct Opened {
    file: File,
    info: FileInfo,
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
    /// The file's metadata, as it was before the first read.
    pub fn info(&self) -> &FileInfo {
        &self.0.info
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
        let count = Blocking(&self.0.file).read(out)?;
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
        // Some devices claim to seek, and do not.
        if !self.info().is_regular() {
            return Err(io::ErrorKind::NotSeekable.into());
        }
        let (before, after) = (file.stream_position()?, file.seek(to)?);
        let mut reading = self.lock();
        reading.position = reading.position.wrapping_add(after.wrapping_sub(before));
        reading.zeros_from = reading.position;
        Ok(after)
    }
}
