//! Files and signals on Linux, macOS and their relatives.

use std::ffi::c_int;
use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io;
pub use std::os::fd::AsFd as AsStream;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::resource::{Resource, getrlimit};
use signal_hook::consts::signal::*;

use super::Direction;

/// A standard stream as a file, without the line buffer of `std`.
pub fn as_file(stream: impl AsStream) -> io::Result<File> {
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

/// Some devices claim to seek, and do not.
pub fn can_seek(_file: &File, metadata: &Metadata) -> bool {
    metadata.is_file()
}

/// Waits until a call on `stream` would not block, and returns false if `time` or a signal came first.
pub fn is_ready_within(time: Duration, stream: &impl AsStream, direction: Direction) -> bool {
    let event = match direction {
        Direction::Read => PollFlags::POLLIN,
        Direction::Write => PollFlags::POLLOUT,
    };
    let time = PollTimeout::try_from(time).unwrap_or(PollTimeout::MAX);
    // After any other error, the call itself will tell what is wrong.
    !matches!(poll(&mut [PollFd::new(stream.as_fd(), event)], time), Ok(0) | Err(Errno::EINTR))
}

/// Dropping a `File` would lose the error.
pub fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

pub fn most_open_files() -> usize {
    getrlimit(Resource::RLIMIT_NOFILE)
        .map_or(0, |(limit, _)| limit.try_into().unwrap_or(usize::MAX))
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

/// The file to sync for the names in a directory, if the system has such a thing.
pub fn open_directory(path: &Path) -> io::Result<Option<File>> {
    File::open(path).map(Some)
}

/// Whether a sync failed because the file system has none, and not because data was lost.
pub fn is_unsupported(error: &io::Error) -> bool {
    [Errno::EINVAL, Errno::ENOSYS, Errno::ENOTSUP, Errno::EOPNOTSUPP, Errno::ENOTTY, Errno::EROFS]
        .contains(&Errno::from_raw(error.raw_os_error().unwrap_or(0)))
}

/// Ends the process as gzip's would end. `tar` and shells know that this is no fault of ours.
pub fn end_as_by_broken_pipe() {
    let _ = signal_hook::low_level::emulate_default_handler(SIGPIPE);
}

/// Makes passing `ulimit -f` a failed write like any other, by catching its signal.
pub fn survive_file_size_limit() {
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
}

/// The signals to clean up after. Catching one that is ignored would undo `nohup`, or let Ctrl-C end a
/// script's background job.
pub fn ending_signals() -> Vec<c_int> {
    let all = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGALRM, SIGVTALRM, SIGUSR1, SIGUSR2];
    match ignored_signals() {
        Some(ignored) => {
            all.into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0).collect()
        }
        None => vec![SIGINT, SIGTERM],
    }
}

/// A bit for each signal, from 1 up. Only Linux lets safe code find this out.
fn ignored_signals() -> Option<u128> {
    // The file starts with the program's name, which need not be UTF-8.
    let status = fs::read("/proc/self/status").ok()?;
    let status = String::from_utf8_lossy(&status);
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}

/// No call blocks here, since [`is_ready_within`] goes before it.
pub fn heed_during_blocked_calls(_heed: fn()) {}
