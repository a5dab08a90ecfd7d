//! Files and signals on Linux, macOS and their relatives.

use std::ffi::{OsString, c_int};
use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, Write};
pub use std::os::fd::AsFd as AsStream;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::resource::{Resource, getrlimit};
use signal_hook::consts::signal::*;

use super::{Direction, FileInfo, Kind};

/// A standard stream as a file, without the line buffer of `std`.
pub fn as_file(stream: impl AsStream) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// The device and the inode.
pub(super) type Identity = (u64, u64);

impl FileInfo {
    pub fn of(file: &File) -> io::Result<Self> {
        file.metadata().map(Self::new)
    }

    pub fn at(path: &Path) -> io::Result<Self> {
        path.metadata().map(Self::new)
    }

    pub fn of_entry(path: &Path) -> io::Result<Self> {
        path.symlink_metadata().map(Self::new)
    }

    fn new(metadata: Metadata) -> Self {
        let identity = Some((metadata.dev(), metadata.ino()));
        let is_two_way = metadata.file_type().is_char_device() || metadata.file_type().is_socket();
        Self { identity, kind: if is_two_way { Kind::TwoWay } else { Kind::of(metadata) } }
    }
}

/// The shell has already expanded any wildcards.
pub fn expand_wildcards(arguments: Vec<OsString>, _: fn() -> clap::Command) -> Vec<OsString> {
    arguments
}

/// Opens a device or a FIFO for writing.
pub fn open_device(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).open(path)
}

/// A writer to use in place of `file`, if that is a terminal that cannot take UTF-8 as bytes.
pub fn console_writer(_file: &File) -> Option<Box<dyn Write>> {
    None
}

pub fn is_pipe(file: &File) -> bool {
    file.metadata().is_ok_and(|file| file.file_type().is_fifo() || file.file_type().is_socket())
}

/// Whether bytes that are skipped in `file` take no room. In append mode a seek has no effect on writes,
/// and lengthening the file could cut off what another process has just added.
pub fn can_have_holes(file: &File) -> bool {
    let flags = fcntl(file, FcntlArg::F_GETFL).map(OFlag::from_bits_retain);
    file.metadata().is_ok_and(|file| file.is_file())
        && flags.is_ok_and(|flags| !flags.contains(OFlag::O_APPEND))
}

/// Waits until a call on `stream` would not block, and returns false if `time` or a signal came first.
pub fn is_ready_within(time: Duration, stream: &impl AsStream, direction: Direction) -> bool {
    let event = match direction {
        Direction::Read => PollFlags::POLLIN,
        Direction::Write => PollFlags::POLLOUT,
    };
    let time = PollTimeout::try_from(time).unwrap_or(PollTimeout::MAX);
    // After any other error, the call itself will report what is wrong.
    !matches!(poll(&mut [PollFd::new(stream.as_fd(), event)], time), Ok(0) | Err(Errno::EINTR))
}

/// Dropping a `File` would lose the error.
pub fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

pub fn max_open_files() -> usize {
    getrlimit(Resource::RLIMIT_NOFILE)
        .map_or(0, |(limit, _)| limit.try_into().unwrap_or(usize::MAX))
}

/// A file to write and read back. A private one is closed to other users.
pub fn create_new(path: &Path, is_private: bool) -> io::Result<File> {
    let mode = if is_private { 0o600 } else { 0o666 };
    OpenOptions::new().read(true).write(true).create_new(true).mode(mode).open(path)
}

/// Gives `file` the owner, group and mode of `source`, as far as that gives nobody new access.
pub fn copy_permissions(source: &Metadata, file: &File) -> io::Result<()> {
    let mut mode = source.mode() & 0o777;
    let has_group = fchown(file, Some(source.uid()), Some(source.gid()))
        .or_else(|_| fchown(file, None, Some(source.gid())))
        .is_ok();
    if !has_group {
        // The file's group is another one now, so group and others get only the bits that both had.
        let common = mode & (mode >> 3) & 0o7;
        mode = (mode & 0o700) | (common << 3) | common;
    }
    file.set_permissions(Permissions::from_mode(mode))
}

pub fn remove_file(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

/// Renames, and replaces `to` if it exists.
pub fn rename_over(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

/// Puts `file` on the disk. On macOS `sync_all` asks for `F_FULLFSYNC`, which SMB shares and some other
/// file systems lack although they have `fsync`.
pub fn sync(file: &File) -> io::Result<()> {
    let lacks_full_sync = [Errno::ENOTSUP, Errno::EOPNOTSUPP, Errno::ENOTTY];
    match file.sync_all() {
        Err(error) if lacks_full_sync.contains(&errno(&error)) => Ok(nix::unistd::fsync(file)?),
        result => result,
    }
}

/// The file to sync for the names in a directory, if the system has such a thing.
pub fn open_directory(path: &Path) -> io::Result<Option<File>> {
    File::open(path).map(Some)
}

/// Whether a sync failed because the file system has none, and not because data was lost.
pub fn is_unsupported(error: &io::Error) -> bool {
    [Errno::EINVAL, Errno::ENOSYS, Errno::ENOTSUP, Errno::EOPNOTSUPP, Errno::ENOTTY, Errno::EROFS]
        .contains(&errno(error))
}

fn errno(error: &io::Error) -> Errno {
    Errno::from_raw(error.raw_os_error().unwrap_or(0))
}

/// Ends the process by SIGPIPE, as gzip would end. `tar` and shells print no error for that.
pub fn end_as_by_broken_pipe() {
    let _ = signal_hook::low_level::emulate_default_handler(SIGPIPE);
}

/// Makes passing `ulimit -f` a failed write like any other, by catching its signal.
pub fn catch_file_size_signal() {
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

/// Nothing to do: no call blocks here, since [`is_ready_within`] goes before it.
pub fn check_signals_in_background(_check: fn()) {}
