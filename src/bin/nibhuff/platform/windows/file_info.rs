//! A file's kind and identity, from its handle.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::path::{self, Component, Path, Prefix};

use fs_id::FileID;

use super::FILE_FLAG_OPEN_REPARSE_POINT;
use crate::platform::{FileInfo, Kind};

/// Lets a directory be opened.
const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;

#[derive(Clone)]
pub struct Identity {
    /// 0 if it is not known, as for a file that a Unix shell has opened for Wine.
    volume: u64,
    index: u128,
    /// Only beside an index of 64 bits, since some shares give all files the same one.
    created: Option<u64>,
}

impl Identity {
    /// ReFS needs all 128 bits of the index. FAT and some shares answer only the older call, with 64.
    fn of(file: &File) -> Option<Self> {
        if let Ok(id) = FileID::new(file) {
            return Some(Self {
                volume: id.storage_id(),
                index: id.internal_file_id(),
                created: None,
            });
        }
        let info = winapi_util::file::information(file).ok()?;
        let (volume, index) = (info.volume_serial_number(), info.file_index().into());
        Some(Self { volume, index, created: info.creation_time() })
    }
}

impl PartialEq for Identity {
    fn eq(&self, other: &Self) -> bool {
        let may_share_volume = self.volume == other.volume || self.volume == 0 || other.volume == 0;
        may_share_volume && (self.index, self.created) == (other.index, other.created)
    }
}

impl FileInfo {
    const DEVICE: Self = Self { kind: Kind::TwoWay, identity: None };

    pub fn of(file: &File) -> io::Result<Self> {
        // The calls below fail for a console and for `NUL`, and take a pipe for a regular file.
        if !winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk()) {
            return Ok(Self::DEVICE);
        }
        // A whole disk has no metadata, nor has a file that a Unix shell has opened for Wine.
        Ok(Self {
            kind: file.metadata().map_or(Kind::Other, Kind::of),
            identity: Identity::of(file),
        })
    }

    pub fn at(path: &Path) -> io::Result<Self> {
        Self::opened_with(0, path)
    }

    pub fn of_entry(path: &Path) -> io::Result<Self> {
        Self::opened_with(FILE_FLAG_OPEN_REPARSE_POINT, path)
    }

    fn opened_with(flags: u32, path: &Path) -> io::Result<Self> {
        if names_a_device(path) {
            return Ok(Self::DEVICE);
        }
        // Asking for no access works even if another program has locked the file.
        let mut options = OpenOptions::new();
        Self::of(
            &options.access_mode(0).custom_flags(flags | FILE_FLAG_BACKUP_SEMANTICS).open(path)?,
        )
    }
}

/// Whether `path` is like `NUL`, `CON` or `\\.\pipe\name`. A console cannot be opened without access,
/// and opening a named pipe would use up its connection.
fn names_a_device(path: &Path) -> bool {
    let Ok(path) = path::absolute(path) else { return false };
    let mut components = path.components().filter(|&component| component != Component::RootDir);
    let Some(Component::Prefix(prefix)) = components.next() else { return false };
    let Prefix::DeviceNS(device) = prefix.kind() else { return false };
    device.eq_ignore_ascii_case("pipe") || components.next().is_none()
}
