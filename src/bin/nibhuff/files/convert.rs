//! The steps for one file, from opening it to naming its output. Their order never puts the source at risk.

use std::fs::File;
use std::io::{self, IsTerminal, Seek};
use std::path::Path;
use std::sync::Arc;

use nibhuff::{Decompressor, Kernel};

use super::flags::Coding;
use super::input::Source;
use super::meter::Meter;
use super::naming;
use super::output::{Output, Target};
use super::progress::Progress;
use super::removal::{Converted, Removals};
use super::work::Work;
use crate::blocking::Blocking;
use crate::failure::{Failure, without_number};
use crate::platform::{self, FileInfo};

/// What the files of one `compress` or `decompress` have in common.
pub struct Converter<'a> {
    pub work: Work,
    pub flags: &'a Coding,
    pub threads: usize,
    pub progress: &'a Progress,
}

impl Converter<'_> {
    /// With `--rm`, the last steps are left to `removals`.
    pub fn convert(&self, source: &Source, removals: &mut Removals) -> Result<(), Failure> {
        let Self { work, flags, threads, progress } = *self;
        let mut target = naming::target(work, source, flags)?;
        if !removals.is_empty()
            && !removals.can_wait_for(source.path(), source.size(), target.path())
        {
            removals.finish_waiting(progress);
            // The source may be one of the files that have just appeared.
            target = naming::target(work, source, flags)?;
        }
        let work = match (work, &target) {
            (Work::Decompress(kernel), Target::StandardOutput) if flags.force => {
                Work::DecompressOrCopy(kernel)
            }
            _ => work,
        };

        let is_compressing = matches!(work, Work::Compress(_));
        let input = if is_compressing { source.open() } else { source.open_compressed() }?;
        let output = target.open(&[input.info()], input.info().regular(), flags.force)?;
        if is_compressing && output.file().is_terminal() && !flags.force {
            let what = "compressed data is not for a terminal; redirect it, use -f, or see --help";
            return Err(Failure::new(target, what));
        }
        if !work.may_show_progress(&input, output.file(), flags.running.verbose) {
            progress.hide();
        }

        let mut meter = Meter::new(output.writer());
        let padding = work.run(&input, &mut meter, threads, progress).map_err(|error| {
            match (work, &output) {
                _ if meter.has_failed() => Failure::io(&target, error),
                (Work::Decompress(_), Output::New(_)) => {
                    failure_with_recovery_hint(source, error, meter.written())
                }
                _ => Failure::io(source, error),
            }
        })?;
        let report = flags
            .running
            .verbose
            .then(|| meter.report(work, &input, format_args!("{source} -> {target}")));
        drop(meter);
        padding.iter().for_each(|padding| progress.note(source, padding));

        let mut to_remove = source.path().filter(|_| flags.rm);
        if let Some(reason) =
            to_remove.and_then(|path| reason_to_keep(path, &output, padding.is_some()))
        {
            progress.note(source, format_args!("not removed: {reason}"));
            to_remove = None;
        }
        match (to_remove, output) {
            (Some(path), Output::New(new)) => {
                if is_compressing {
                    read_back(new.file(), threads).map_err(|error| {
                        let why = without_number(&error);
                        Failure::new(
                            source,
                            format_args!("kept, as its output does not read back: {why}"),
                        )
                    })?;
                }
                new.copy_metadata().inspect(|what| progress.note(&target, what));
                let as_opened = input.info().clone();
                removals.add(Converted { source: path.to_owned(), as_opened, report }, *new);
            }
            (_, output) => {
                output.finish(&target, progress)?;
                report.iter().for_each(|line| progress.report(line));
            }
        }
        Ok(())
    }
}

/// Decodes `source`, and discards the data.
pub fn check(
    source: &Source,
    kernel: Kernel,
    threads: usize,
    is_verbose: bool,
    progress: &Progress,
) -> Result<(), Failure> {
    let (work, input) = (Work::Decompress(kernel), source.open_compressed()?);
    let mut meter = Meter::new(io::sink());
    let padding = work
        .run(&input, &mut meter, threads, progress)
        .map_err(|error| failure_with_recovery_hint(source, error, meter.written()))?;
    padding.iter().for_each(|padding| progress.note(source, padding));
    if is_verbose {
        progress.report(&meter.report(work, &input, format_args!("{source}: OK")));
    }
    Ok(())
}

/// The failure to decode `source` after `good_bytes` of data, with the command that recovers those.
fn failure_with_recovery_hint(source: &Source, error: io::Error, good_bytes: u64) -> Failure {
    if good_bytes == 0 {
        return Failure::io(source, error);
    }
    let what = without_number(&error);
    Failure::new(source, format_args!("{what}; `decompress -c` recovers {good_bytes} bytes"))
}

/// Why `--rm` does not apply.
fn reason_to_keep(source: &Path, output: &Output, is_padded: bool) -> Option<&'static str> {
    if matches!(output, Output::Stream(_)) {
        Some("the output is not a file of its own")
    } else if FileInfo::of_entry(source).is_ok_and(|entry| !entry.is_regular()) {
        Some("it is not a regular file")
    } else if is_padded {
        Some("the zeros may stand where a frame was lost")
    } else {
        None
    }
}

/// Decodes what was just written. Its checksums come from the source, so this shows that the source can
/// be restored.
fn read_back(mut file: &File, threads: usize) -> io::Result<()> {
    file.rewind()?;
    let copy = Arc::new(file.try_clone()?);
    let reader = Blocking(Arc::clone(&copy));
    Decompressor::default().threads(threads).decompress_stream(reader, io::sink())?;
    // A file system may report a failed write only once, at the first `close`.
    Arc::into_inner(copy).map_or(Ok(()), platform::close)
}
