//! Measuring one file's work, for `--verbose`.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Instant;

use super::input::Input;
use super::work::Work;

/// A writer that counts its bytes. It also records a failure, so that the message can blame the output
/// and not the input.
pub struct Meter<W> {
    out: W,
    written: u64,
    start: Instant,
    has_failed: bool,
}

impl<W> Meter<W> {
    pub fn new(out: W) -> Self {
        Self { out, written: 0, start: Instant::now(), has_failed: false }
    }

    pub fn written(&self) -> u64 {
        self.written
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// The line that gives the sizes, ratio and speed of `work`, which has just ended.
    pub fn report(&self, work: Work, input: &Input, subject: impl Display) -> String {
        let (read, written) = (input.reading().count, self.written);
        let (size, ratio) = match work {
            Work::Compress(_) => (read, percentage(written, read)),
            Work::Decompress(_) | Work::DecompressOrCopy(_) => (written, percentage(read, written)),
            Work::Extract(..) => (written, None),
        };
        let ratio = ratio.map_or_else(String::new, |text| format!(" ({text})"));
        let speed =
            indicatif::BinaryBytes((size as f64 / self.start.elapsed().as_secs_f64()) as u64);
        format!("{subject}, {read} -> {written} bytes{ratio}, {speed}/s")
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

/// The compressed size as a share of the data's, unless there is no data.
pub fn percentage(compressed_size: u64, size: u64) -> Option<String> {
    (size > 0).then(|| format!("{:.1}%", 100.0 * compressed_size as f64 / size as f64))
}
