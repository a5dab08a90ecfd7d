//! Measuring one file's work, for `--verbose`.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use super::convert::Work;
use super::input::{Input, Position};
use super::progress::Progress;

/// A writer that counts, and knows whether an error was its own.
pub struct Meter<W> {
    out: W,
    read: Position,
    written: u64,
    start: Instant,
    pub has_failed: bool,
}

impl<W> Meter<W> {
    pub fn new(input: &Input, out: W) -> Self {
        let read = input.position.clone();
        Self { out, read, written: 0, start: Instant::now(), has_failed: false }
    }

    pub fn written(&self) -> u64 {
        self.written
    }

    pub fn tally(self) -> Tally {
        Tally { read: self.read.get(), written: self.written, time: self.start.elapsed() }
    }
}

impl<W: Write> Write for Meter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.out.write(bytes).inspect_err(|error| {
            self.has_failed |= error.kind() != io::ErrorKind::Interrupted;
        })?;
        self.written += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().inspect_err(|_| self.has_failed = true)
    }
}

/// What `--verbose` tells.
pub struct Tally {
    read: u64,
    written: u64,
    time: Duration,
}

impl Tally {
    pub fn print(self, work: Work, subject: impl Display, progress: &Progress) {
        let Self { read, written, time } = self;
        let remark = |compressed_size, size| {
            percentage(compressed_size, size).map_or_else(String::new, |text| format!(" ({text})"))
        };
        let (size, ratio) = match work {
            Work::Compress(_) => (read, remark(written, read)),
            Work::Decompress(_) => (written, remark(read, written)),
            Work::Extract(..) => (written, String::new()),
        };
        let speed = indicatif::BinaryBytes((size as f64 / time.as_secs_f64()) as u64);
        let line = format!("{subject}, {read} -> {written} bytes{ratio}, {speed}/s\n");
        // The work is done, whether or not this can be said.
        let _ = progress.aside(|| io::stderr().write_all(line.as_bytes()));
    }
}

/// The compressed size as a share of the data's, unless there is no data.
pub fn percentage(compressed_size: u64, size: u64) -> Option<String> {
    (size > 0).then(|| format!("{:.1}%", 100.0 * compressed_size as f64 / size as f64))
}
