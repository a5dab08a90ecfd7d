//! Where data goes: which outputs are refused, which are written in place, and which get a new file.

use std::fs::{File, Metadata};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::holes::SparseWriter;
use super::new_file::{EXISTS, NewFile};
use super::progress::Progress;
use crate::escape::Escaped;
use crate::failure::{Failure, STANDARD_OUTPUT};
use crate::platform::{self, FileInfo, Kind};

pub enum Target {
    StandardOutput,
    /// A path that the user gave. It may name a device or a FIFO, and a link is followed.
    Given(PathBuf),
    /// A path made from the source's name. The user has not named what is there, which may be a link or
    /// a device, so it is never written to.
    Derived(PathBuf),
}

pub enum Output {
    /// Standard output, a device or a FIFO: written to, and otherwise left alone.
    Stream(File),
    New(Box<NewFile>),
}

impl Target {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::StandardOutput => None,
            Self::Given(path) | Self::Derived(path) => Some(path),
        }
    }

    /// Opens the output, unless it is one of `inputs`. A new file gets the permissions and dates of `source`.
    pub fn open(
        &self,
        inputs: &[&FileInfo],
        source: Option<&Metadata>,
        force: bool,
    ) -> Result<Output, Failure> {
        let failed = |error| Failure::io(self, error);
        let refuse = |what| Err(Failure::new(self, what));
        let is_input = |output: &FileInfo| {
            !matches!(output.kind, Kind::TwoWay)
                && inputs.iter().any(|input| input.is_same_as(output))
        };
        let Some(path) = self.path() else {
            let file = platform::as_file(io::stdout()).map_err(failed)?;
            if FileInfo::of(&file).is_ok_and(|output| is_input(&output)) {
                return refuse(IS_INPUT);
            }
            return Ok(Output::Stream(file));
        };

        let is_given = matches!(self, Self::Given(_));
        let entry = match FileInfo::of_entry(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            entry => Some(entry.map_err(failed)?),
        };
        let is_link = entry.as_ref().is_some_and(|entry| matches!(entry.kind, Kind::Link));
        let existing = if is_link { FileInfo::at(path).ok() } else { entry.clone() };
        if existing.as_ref().is_some_and(is_input) {
            return refuse(IS_INPUT);
        }
        // A link with a derived name is itself replaced, and what it leads to does not matter.
        let old = existing.filter(|_| is_given || !is_link);

        match &old {
            Some(old) if old.is_directory() => refuse("is a directory; name a file with -o"),
            // The path is a link to standard output, such as /dev/stdout, which may be redirected to a
            // file.
            Some(old) if is_link && is_standard_output(old) => {
                Self::StandardOutput.open(inputs, source, force)
            }
            Some(old) if !old.is_regular() && is_given => {
                platform::open_device(path).map(Output::Stream).map_err(failed)
            }
            Some(old) if !old.is_regular() => {
                refuse("is not a regular file; to write to it, name it with -o")
            }
            _ if entry.is_some() && !force => refuse(EXISTS),
            _ => {
                let path = if old.is_some() { follow_links(path) } else { path.to_owned() };
                let old = old.as_ref().and_then(FileInfo::regular);
                NewFile::create(path, source, old, force).map(|new| Output::New(Box::new(new)))
            }
        }
    }
}

const IS_INPUT: &str = "is the input too; choose another output";

fn is_standard_output(file: &FileInfo) -> bool {
    let ours = platform::as_file(io::stdout()).and_then(|stdout| FileInfo::of(&stdout));
    ours.is_ok_and(|ours| ours.is_same_as(file))
}

/// Where the links from `path` end. Unlike `canonicalize`, this needs no permission to search the
/// directories above the current one.
fn follow_links(path: &Path) -> PathBuf {
    /// More than any system follows. It ends a loop of links that was made after the system checked.
    const MAX_LINKS: usize = 64;
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(next) = path.read_link() else { break };
        path.pop();
        path.push(next);
    }
    path
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path() {
            Some(path) => Escaped(path).fmt(f),
            None => f.pad(STANDARD_OUTPUT),
        }
    }
}

impl Output {
    pub fn file(&self) -> &File {
        match self {
            Self::Stream(file) => file,
            Self::New(new) => new.file(),
        }
    }

    pub fn writer(&self) -> Box<dyn Write + '_> {
        match self {
            Self::Stream(file) => match platform::console_writer(file) {
                Some(console) => console,
                None => Box::new(SparseWriter::new(file, true)),
            },
            Self::New(new) => Box::new(SparseWriter::new(new.file(), false)),
        }
    }

    /// Ends the output that was opened for `target`, once all of it is written.
    pub fn finish(self, target: &Target, progress: &Progress) -> Result<(), Failure> {
        match self {
            Self::Stream(file) => platform::close(file).map_err(|error| Failure::io(target, error)),
            Self::New(new) => {
                new.copy_metadata().inspect(|what| progress.note(target, what));
                new.commit()
            }
        }
    }
}
