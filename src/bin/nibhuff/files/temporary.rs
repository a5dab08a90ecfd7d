//! A temporary file. Unless it has been renamed, it is removed when it is dropped, or when a signal ends the process.
//!
//! Its path stays relative if the user's is. The `tempfile` crate makes it absolute, which fails where a
//! directory above the current one may not be searched.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::{platform, signals};

pub struct Temporary {
    file: File,
    name: Name,
}

/// Removes the file when it is dropped, unless the path has been taken out.
struct Name(Option<PathBuf>);

impl Temporary {
    /// A new file in the directory of `target`, from where renaming is atomic.
    pub fn beside(target: &Path, is_private: bool) -> io::Result<Self> {
        let create = |attempt: u32| {
            let random = RandomState::new().hash_one(attempt) as u32;
            let path = directory_of(target).join(format!(".nibhuff-{random:08x}"));
            let file = signals::start_file(&path, || platform::create_new(&path, is_private))?;
            Ok(Self { file, name: Name(Some(path)) })
        };
        let mut attempts = (0..100).map(create);
        attempts.find(|result| !is_taken(result)).unwrap_or(Err(ErrorKind::AlreadyExists.into()))
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn rename(self, to: &Path, may_replace: bool) -> io::Result<()> {
        let Self { file, mut name } = self;
        // A network file system may report a full quota only now.
        platform::close(file)?;
        if let Some(from) = &name.0 {
            let rename = || {
                if may_replace { platform::rename_over(from, to) } else { rename_to_new(from, to) }
            };
            signals::end_file(from, rename)?;
        }
        name.0 = None;
        Ok(())
    }
}

impl Drop for Name {
    fn drop(&mut self) {
        if let Some(path) = &self.0 {
            // The failure that led here is the one to report, so a failure to remove the file is ignored.
            let _ = signals::end_file(path, || platform::remove_file(path).or(Ok(())));
        }
    }
}

pub fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Renames unless `to` exists, in the safest way that the file system has.
fn rename_to_new(from: &Path, to: &Path) -> io::Result<()> {
    let renamed = platform::rename_if_free(from, to);
    if renamed.is_ok() || is_taken(&renamed) {
        return renamed;
    }
    match fs::hard_link(from, to) {
        // The output is whole, even if its first name cannot be removed.
        Ok(()) => platform::remove_file(from).or(Ok(())),
        // Some FUSE mounts have no hard links either. There, a file that appears between these two calls is replaced.
        Err(_) => match to.symlink_metadata() {
            Ok(_) => Err(ErrorKind::AlreadyExists.into()),
            Err(error) if error.kind() == ErrorKind::NotFound => fs::rename(from, to),
            Err(error) => Err(error),
        },
    }
}

fn is_taken<T>(result: &io::Result<T>) -> bool {
    result.as_ref().is_err_and(|error| error.kind() == ErrorKind::AlreadyExists)
}
