//! A file that either gets its final name or goes away: when it is dropped, and when a signal ends the
//! process.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::{io, process, thread};

use tempfile::NamedTempFile;

use crate::platform;

/// The signal that has come, or 0. Its handler sets this at once, before any thread has woken.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// Locked while a file is created or renamed, so that a signal is heeded before or after.
static CLEANUP: Mutex<Cleanup> = Mutex::new(Cleanup { is_watching: false, latest: None });

struct Cleanup {
    is_watching: bool,
    /// Files are written one at a time, so only this one can be unfinished.
    latest: Option<PathBuf>,
}

pub struct Temporary(NamedTempFile);

impl Temporary {
    /// A new file in the directory of `target`, from where renaming is atomic.
    pub fn beside(target: &Path, is_private: bool) -> io::Result<Self> {
        let mut cleanup = heed_signal();
        if !cleanup.is_watching {
            watch_signals()?;
            cleanup.is_watching = true;
        }
        let file = tempfile::Builder::new()
            .prefix(".nibhuff-")
            .make_in(directory_of(target), |path| platform::create_new(path, is_private))?;
        cleanup.latest = Some(file.path().to_owned());
        Ok(Self(file))
    }

    pub fn file(&self) -> &File {
        self.0.as_file()
    }

    pub fn rename(self, to: &Path, may_replace: bool) -> io::Result<()> {
        // Ctrl-C also ends whoever feeds our pipe, and what then looks like the end of the data is not.
        let mut cleanup = heed_signal();
        if may_replace { self.0.persist(to) } else { self.0.persist_noclobber(to) }?;
        cleanup.latest = None;
        Ok(())
    }
}

pub fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn watch_signals() -> io::Result<()> {
    let signals = platform::ending_signals();
    for &signal in &signals {
        signal_hook::flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize)?;
    }
    let wait = platform::signal_waiter(&signals)?;
    let watch = || {
        wait();
        drop(heed_signal());
    };
    thread::Builder::new().spawn(watch).map(drop)
}

/// Takes the lock. If a signal has come, cleans up and ends the process as the signal would have.
fn heed_signal() -> MutexGuard<'static, Cleanup> {
    let cleanup = CLEANUP.lock().unwrap_or_else(PoisonError::into_inner);
    let signal = SIGNAL.load(Ordering::SeqCst);
    if signal == 0 {
        return cleanup;
    }
    // Nothing can be done about a failure of either.
    let _ = cleanup.latest.as_ref().map(fs::remove_file);
    let _ = signal_hook::low_level::emulate_default_handler(signal as _);
    process::exit(1)
}
