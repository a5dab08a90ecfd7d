//! Calls that only Linux has. Each caller falls back on a portable way.

use std::fs::File;
use std::os::unix::fs::MetadataExt;

use nix::sys::statfs::{self, FsType};

/// `syncfs` also waits for other programs' data, so it pays only in place of many calls of `fsync`.
const MIN_FILES_FOR_SYNCFS: usize = 32;

/// Where `syncfs` is as good as `fsync`. Through FUSE or an overlay it may do less, or hide an error.
const LOCAL: [FsType; 5] = [
    statfs::EXT4_SUPER_MAGIC,
    FsType(0x5846_5342), // XFS, which `nix` does not name for every C library.
    statfs::BTRFS_SUPER_MAGIC,
    statfs::F2FS_SUPER_MAGIC,
    statfs::TMPFS_MAGIC,
];

/// Tries to put all `files` on the disk with one call, and returns whether they surely are.
pub fn sync_together(files: &[&File]) -> bool {
    let device = |file: &File| file.metadata().ok().map(|file| file.dev());
    files.len() >= MIN_FILES_FOR_SYNCFS
        && statfs::fstatfs(files[0]).is_ok_and(|system| LOCAL.contains(&system.filesystem_type()))
        && device(files[0]).is_some_and(|first| files.iter().all(|file| device(file) == Some(first)))
        && does_syncfs_report_errors()
        // It reports the errors since its file was opened, and the first file has been open longest.
        && nix::unistd::syncfs(files[0]).is_ok()
}

fn does_syncfs_report_errors() -> bool {
    let Ok(system) = nix::sys::utsname::uname() else { return false };
    let release = system.release().to_string_lossy();
    let version: Vec<u32> = release.split(['.', '-']).map_while(|part| part.parse().ok()).collect();
    version >= vec![5, 8]
}

/// Renames in one step, unless `to` exists.
#[cfg(target_env = "gnu")]
pub fn rename_if_free(from: &std::path::Path, to: &std::path::Path) -> std::io::Result<()> {
    use nix::fcntl::{AT_FDCWD, RenameFlags, renameat2};
    Ok(renameat2(AT_FDCWD, from, AT_FDCWD, to, RenameFlags::RENAME_NOREPLACE)?)
}
