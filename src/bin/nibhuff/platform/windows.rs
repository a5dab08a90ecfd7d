//! Files and signals on Windows. `unix.rs` says what each function is for.

use std::ffi::c_int;
use std::fs::{File, Metadata};
pub use std::os::windows::io::AsHandle as AsStream;
use std::path::Path;
use std::time::Duration;
use std::{io, thread};

use super::Direction;

pub fn as_file(stream: impl AsStream) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// Hard links pass as different files. That loses nothing, as replacing one leaves the other.
pub fn is_same_file(a: (Option<&Path>, &Metadata), b: (Option<&Path>, &Metadata)) -> bool {
    let [a, b] = [a.0, b.0].map(|path| path?.canonicalize().ok());
    a.is_some() && a == b
}

pub fn is_two_way(file: &Metadata) -> bool {
    !file.is_file()
}

/// A pipe's metadata passes for a regular file's here.
pub fn is_pipe(file: &File) -> bool {
    winapi_util::file::typ(file).is_ok_and(|kind| kind.is_pipe())
}

pub fn can_seek(file: &File, metadata: &Metadata) -> bool {
    metadata.is_file() && !is_pipe(file)
}

/// Calls block here, and cannot be asked beforehand whether they will.
pub fn is_ready_within(_time: Duration, _stream: &impl AsStream, _direction: Direction) -> bool {
    true
}

/// Windows reports no late errors from writing when a file is closed.
pub fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}

pub fn most_open_files() -> usize {
    usize::MAX
}

/// The directory decides who may read a new file.
pub fn create_new(path: &Path, _is_private: bool) -> io::Result<File> {
    File::create_new(path)
}

pub fn copy_rights(model: &Metadata, file: &File) -> io::Result<()> {
    file.set_permissions(model.permissions())
}

/// Windows cannot sync a directory.
pub fn open_directory(_path: &Path) -> io::Result<Option<File>> {
    Ok(None)
}

pub fn is_unsupported(error: &io::Error) -> bool {
    const ERROR_INVALID_FUNCTION: i32 = 1;
    const ERROR_NOT_SUPPORTED: i32 = 50;
    matches!(error.raw_os_error(), Some(ERROR_INVALID_FUNCTION | ERROR_NOT_SUPPORTED))
}

/// Windows has no signal for it, so the exit status is that of any failure.
pub fn end_as_by_broken_pipe() {}

pub fn survive_file_size_limit() {}

pub fn ending_signals() -> Vec<c_int> {
    signal_hook::consts::TERM_SIGNALS.to_vec()
}

/// Without a thread, a signal is heeded when the call returns.
pub fn heed_during_blocked_calls(heed: fn()) {
    let _ = thread::Builder::new().spawn(move || {
        loop {
            thread::sleep(Duration::from_millis(50));
            heed();
        }
    });
}
