//! The files of one command: finding them, and going on to the next after one fails.

use std::io;
use std::path::Path;

use walkdir::{DirEntry, WalkDir};

use super::flags::Inputs;
use super::input::Source;
use super::naming::has_extension;
use super::progress::Progress;
use crate::escape::Escaped;
use crate::failure::Failure;

/// Which of the files in a directory a command is for.
#[derive(Clone, Copy)]
pub enum Wanted {
    Compressed,
    Uncompressed,
}

/// All files are found before any is written, so that no output is taken for an input.
pub struct Batch {
    entries: Vec<Entry>,
    is_quiet: bool,
}

enum Entry {
    /// With its size, if it is a regular file.
    Take(Source, Option<u64>),
    Skip(Source, &'static str),
    Unreadable(Failure),
}

impl Batch {
    pub fn gather(inputs: &Inputs, wanted: Wanted) -> Self {
        let mut entries = Vec::new();
        for path in &inputs.files {
            if path.as_os_str() == "-" {
                entries.push(Entry::take(Source::StandardInput));
            } else if inputs.recursive && path.is_dir() {
                entries.extend(walk(path, wanted));
            } else {
                entries.push(Entry::take(Source::Path(path.clone())));
            }
        }
        if inputs.files.is_empty() {
            entries.push(Entry::take(Source::StandardInput));
        }
        Self { entries, is_quiet: inputs.quiet }
    }

    /// A progress bar for all the files.
    pub fn progress(&self) -> Progress {
        let total = self.entries.iter().try_fold(0u64, |sum, entry| sum.checked_add(entry.size()?));
        Progress::new(total, self.is_quiet)
    }

    /// Calls `work` for each file, and reports its failures. Only a broken pipe ends the batch early.
    pub fn run(
        self,
        progress: &Progress,
        mut work: impl FnMut(&Source) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        for entry in self.entries {
            let result = match entry {
                Entry::Take(source, size) => progress.with_file(&source, size, || work(&source)),
                Entry::Skip(source, reason) => {
                    progress.note(source, format_args!("{reason}; skipped"));
                    Ok(())
                }
                Entry::Unreadable(failure) => Err(failure),
            };
            match result {
                Ok(()) => {}
                Err(Failure::BrokenPipe) => return Err(Failure::BrokenPipe),
                Err(failure) => progress.fail(&failure),
            }
        }
        Ok(())
    }
}

impl Entry {
    fn take(source: Source) -> Self {
        let size = source.size();
        Self::Take(source, size)
    }

    fn size(&self) -> Option<u64> {
        if let Self::Take(_, size) = self { *size } else { Some(0) }
    }
}

fn walk(root: &Path, wanted: Wanted) -> impl Iterator<Item = Entry> {
    WalkDir::new(root).min_depth(1).sort_by_file_name().into_iter().filter_map(move |found| {
        match found {
            Ok(found) if found.file_type().is_dir() => None,
            Ok(found) => Some(match reason_to_skip(&found, wanted) {
                Some(reason) => Entry::Skip(Source::Path(found.into_path()), reason),
                None => Entry::take(Source::Path(found.into_path())),
            }),
            Err(error) => {
                let path = error.path().unwrap_or(root).to_owned();
                let error = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                Some(Entry::Unreadable(Failure::io(Escaped(path), error)))
            }
        }
    })
}

fn reason_to_skip(found: &DirEntry, wanted: Wanted) -> Option<&'static str> {
    match (wanted, has_extension(found.path())) {
        _ if found.file_type().is_symlink() => Some("is a symbolic link"),
        _ if !found.file_type().is_file() => Some("is not a regular file"),
        (Wanted::Uncompressed, true) => Some("already ends in .nh"),
        (Wanted::Compressed, false) => Some("does not end in .nh"),
        _ => None,
    }
}
