//! What is done to the bytes of a file, wherever they come from and go.

use std::fs::File;
use std::io::{self, BufReader, Cursor, IsTerminal, Read, Write};

use nibhuff::{Compressor, Decompressor, ErrorKind, Kernel, Options};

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
        let decompressor = |kernel| Decompressor::new(kernel).threads(threads);
        let result = match self {
            Self::Compress(options) => {
                Compressor::new(options).threads(threads).compress_stream(reader, out).map(drop)
            }
            Self::Decompress(kernel) => {
                decompressor(kernel).decompress_stream(reader, out).map(drop)
            }
            Self::DecompressOrCopy(kernel) => {
                decompress_or_copy(reader, out, &decompressor(kernel)).map(drop)
            }
            Self::Extract(kernel, range) => {
                range.copy(decompressor(kernel).decoder(input.clone()), out)
            }
        };
        Padding::accept(result, input.clone())
    }

    /// The bar is only for whole files, and must not garble other text on the terminal. Decoded data in
    /// a pipe usually ends up on the terminal too, through `less` or `grep`.
    pub fn may_show_progress(self, input: &Input, output: &File, is_verbose: bool) -> bool {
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
    decompressor: &Decompressor,
) -> io::Result<u64> {
    const MAGIC_SIZE: usize = 4;
    let mut start = Vec::new();
    reader.by_ref().take(MAGIC_SIZE as u64).read_to_end(&mut start)?;
    // Given only four bytes, the library reports a file that is cut short if they are our magic number.
    let is_ours = start.len() == MAGIC_SIZE
        && nibhuff::decompressed_size(&start)
            .is_err_and(|error| *error.kind() == ErrorKind::Truncated);
    let whole = Cursor::new(start).chain(reader);
    if is_ours {
        decompressor.decompress_stream(whole, out)
    } else {
        io::copy(&mut BufReader::with_capacity(1 << 20, whole), &mut out)
    }
}
