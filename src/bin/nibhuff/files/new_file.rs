//! An output that is a file of its own: how it takes its rights, its dates and at last its name.

use std::fs::{File, FileTimes, Metadata};
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};

use super::temporary::{Temporary, directory_of};
use crate::escape::Escaped;
use crate::failure::{Failure, without_number};
use crate::platform;

pub const EXISTS: &str = "already exists; use -f to replace it";

pub struct NewFile {
    temporary: Temporary,
    path: PathBuf,
    may_replace: bool,
    /// The file whose rights it gets: its model, or else the one that it replaces.
    rights: Option<Metadata>,
    times: FileTimes,
}

impl NewFile {
    /// A file that will be at `path`, where `old` is now, and will have the rights and dates of `model`.
    pub fn create(
        path: PathBuf,
        model: Option<&Metadata>,
        old: Option<Metadata>,
        may_replace: bool,
    ) -> Result<Self, Failure> {
        let mut times = FileTimes::new();
        if let Some(model) = model {
            times = model.accessed().map_or(times, |time| times.set_accessed(time));
            times = model.modified().map_or(times, |time| times.set_modified(time));
        }
        let rights = model.cloned().or(old);
        let temporary =
            Temporary::beside(&path, rights.is_some()).map_err(|error| failure(&path, error))?;
        Ok(Self { temporary, path, may_replace, rights, times })
    }

    pub fn file(&self) -> &File {
        self.temporary.file()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Sets the rights and dates, after the last write. Some file systems have none, and the data is
    /// worth having all the same, so a failure is only a note.
    pub fn inherit(&self) -> Option<String> {
        let dated = self.file().set_times(self.times);
        let entitled =
            self.rights.as_ref().map_or(Ok(()), |model| platform::copy_rights(model, self.file()));
        let error = entitled.and(dated).err()?;
        Some(format!("mode or date not kept: {}", without_number(&error)))
    }

    /// Closes the file, and gives it its name.
    pub fn commit(self) -> Result<(), Failure> {
        let Self { temporary, path, may_replace, .. } = self;
        temporary.rename(&path, may_replace).map_err(|error| failure(&path, error))
    }
}

/// A failure to create the temporary file for `path`, or to rename it.
fn failure(path: &Path, error: io::Error) -> Failure {
    match error.kind() {
        ErrorKind::AlreadyExists => Failure::new(Escaped(path), EXISTS),
        // The file itself may well be writable, so say what is not.
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            let (directory, why) = (directory_name(path), without_number(&error));
            let advice = "choose another, or write to standard output (-c) and redirect it";
            Failure::new(
                Escaped(path),
                format!("cannot put a new file in the directory {directory}: {why}; {advice}"),
            )
        }
        _ => Failure::io(Escaped(path), error),
    }
}

/// The directory of `path`, for a message, in which a lone dot would be overlooked.
pub fn directory_name(path: &Path) -> Escaped<PathBuf> {
    let directory = directory_of(path);
    let full_name = (directory == Path::new(".")).then(|| path::absolute(directory).ok()).flatten();
    Escaped(full_name.unwrap_or_else(|| directory.to_owned()))
}
