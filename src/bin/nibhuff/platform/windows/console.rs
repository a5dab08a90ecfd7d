//! Data that is written to a console. A console reads bytes in its own code page, which is seldom UTF-8,
//! but `io::Stdout` sends it text as UTF-16.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::path::Path;

use encoding_rs::{Decoder, UTF_8};
use winapi_util::{HandleRef, console};

pub fn open_device(path: &Path) -> io::Result<File> {
    let is_named = |name| path.file_name().is_some_and(|found| found.eq_ignore_ascii_case(name));
    if is_named("CON") || is_named("CONOUT$") {
        // A handle is recognised as a console's only if it may read too, which `CON` does not allow.
        return OpenOptions::new().read(true).write(true).open("CONOUT$");
    }
    OpenOptions::new().write(true).open(path)
}

pub fn console_writer(file: &File) -> Option<Box<dyn Write>> {
    // A process has only one console, so standard output then leads to the same place as `file`.
    let is_console = console::mode(file).is_ok() && console::mode(HandleRef::stdout()).is_ok();
    is_console.then(|| Box::new(Console(UTF_8.new_decoder_with_bom_removal())) as _)
}

/// `io::Stdout` refuses bytes that are not UTF-8, so the decoder turns those into U+FFFD. It also keeps
/// the start of a character that is cut between two writes.
struct Console(Decoder);

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut text = String::with_capacity(1 << 13);
        let (_, count, _) = self.0.decode_to_string(bytes, &mut text, false);
        let mut out = io::stdout().lock();
        out.write_all(text.as_bytes())?;
        out.flush().map(|()| count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
