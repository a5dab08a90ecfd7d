//! One file's way from its source to its output, in the order that never puts the source at risk.

use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use nibhuff::stream::{self, Decoder};
use nibhuff::{ErrorKind, Kernel, Options};

use super::flags::{Coding, Running};
use super::input::{self, Input, Source, has_extension};
use super::meter::Meter;
use super::output::{Output, Target};
use super::progress::Progress;
use super::{EXTENSION, range::Range};
use crate::failure::Failure;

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
        progress: &mut Progress,
    ) -> Result<(), Failure> {
        let is_compressing = matches!(self, Self::Compress(_));
        let target = self.target(source, flags)?;
        let input = if is_compressing { source.open() } else { source.open_compressed() }?;
        let as_opened = input.metadata.clone();
        let output = target.open(source, &as_opened, flags.force)?;
        let is_terminal = output.file().is_terminal();
        if is_terminal && is_compressing && !flags.force {
            let what = "compressed data is not for a terminal; redirect it, use -f, or see --help";
            return Err(Failure::new(target, what));
        }
        // The bar would garble the data on a terminal, and it measures whole files.
        if is_terminal || matches!(self, Self::Extract(..)) {
            progress.drop_bar();
        }

        let mut meter = Meter::new(&input, output.file(), progress);
        if let Err(error) = self.run(input, &mut meter, flags.running.threads) {
            let is_output = meter.has_failed;
            return Err(if is_output {
                Failure::io(target, error)
            } else {
                Failure::io(source, error)
            });
        }
        let tally = meter.tally();

        let mut to_remove = source.path().filter(|_| flags.rm);
        if let Some(reason) = to_remove.and_then(|path| reason_to_keep(path, &output)) {
            progress.note(source, format_args!("not removed: {reason}"));
            to_remove = None;
        }
        if let Output::New(file) = output {
            file.commit(to_remove.is_some(), progress)?;
        }
        if flags.running.verbose {
            tally.print(self, format_args!("{source} -> {target}"), progress);
        }
        to_remove.map_or(Ok(()), |path| input::remove(path, &as_opened))
    }

    fn run(self, input: Input, out: impl Write, threads: usize) -> io::Result<()> {
        match self {
            Self::Compress(options) => stream::compress(input, out, options, threads).map(drop),
            Self::Decompress(kernel) => stream::decompress(input, out, kernel, threads).map(drop),
            Self::Extract(kernel, range) => range.copy(Decoder::with_kernel(input, kernel), out),
        }
    }

    fn target(self, source: &Source, flags: &Coding) -> Result<Target, Failure> {
        let path = match (&flags.output, source.path()) {
            (Some(path), _) if path.as_os_str() != "-" => return Ok(Target::Given(path.clone())),
            (None, Some(path)) if !flags.stdout => path,
            _ => return Ok(Target::StandardOutput),
        };
        let is_special = path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir());
        let refuse = |what| Err(Failure::new(source, what));
        match self {
            // A part must not take the name of the whole.
            Self::Extract(..) => Ok(Target::StandardOutput),
            _ if is_special => refuse("is not a regular file; use -c or -o to read it"),
            Self::Compress(_) if has_extension(path) && path.is_file() && !flags.force => {
                refuse("already ends in .nh; use -f to compress it again")
            }
            Self::Compress(_) => Ok(Target::Derived(with_extension_added(path))),
            Self::Decompress(_) if has_extension(path) => {
                Ok(Target::Derived(path.with_extension("")))
            }
            Self::Decompress(_) => {
                refuse_other_format(source)?;
                refuse("does not end in .nh; name the output with -o, or use -c")
            }
        }
    }
}

/// Decodes `source` into nothing.
pub fn check(
    source: &Source,
    kernel: Kernel,
    flags: &Running,
    progress: &mut Progress,
) -> Result<(), Failure> {
    let (work, input) = (Work::Decompress(kernel), source.open_compressed()?);
    let mut meter = Meter::new(&input, io::sink(), progress);
    work.run(input, &mut meter, flags.threads).map_err(|error| Failure::io(source, error))?;
    if flags.verbose {
        meter.tally().print(work, format_args!("{source}: OK"), progress);
    }
    Ok(())
}

fn with_extension_added(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{EXTENSION}"));
    name.into()
}

/// For `data.gz`, that it is gzip's is better to know than that its name is wrong.
fn refuse_other_format(source: &Source) -> Result<(), Failure> {
    let mut start = Vec::new();
    source.open()?.take(8).read_to_end(&mut start).map_err(|error| Failure::io(source, error))?;
    match nibhuff::decompressed_size(&start) {
        Err(error)
            if matches!(error.kind(), ErrorKind::OtherFormat { .. } | ErrorKind::NotNibhuff) =>
        {
            Err(Failure::io(source, error.into()))
        }
        _ => Ok(()),
    }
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
