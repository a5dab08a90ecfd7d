//! What is done to the bytes of a file, wherever they come from and go.

use std::fs::File;
use std::io::{self, BufReader, Cursor, IsTerminal, Read, Write};

use nibhuff::stream::{self, Decoder};
use nibhuff::{ErrorKind, Kernel, Options};

use super::input::Input;
use super::padding::Padding;
use super::progress::Progress;
use super::range::Range;
use crate::platform;

#[derive(Clone, Copy)]
pub enum Work {
    Compress(Options),
    Decompress(Kernel),
    /// As `Decompress`, but data that is not ours is copied, as `zless` and `zgrep` expect of `-dcf`.
    DecompressOrCopy(Kernel),
    Extract(Kernel, Range),
}

impl Work {
    /// Returns the padding that it met after the last frame.
    pub fn run(
        self,
        input: &Input,
        out: impl Write,
        threads: usize,
        progress: &Progress,
    ) -> io::Result<Option<Padding>> {
        let reader = progress.watch(input.clone());
        let result = match self {
            Self::Compress(options) => stream::compress(reader, out, options, threads).map(drop),
            Self::Decompress(kernel) => stream::decompress(reader, out, kernel, threads).map(drop),
            Self::DecompressOrCopy(kernel) => {
                decompress_or_copy(reader, out, kernel, threads).map(drop)
            }
            Self::Extract(kernel, range) => {
                range.copy(Decoder::with_kernel(input.clone(), kernel), out)
            }
        };
        Padding::forgive(result, input.clone())
    }

    /// A bar measures whole files, and must not garble what else is on the terminal. Decoded data in a
    /// pipe is usually on its way there, through `less` or `grep`.
    pub fn suits_a_bar(self, input: &Input, output: &File, is_verbose: bool) -> bool {
        match self {
            _ if input.is_terminal() || output.is_terminal() => false,
            Self::Compress(_) => true,
            Self::Decompress(_) | Self::DecompressOrCopy(_) => {
                is_verbose || !platform::is_pipe(output)
            }
            Self::Extract(..) => false,
        }
    }
}

fn decompress_or_copy(
    mut reader: impl Read + Send + 'static,
    mut out: impl Write,
    kernel: Kernel,
    threads: usize,
) -> io::Result<u64> {
    const MAGIC_SIZE: usize = 4;
    let mut start = Vec::new();
    reader.by_ref().take(MAGIC_SIZE as u64).read_to_end(&mut start)?;
    // Our magic number alone is a file that is cut short.
    let is_ours = start.len() == MAGIC_SIZE
        && nibhuff::decompressed_size(&start)
            .is_err_and(|error| *error.kind() == ErrorKind::Truncated);
    let whole = Cursor::new(start).chain(reader);
    if is_ours {
        stream::decompress(whole, out, kernel, threads)
    } else {
        io::copy(&mut BufReader::with_capacity(1 << 20, whole), &mut out)
    }
}
