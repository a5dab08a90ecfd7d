//! Standard error while a batch runs: notes, failures, and one progress bar for all its files.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, IsTerminal, Read};
use std::process::ExitCode;
use std::thread;
use std::time::Duration;

use clap::builder::styling::AnsiColor;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::input::Source;
use crate::failure::{Failure, tell, tell_line};

/// Shorter work shows no bar.
const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

const WITH_TOTAL: &str =
    "{wide_msg} [{bar:20.cyan}] {percent:>3}% {binary_bytes_per_sec:>13}, {eta:>3} left";
const WITHOUT_TOTAL: &str =
    "{wide_msg} {binary_bytes:>11} {binary_bytes_per_sec:>13}, {elapsed:>3}";

pub struct Progress {
    is_quiet: bool,
    status: Cell<ExitCode>,
    /// Counts bytes of input. It stays hidden with `--quiet`, and unless standard error is a terminal.
    bar: ProgressBar,
}

impl Progress {
    /// For work that is too short for a bar.
    pub fn without_bar() -> Self {
        Self { is_quiet: false, status: Cell::new(ExitCode::SUCCESS), bar: ProgressBar::hidden() }
    }

    pub fn new(total: Option<u64>, is_quiet: bool) -> Self {
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden());
        if !is_quiet && io::stderr().is_terminal() {
            let template = if total.is_some() { WITH_TOTAL } else { WITHOUT_TOTAL };
            let style = ProgressStyle::with_template(template).expect("both templates are valid");
            bar.set_style(style.progress_chars("=> "));
            let bar = bar.clone();
            // The work can do without a bar, if the system has no thread for it.
            let _ = thread::Builder::new().spawn(move || animate(&bar));
        }
        Self { is_quiet, status: Cell::new(ExitCode::SUCCESS), bar }
    }

    /// Names `source` in the bar during `work`, and counts all its `size` as done afterwards.
    pub fn with_file<T>(&self, source: &Source, size: Option<u64>, work: impl FnOnce() -> T) -> T {
        let start = self.bar.position();
        self.bar.set_message(source.to_string());
        let result = work();
        if let Some(size) = size {
            self.bar.set_position(start.saturating_add(size));
        }
        result
    }

    /// `input`, moving the bar as it is read.
    pub fn watch<R: Read>(&self, input: R) -> impl Read + use<R> {
        self.bar.wrap_read(input)
    }

    /// Takes the bar off the screen for good.
    pub fn hide(&self) {
        self.bar.finish_and_clear();
    }

    /// Reports a failure, after which the batch goes on.
    pub fn fail(&self, failure: &Failure) {
        self.status.set(self.bar.suspend(|| failure.report()));
    }

    /// The exit status for all that has been reported.
    pub fn status(&self) -> ExitCode {
        self.status.get()
    }

    /// Prints a line of `--verbose`.
    pub fn report(&self, line: &str) {
        self.bar.suspend(|| tell_line(line));
    }

    /// Reports something that is no failure.
    pub fn note(&self, subject: impl Display, what: impl Display) {
        if !self.is_quiet {
            self.bar.suspend(|| tell(AnsiColor::Yellow.on_default(), subject, what));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.hide();
    }
}

/// Shows `bar` after a while, and keeps it current even when the input stalls.
fn animate(bar: &ProgressBar) {
    // Until data comes, the program that feeds us may be asking for a password.
    while bar.position() == 0 && !bar.is_finished() {
        thread::sleep(TICK);
    }
    thread::sleep(DELAY);
    bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
    while !bar.is_finished() {
        bar.tick();
        thread::sleep(TICK);
    }
}
