//! Files and signals on Windows. `unix.rs` says what each function is for.

use std::ffi::c_int;
use std::fs::{File, Metadata};
use std::os::windows::io::AsHandle;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{io, thread};

pub fn as_file(stream: impl AsHandle) -> io::Result<File> {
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

/// The directory decides who may read a new file.
pub fn create_new(path: &Path, _is_private: bool) -> io::Result<File> {
    File::create_new(path)
}

pub fn copy_rights(model: &Metadata, file: &File) -> io::Result<()> {
    file.set_permissions(model.permissions())
}

/// Windows has no such call for a directory.
pub fn sync_directory(_directory: &Path) -> io::Result<()> {
    Ok(())
}

/// Windows has no signal for it, so the exit status is that of any failure.
pub fn end_as_by_broken_pipe() {}

pub fn ending_signals() -> Vec<c_int> {
    signal_hook::consts::TERM_SIGNALS.to_vec()
}

pub fn signal_waiter(signals: &[c_int]) -> io::Result<impl FnOnce() + Send + use<>> {
    let has_come = Arc::new(AtomicBool::new(false));
    for &signal in signals {
        signal_hook::flag::register(signal, Arc::clone(&has_come))?;
    }
    Ok(move || {
        while !has_come.load(Ordering::SeqCst) {
            thread::sleep(Duration::from_millis(50));
        }
    })
}
