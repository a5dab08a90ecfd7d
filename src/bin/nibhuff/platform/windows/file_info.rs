//! A file's kind and identity, from its handle.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::path::{self, Component, Path, Prefix};

use super::FILE_FLAG_OPEN_REPARSE_POINT;
use crate::platform::{FileInfo, Kind};

/// Lets a directory be opened.
const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;

/// The volume, the file's index on it, and its time of creation. The time is for the shares on which all
/// files have one index.
pub type Identity = (u64, u64, Option<u64>);

impl FileInfo {
    const DEVICE: Self = Self { kind: Kind::TwoWay, identity: None };

    pub fn of(file: &File) -> io::Result<Self> {
        // The calls below fail for a console and for `NUL`, and take a pipe for a regular file.
        if !winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk()) {
            return Ok(Self::DEVICE);
        }
        let (Ok(metadata), Ok(info)) = (file.metadata(), winapi_util::file::information(file))
        else {
            // A whole disk, or under Wine a file that a Unix shell has opened.
            return Ok(Self { kind: Kind::Other, identity: None });
        };
        let identity = (info.volume_serial_number(), info.file_index(), info.creation_time());
        Ok(Self { kind: Kind::of(metadata), identity: Some(identity) })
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
