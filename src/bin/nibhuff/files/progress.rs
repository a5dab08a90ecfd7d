//! Standard error while a batch runs: notes, and one progress bar for all its files.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use clap::builder::styling::AnsiColor;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::input::Source;
use crate::failure::tell;

/// Shorter work shows no bar.
const PATIENCE: Duration = Duration::from_secs(1);

const WITH_TOTAL: &str =
    "{wide_msg} [{bar:20.cyan}] {percent:>3}% {binary_bytes_per_sec:>13}, {eta:>3} left";
const WITHOUT_TOTAL: &str =
    "{wide_msg} {binary_bytes:>11} {binary_bytes_per_sec:>13}, {elapsed:>3}";

pub struct Progress {
    is_quiet: bool,
    /// Counts bytes of input. `None` where a bar is not welcome.
    bar: Option<ProgressBar>,
    /// When to show the bar, until that has happened.
    due: Option<Instant>,
    /// The bytes of the files before this one.
    earlier: u64,
}

impl Progress {
    pub fn new(total: Option<u64>, is_quiet: bool) -> Self {
        let bar = (!is_quiet && io::stderr().is_terminal()).then(|| {
            let template = if total.is_some() { WITH_TOTAL } else { WITHOUT_TOTAL };
            let style = ProgressStyle::with_template(template).expect("both templates are valid");
            ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
                .with_style(style.progress_chars("=> "))
                .with_finish(ProgressFinish::AndClear)
        });
        Self { is_quiet, bar, due: Some(Instant::now() + PATIENCE), earlier: 0 }
    }

    /// Names `source` in the bar during `work`, and counts it as done afterwards.
    pub fn with_file<T>(
        &mut self,
        source: &Source,
        size: Option<u64>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if let Some(bar) = &self.bar {
            bar.set_message(source.to_string());
        }
        let result = work(self);
        let counted = self.bar.as_ref().map_or(0, ProgressBar::position);
        self.earlier = size.map_or(counted, |size| self.earlier + size);
        result
    }

    /// This many bytes of the current file have been read.
    pub fn reach(&mut self, position: u64) {
        let Some(bar) = &self.bar else { return };
        if self.due.take_if(|due| Instant::now() >= *due).is_some() {
            bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
        }
        bar.set_position(self.earlier + position);
    }

    pub fn drop_bar(&mut self) {
        self.bar = None;
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    /// Tells of something that is no failure.
    pub fn note(&self, subject: impl Display, what: impl Display) {
        if !self.is_quiet {
            self.aside(|| tell(AnsiColor::Yellow.on_default(), subject, what));
        }
    }
}
