//! `--rm`: a source is removed only when its output, and that output's name, are on the disk.
//!
//! A sync takes far longer than a small file's coding. So files wait here, and take each step together:
//! sync the outputs, give them their names, sync their directories, remove the sources.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::{io, mem};

use super::new_file::{NewFile, directory_name};
use super::progress::Progress;
use super::temporary::directory_of;
use crate::escape::Escaped;
use crate::failure::{Failure, without_number};
use crate::platform::{self, FileInfo};

/// With this many files, or bytes of source, the syncs are a small part of the time. A larger batch would
/// only take more room, since sources and outputs are both on the disk while they wait.
const MAX_FILES: usize = 256;
const MAX_BYTES: u64 = 8 << 20;

/// A source whose output is whole.
pub struct Converted {
    pub source: PathBuf,
    pub as_opened: FileInfo,
    /// The line for `--verbose`.
    pub report: Option<String>,
}

#[derive(Default)]
pub struct Removals {
    waiting: Vec<(Converted, NewFile)>,
    /// The size of their sources.
    bytes: u64,
    /// The names of their sources and outputs. Directories are left out, since one can have many paths.
    source_names: HashSet<OsString>,
    output_names: HashSet<OsString>,
}

impl Removals {
    pub fn add(&mut self, converted: Converted, output: NewFile) {
        self.bytes += converted.as_opened.regular().map_or(0, |file| file.len());
        self.source_names.extend(converted.source.file_name().map(OsString::from));
        self.output_names.extend(output.path().file_name().map(OsString::from));
        self.waiting.push((converted, output));
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Whether a file of `size` bytes may be converted while the others wait. It may not if it could be
    /// one of their outputs, or if its own output could take the name of one of their sources.
    pub fn can_wait_for(
        &self,
        source: Option<&Path>,
        size: Option<u64>,
        output: Option<&Path>,
    ) -> bool {
        let (Some(source), Some(size), Some(output)) = (source, size, output) else { return false };
        // Each waiting output is an open file.
        self.waiting.len() < MAX_FILES.min(platform::max_open_files() / 4)
            && self.bytes.saturating_add(size) <= MAX_BYTES
            && source.file_name().is_none_or(|name| !self.output_names.contains(name))
            && output.file_name().is_none_or(|name| !self.source_names.contains(name))
    }

    /// Syncs and names all waiting outputs, and removes their sources. A file that fails a step skips the rest, and keeps its source.
    pub fn finish_waiting(&mut self, progress: &Progress) {
        let waiting = mem::take(self).waiting;
        let are_synced =
            platform::sync_together(&waiting.iter().map(|(_, new)| new.file()).collect::<Vec<_>>());
        let synced: Vec<_> =
            waiting.iter().map(|(_, new)| sync_unless(are_synced, new.file())).collect();

        let mut named = Vec::new();
        for ((converted, new), synced) in waiting.into_iter().zip(synced) {
            let output = new.path().to_owned();
            match converted.name_output(new, synced, progress) {
                Ok(()) => named.push((converted, output)),
                Err(failure) => progress.fail(&failure),
            }
        }

        let faults =
            sync_directories(named.iter().map(|(_, output)| directory_of(output)).collect());
        for (converted, output) in &named {
            let removed = match faults.get(directory_of(output)) {
                Some(error) => Err(converted.unsynced(
                    output,
                    &format!("its directory {}", directory_name(output)),
                    error,
                )),
                None => converted.remove_source(),
            };
            removed.unwrap_or_else(|failure| progress.fail(&failure));
        }
    }
}

impl Converted {
    fn name_output(
        &self,
        new: NewFile,
        synced: io::Result<()>,
        progress: &Progress,
    ) -> Result<(), Failure> {
        let outcome = match synced {
            Ok(()) => Ok(()),
            // The output is then as good as any that was written without `--rm`.
            Err(error) if platform::is_unsupported(&error) => {
                Err(self.unsynced(new.path(), "it", &error))
            }
            Err(error) => return Err(Failure::io(Escaped(new.path()), error)),
        };
        new.commit()?;
        self.report.iter().for_each(|line| progress.report(line));
        outcome
    }

    /// Removes the source, unless it is no longer the file that was read, or has changed since it was
    /// opened.
    fn remove_source(&self) -> Result<(), Failure> {
        let failed = |error| self.kept(&without_number(&error));
        let now = FileInfo::of_entry(&self.source).map_err(failed)?;
        let size_and_date =
            |info: &FileInfo| info.regular().map(|file| (file.len(), file.modified().ok()));
        let is_unchanged = now.is_same_as(&self.as_opened)
            && size_and_date(&now) == size_and_date(&self.as_opened);
        if !is_unchanged {
            return Err(self.kept("it changed while it was read, so the output may be out of date"));
        }
        platform::remove_file(&self.source).map_err(failed)
    }

    fn unsynced(&self, output: &Path, what: &str, error: &io::Error) -> Failure {
        let (output, why) = (Escaped(output), without_number(error));
        self.kept(&format!("{output} is written and kept, but {what} cannot be synced: {why}"))
    }

    fn kept(&self, reason: &str) -> Failure {
        Failure::new(Escaped(&self.source), format_args!("not removed: {reason}"))
    }
}

/// Syncs the directories, and returns the error of each that could not be synced.
fn sync_directories(paths: BTreeSet<&Path>) -> BTreeMap<&Path, io::Error> {
    let opened: Vec<_> = paths.iter().map(|path| platform::open_directory(path)).collect();
    let are_synced =
        platform::sync_together(&opened.iter().flatten().flatten().collect::<Vec<_>>());
    let sync =
        |directory: Option<File>| directory.map_or(Ok(()), |file| sync_unless(are_synced, &file));
    paths
        .into_iter()
        .zip(opened)
        .filter_map(|(path, opened)| Some((path, opened.and_then(sync).err()?)))
        .collect()
}

fn sync_unless(is_synced: bool, file: &File) -> io::Result<()> {
    if is_synced { Ok(()) } else { platform::sync(file) }
}
