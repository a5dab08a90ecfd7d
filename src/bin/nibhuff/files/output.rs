//! Where data goes: which outputs are refused, which are written in place, and how a new file takes its
//! name, rights and dates.

use std::fs::{File, FileTimes, Metadata, OpenOptions};
use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::progress::Progress;
use super::temporary::{Temporary, directory_of};
use crate::escape::Escaped;
use crate::failure::{Failure, STANDARD_OUTPUT, without_number};
use crate::platform;

const EXISTS: &str = "already exists; use -f to replace it";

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

pub struct NewFile {
    temporary: Temporary,
    path: PathBuf,
    may_replace: bool,
    /// The file whose rights it gets: a regular source, or else the one that it replaces.
    rights: Option<Metadata>,
    times: FileTimes,
}

impl Target {
    /// Opens the output, unless it is one of `inputs`. A new file gets the rights and dates of `model`.
    pub fn open(
        &self,
        inputs: &[(Option<&Path>, &Metadata)],
        model: Option<&Metadata>,
        force: bool,
    ) -> Result<Output, Failure> {
        let failed = |error| Failure::io(self, error);
        let refuse_input = |path, output: &Metadata| {
            let is_input =
                inputs.iter().any(|&input| platform::is_same_file(input, (path, output)));
            if is_input && !platform::is_two_way(output) {
                return Err(Failure::new(self, "is the input too; choose another output"));
            }
            Ok(())
        };
        let (Self::Given(path) | Self::Derived(path)) = self else {
            let file = platform::as_file(io::stdout()).map_err(failed)?;
            file.metadata().map_or(Ok(()), |output| refuse_input(None, &output))?;
            return Ok(Output::Stream(file));
        };

        let is_given = matches!(self, Self::Given(_));
        let entry = match path.symlink_metadata() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            entry => Some(entry.map_err(failed)?),
        };
        let is_link = entry.as_ref().is_some_and(Metadata::is_symlink);
        let mut old = if is_link { path.metadata().ok() } else { entry.clone() };
        old.as_ref().map_or(Ok(()), |old| refuse_input(Some(path), old))?;
        old.take_if(|_| is_link && !is_given);

        match &old {
            Some(old) if old.is_dir() => {
                Err(Failure::new(self, "is a directory; name a file with -o"))
            }
            // Such as /dev/stdout, when that has been sent to a file.
            Some(old) if is_link && is_standard_output(path, old) => {
                Self::StandardOutput.open(inputs, model, force)
            }
            Some(old) if !old.is_file() && is_given => {
                OpenOptions::new().write(true).open(path).map(Output::Stream).map_err(failed)
            }
            Some(old) if !old.is_file() => {
                Err(Failure::new(self, "is not a regular file; to write to it, name it with -o"))
            }
            _ if entry.is_some() && !force => Err(Failure::new(self, EXISTS)),
            _ => {
                let path =
                    if is_link && old.is_some() { path.canonicalize() } else { Ok(path.clone()) };
                let new = path.and_then(|path| NewFile::create(path, model, old, force));
                Ok(Output::New(Box::new(new.map_err(failed)?)))
            }
        }
    }
}

fn is_standard_output(path: &Path, file: &Metadata) -> bool {
    let ours = platform::as_file(io::stdout()).and_then(|stdout| stdout.metadata());
    ours.is_ok_and(|ours| platform::is_same_file((None, &ours), (Some(path), file)))
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::StandardOutput => f.pad(STANDARD_OUTPUT),
            Self::Given(path) | Self::Derived(path) => Escaped(path).fmt(f),
        }
    }
}

impl Output {
    pub fn file(&self) -> &File {
        match self {
            Self::Stream(file) => file,
            Self::New(new) => new.temporary.file(),
        }
    }
}

impl NewFile {
    fn create(
        path: PathBuf,
        model: Option<&Metadata>,
        old: Option<Metadata>,
        may_replace: bool,
    ) -> io::Result<Self> {
        let mut times = FileTimes::new();
        if let Some(input) = model {
            times = input.accessed().map_or(times, |time| times.set_accessed(time));
            times = input.modified().map_or(times, |time| times.set_modified(time));
        }
        let rights = model.cloned().or(old);
        let temporary = Temporary::beside(&path, rights.is_some())?;
        Ok(Self { temporary, path, may_replace, rights, times })
    }

    /// Gives the whole file its name. If `is_durable`, both are on the disk when this returns.
    pub fn commit(self, is_durable: bool, progress: &Progress) -> Result<(), Failure> {
        let (file, name) = (self.temporary.file(), Escaped(&self.path));
        let failed = |error: io::Error| match error.kind() {
            io::ErrorKind::AlreadyExists => Failure::new(&name, EXISTS),
            _ => Failure::io(&name, error),
        };
        // Some file systems have no modes, and the data is worth having all the same.
        let dated = file.set_times(self.times);
        let entitled = self.rights.map_or(Ok(()), |model| platform::copy_rights(&model, file));
        if let Err(error) = entitled.and(dated) {
            progress.note(&name, format!("mode or date not kept: {}", without_number(&error)));
        }

        if is_durable {
            file.sync_all().map_err(failed)?;
        }
        self.temporary.rename(&self.path, self.may_replace).map_err(failed)?;
        if is_durable {
            platform::sync_directory(directory_of(&self.path)).map_err(failed)?;
        }
        Ok(())
    }
}
