//! Signals that end the process wait until its unfinished files are removed.
//!
//! A signal handler cannot safely remove files, and the system may have no thread to spare for that. So
//! while such files exist, the handler only records the signal, and every read and write calls [`check`].
//! While there are none, a signal has its usual effect at once.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::{io, process};

use signal_hook::{flag, low_level};

use crate::platform;

/// The signal that has come, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static MAY_END_AT_ONCE: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(true.into()));

/// Locked while a file is created or renamed, so that a signal takes effect before or after that.
static UNFINISHED: Mutex<Unfinished> =
    Mutex::new(Unfinished { paths: Vec::new(), has_handlers: false });

struct Unfinished {
    paths: Vec<PathBuf>,
    has_handlers: bool,
}

/// Whether signals now depend on [`check`], in which case no call may block for long.
pub fn are_deferred() -> bool {
    !MAY_END_AT_ONCE.load(SeqCst)
}

/// If a signal has come, removes the unfinished files and ends the process as the signal would have.
pub fn check() {
    drop(check_and_lock());
}

/// Calls `create`, which makes a file at `path`. From then on a signal removes that file.
pub fn start_file<T>(path: &Path, create: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    change(|unfinished| {
        if !unfinished.has_handlers {
            install_handlers()?;
            unfinished.has_handlers = true;
        }
        create().inspect(|_| unfinished.paths.push(path.to_owned()))
    })
}

/// Calls `end`, which renames or removes the file at `path`, unless a signal has come. Ctrl-C also ends
/// the program that writes to our input pipe, so the data may seem complete when it was cut short.
pub fn end_file(path: &Path, end: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    change(|unfinished| end().inspect(|()| unfinished.paths.retain(|other| other != path)))
}

fn change<T>(change: impl FnOnce(&mut Unfinished) -> T) -> T {
    let mut unfinished = check_and_lock();
    MAY_END_AT_ONCE.store(false, SeqCst);
    let result = change(&mut unfinished);
    MAY_END_AT_ONCE.store(unfinished.paths.is_empty(), SeqCst);
    drop(unfinished);
    check();
    result
}

fn install_handlers() -> io::Result<()> {
    for signal in platform::ending_signals() {
        flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize)?;
        flag::register_conditional_default(signal, Arc::clone(&MAY_END_AT_ONCE))?;
    }
    platform::check_signals_in_background(check);
    Ok(())
}

fn check_and_lock() -> MutexGuard<'static, Unfinished> {
    let unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    let signal = SIGNAL.load(SeqCst);
    if signal == 0 {
        return unfinished;
    }
    // Nothing can be done about a failure of either.
    unfinished.paths.iter().for_each(|path| _ = platform::remove_file(path));
    let _ = low_level::emulate_default_handler(signal as _);
    process::exit(1)
}
