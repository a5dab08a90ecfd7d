//! Files and signals on Linux, macOS and their relatives.

use std::ffi::c_int;
use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;
use std::sync::Arc;

use signal_hook::consts::{SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};

/// A standard stream as a file, without the line buffer of `std`.
pub fn as_file(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Whether two files, each with its path if it has one, are the same.
pub fn is_same_file(a: (Option<&Path>, &Metadata), b: (Option<&Path>, &Metadata)) -> bool {
    (a.1.dev(), a.1.ino()) == (b.1.dev(), b.1.ino())
}

/// Whether what is written is not what is read, as with a terminal, a socket or `/dev/null`.
pub fn is_two_way(file: &Metadata) -> bool {
    file.file_type().is_char_device() || file.file_type().is_socket()
}

pub fn is_pipe(file: &File) -> bool {
    file.metadata().is_ok_and(|file| file.file_type().is_fifo() || file.file_type().is_socket())
}

/// A file to write and read back. A private one is closed to other users.
pub fn create_new(path: &Path, is_private: bool) -> io::Result<File> {
    let mode = if is_private { 0o600 } else { 0o666 };
    OpenOptions::new().read(true).write(true).create_new(true).mode(mode).open(path)
}

/// Gives `file` the owner, group and mode of `model`, as far as that opens it to nobody new.
pub fn copy_rights(model: &Metadata, file: &File) -> io::Result<()> {
    let mut mode = model.mode() & 0o777;
    let has_group = fchown(file, Some(model.uid()), Some(model.gid()))
        .or_else(|_| fchown(file, None, Some(model.gid())))
        .is_ok();
    if !has_group {
        // Other people are in the group now, so it and the rest get only what both had.
        let common = mode & (mode >> 3) & 0o7;
        mode = (mode & 0o700) | (common << 3) | common;
    }
    file.set_permissions(Permissions::from_mode(mode))
}

/// Puts the names in `directory` on the disk, unless its file system has no way to ask for that.
pub fn sync_directory(directory: &Path) -> io::Result<()> {
    File::open(directory)?.sync_all().or_else(|error| match error.kind() {
        io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported => Ok(()),
        _ => Err(error),
    })
}

/// Ends the process as gzip's would end. `tar` and shells know that this is no fault of ours.
pub fn end_as_by_broken_pipe() {
    let _ = signal_hook::low_level::emulate_default_handler(SIGPIPE);
}

/// The signals to clean up after.
pub fn ending_signals() -> Vec<c_int> {
    // Catching a signal that is ignored would undo `nohup`. Only Linux lets safe code find out which are.
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = ignored.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    let is_heeded = |signal: &c_int| ignored.is_some_and(|mask| mask >> (signal - 1) & 1 == 0);
    [SIGHUP, SIGQUIT, SIGXCPU].into_iter().filter(is_heeded).chain([SIGINT, SIGTERM]).collect()
}

/// A function that returns once one of `signals` has come.
pub fn signal_waiter(signals: &[c_int]) -> io::Result<impl FnOnce() + Send + use<>> {
    // While this signal is caught, passing `ulimit -f` is a failed write like any other.
    signal_hook::flag::register(SIGXFSZ, Arc::default())?;
    let mut signals = signal_hook::iterator::Signals::new(signals)?;
    Ok(move || _ = signals.forever().next())
}
