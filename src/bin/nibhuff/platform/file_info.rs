//! What the command needs to know about a file. `Metadata` alone will not do: on Windows it has no
//! identity, and cannot be had for a console, a pipe or `NUL`.

use std::fs::Metadata;

use super::Identity;

/// Each system's module has the constructors: `of` an open file, `at` a path, and `of_entry`, which is as
/// `at` but does not follow a link.
#[derive(Clone)]
pub struct FileInfo {
    pub kind: Kind,
    pub(super) identity: Option<Identity>,
}

#[derive(Clone)]
pub enum Kind {
    Regular(Metadata),
    Directory,
    Link,
    /// What is written to it is not what is read from it: a terminal, a socket or `/dev/null`.
    TwoWay,
    /// A FIFO or a disk.
    Other,
}

impl FileInfo {
    /// The metadata, if this is a regular file.
    pub fn regular(&self) -> Option<&Metadata> {
        if let Kind::Regular(metadata) = &self.kind { Some(metadata) } else { None }
    }

    pub fn is_regular(&self) -> bool {
        self.regular().is_some()
    }

    pub fn is_directory(&self) -> bool {
        matches!(self.kind, Kind::Directory)
    }

    /// Whether both are one file, under whatever names.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.identity.is_some() && self.identity == other.identity
    }
}

impl Kind {
    pub(super) fn of(metadata: Metadata) -> Self {
        match metadata.file_type() {
            kind if kind.is_file() => Self::Regular(metadata),
            kind if kind.is_dir() => Self::Directory,
            kind if kind.is_symlink() => Self::Link,
            _ => Self::Other,
        }
    }
}
