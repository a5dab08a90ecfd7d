//! Where data goes: which outputs are refused, which are written in place, and which get a new file.

use std::fs::{File, Metadata, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::holes::Holes;
use super::new_file::{EXISTS, NewFile};
use super::progress::Progress;
use crate::escape::Escaped;
use crate::failure::{Failure, STANDARD_OUTPUT};
use crate::platform;

pub enum Target {
    StandardOutput,
    /// A path that the user gave. It may name a device or a FIFO, and a link is followed.
    Given(PathBuf),
    /// A path made from the source's name. The user has not vouched for what is there, so it is never
    /// opened.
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

    /// Opens the output, unless it is one of `inputs`. A new file gets the rights and dates of `model`.
    pub fn open(
        &self,
        inputs: &[(Option<&Path>, &Metadata)],
        model: Option<&Metadata>,
        force: bool,
    ) -> Result<Output, Failure> {
        let failed = |error| Failure::io(self, error);
        let refuse = |what| Err(Failure::new(self, what));
        let is_input = |output: &Metadata| {
            !platform::is_two_way(output)
                && inputs.iter().any(|&input| platform::is_same_file(input, (self.path(), output)))
        };
        let Some(path) = self.path() else {
            let file = platform::as_file(io::stdout()).map_err(failed)?;
            if file.metadata().is_ok_and(|output| is_input(&output)) {
                return refuse(IS_INPUT);
            }
            return Ok(Output::Stream(file));
        };

        let is_given = matches!(self, Self::Given(_));
        let entry = match path.symlink_metadata() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            entry => Some(entry.map_err(failed)?),
        };
        let is_link = entry.as_ref().is_some_and(Metadata::is_symlink);
        let behind_entry = if is_link { path.metadata().ok() } else { entry.clone() };
        if behind_entry.as_ref().is_some_and(is_input) {
            return refuse(IS_INPUT);
        }
        // A link with a derived name is itself replaced, and what it leads to does not matter.
        let old = behind_entry.filter(|_| is_given || !is_link);

        match &old {
            Some(old) if old.is_dir() => refuse("is a directory; name a file with -o"),
            // Such as /dev/stdout, when that has been sent to a file.
            Some(old) if is_link && is_standard_output(path, old) => {
                Self::StandardOutput.open(inputs, model, force)
            }
            Some(old) if !old.is_file() && is_given => {
                OpenOptions::new().write(true).open(path).map(Output::Stream).map_err(failed)
            }
            Some(old) if !old.is_file() => {
                refuse("is not a regular file; to write to it, name it with -o")
            }
            _ if entry.is_some() && !force => refuse(EXISTS),
            _ => {
                let path = if old.is_some() { behind_links(path) } else { path.to_owned() };
                NewFile::create(path, model, old, force).map(|new| Output::New(Box::new(new)))
            }
        }
    }
}

const IS_INPUT: &str = "is the input too; choose another output";

fn is_standard_output(path: &Path, file: &Metadata) -> bool {
    let ours = platform::as_file(io::stdout()).and_then(|stdout| stdout.metadata());
    ours.is_ok_and(|ours| platform::is_same_file((None, &ours), (Some(path), file)))
}

/// Where the links from `path` end. Unlike `canonicalize`, this searches no directory above ours.
fn behind_links(path: &Path) -> PathBuf {
    /// More than any system follows, in case a loop has been made since it did.
    const MOST_LINKS: usize = 64;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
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

    pub fn writer(&self) -> impl Write {
        Holes::new(self.file())
    }

    /// Ends the output that was opened for `target`, once all of it is written.
    pub fn finish(self, target: &Target, progress: &Progress) -> Result<(), Failure> {
        match self {
            Self::Stream(file) => platform::close(file).map_err(|error| Failure::io(target, error)),
            Self::New(new) => {
                new.inherit().inspect(|what| progress.note(target, what));
                new.commit()
            }
        }
    }
}
