//! One file's way from its source to its output, in the order that never puts the source at risk.

use std::fs::File;
use std::io::{self, IsTerminal, Seek, Write};
use std::path::Path;

use nibhuff::stream::{self, Decoder};
use nibhuff::{Kernel, Options};

use super::flags::{Coding, Running};
use super::input::{self, Input, Source};
use super::meter::Meter;
use super::naming;
use super::output::Output;
use super::progress::Progress;
use super::range::Range;
use crate::failure::{Failure, without_number};
use crate::platform;

#[derive(Clone, Copy)]
pub enum Work {
    Compress(Options),
    Decompress(Kernel),
    Extract(Kernel, Range),
}

impl Work {
    pub fn convert(
        self,
        source: &Source,
        flags: &Coding,
        progress: &Progress,
    ) -> Result<(), Failure> {
        let is_compressing = matches!(self, Self::Compress(_));
        let target = naming::target(self, source, flags)?;
        let input = if is_compressing { source.open() } else { source.open_compressed() }?;
        let as_opened = input.metadata.clone();
        let output = target.open(
            &[(source.path(), &as_opened)],
            Some(&as_opened).filter(|file| file.is_file()),
            flags.force,
        )?;
        if is_compressing && output.file().is_terminal() && !flags.force {
            let what = "compressed data is not for a terminal; redirect it, use -f, or see --help";
            return Err(Failure::new(target, what));
        }
        if !self.suits_a_bar(&input, output.file(), flags.running.verbose) {
            progress.hide();
        }

        let mut meter = Meter::new(&input, output.file());
        match self.run(input, &mut meter, flags.running.threads, progress) {
            Ok(()) => {}
            Err(error) if meter.has_failed => return Err(Failure::io(target, error)),
            Err(error) if matches!((self, &output), (Self::Decompress(_), Output::New(_))) => {
                return Err(with_way_to_recover(source, error, meter.written()));
            }
            Err(error) => return Err(Failure::io(source, error)),
        }
        let tally = meter.tally();

        let mut to_remove = source.path().filter(|_| flags.rm);
        if let Some(reason) = to_remove.and_then(|path| reason_to_keep(path, &output)) {
            progress.note(source, format_args!("not removed: {reason}"));
            to_remove = None;
        }
        if is_compressing && to_remove.is_some() {
            read_back(output.file(), flags.running.threads).map_err(|error| {
                let why = without_number(&error);
                Failure::new(source, format_args!("kept, as its output does not read back: {why}"))
            })?;
        }
        if let Output::New(file) = output {
            file.commit(to_remove.is_some(), progress)?;
        }
        if flags.running.verbose {
            tally.print(self, format_args!("{source} -> {target}"), progress);
        }
        to_remove.map_or(Ok(()), |path| input::remove(path, &as_opened))
    }

    fn run(
        self,
        input: Input,
        out: impl Write,
        threads: usize,
        progress: &Progress,
    ) -> io::Result<()> {
        match self {
            Self::Compress(options) => {
                stream::compress(progress.watch(input), out, options, threads).map(drop)
            }
            Self::Decompress(kernel) => {
                stream::decompress(progress.watch(input), out, kernel, threads).map(drop)
            }
            Self::Extract(kernel, range) => range.copy(Decoder::with_kernel(input, kernel), out),
        }
    }

    /// A bar measures whole files, and must not garble what else is on the terminal. Decoded data in a
    /// pipe is usually on its way there, through `less` or `grep`.
    fn suits_a_bar(self, input: &Input, output: &File, is_verbose: bool) -> bool {
        match self {
            _ if input.is_terminal() || output.is_terminal() => false,
            Self::Compress(_) => true,
            Self::Decompress(_) => is_verbose || !platform::is_pipe(output),
            Self::Extract(..) => false,
        }
    }
}

/// Decodes `source` into nothing.
pub fn check(
    source: &Source,
    kernel: Kernel,
    flags: &Running,
    progress: &Progress,
) -> Result<(), Failure> {
    let (work, input) = (Work::Decompress(kernel), source.open_compressed()?);
    let mut meter = Meter::new(&input, io::sink());
    work.run(input, &mut meter, flags.threads, progress)
        .map_err(|error| with_way_to_recover(source, error, meter.written()))?;
    if flags.verbose {
        meter.tally().print(work, format_args!("{source}: OK"), progress);
    }
    Ok(())
}

/// The failure to decode `source` beyond its first `sound` bytes of data, which were not kept.
fn with_way_to_recover(source: &Source, error: io::Error, sound: u64) -> Failure {
    if sound == 0 {
        return Failure::io(source, error);
    }
    let what = without_number(&error);
    Failure::new(source, format_args!("{what}; `decompress -c` recovers {sound} bytes"))
}

/// Why `--rm` does not apply.
fn reason_to_keep(source: &Path, output: &Output) -> Option<&'static str> {
    if matches!(output, Output::Stream(_)) {
        Some("the output is not a file of its own")
    } else if source.symlink_metadata().is_ok_and(|entry| !entry.is_file()) {
        Some("it is not a regular file")
    } else {
        None
    }
}

/// Decodes what was just written. Its checksums come from the source, so this shows that the source can
/// be had again.
fn read_back(mut file: &File, threads: usize) -> io::Result<()> {
    file.rewind()?;
    stream::decompress(file.try_clone()?, io::sink(), Kernel::default(), threads).map(drop)
}
