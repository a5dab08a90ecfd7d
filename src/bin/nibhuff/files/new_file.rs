//! An output that is a file of its own: it gets its permissions and dates, and then its final name.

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
    /// The file whose permissions it gets: its source, or else the one that it replaces.
    permissions_from: Option<Metadata>,
    times: FileTimes,
}

impl NewFile {
    /// Creates a temporary file that `commit` will rename to `path`. It gets the permissions and dates
    /// of `source`. Without a source, it gets the permissions of `old`, the file that is at `path` now.
    pub fn create(
        path: PathBuf,
        source: Option<&Metadata>,
        old: Option<&Metadata>,
        may_replace: bool,
    ) -> Result<Self, Failure> {
        let mut times = FileTimes::new();
        if let Some(source) = source {
            times = source.accessed().map_or(times, |time| times.set_accessed(time));
            times = source.modified().map_or(times, |time| times.set_modified(time));
        }
        let permissions_from = source.or(old).cloned();
        let temporary = Temporary::beside(&path, permissions_from.is_some())
            .map_err(|error| failure(&path, error))?;
        Ok(Self { temporary, path, may_replace, permissions_from, times })
    }

    pub fn file(&self) -> &File {
        self.temporary.file()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Sets the permissions and dates, after the last write. Some file systems have none, and the data is
    /// worth having all the same, so a failure is only a note.
    pub fn copy_metadata(&self) -> Option<String> {
        let dated = self.file().set_times(self.times);
        let permitted = self
            .permissions_from
            .as_ref()
            .map_or(Ok(()), |source| platform::copy_permissions(source, self.file()));
        let error = permitted.and(dated).err()?;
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

/// The directory of `path`, for a message. The current one is spelt out, since `.` is easily missed.
pub fn directory_name(path: &Path) -> Escaped<PathBuf> {
    let directory = directory_of(path);
    let full_name = (directory == Path::new(".")).then(|| path::absolute(directory).ok()).flatten();
    Escaped(full_name.unwrap_or_else(|| directory.to_owned()))
}
