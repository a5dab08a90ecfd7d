//! Files through `Read` and `Write`, in bounded memory.
//!
//! | To | Use |
//! |---|---|
//! | compress what you write | [`Encoder::new`], or with options [`Compressor::encoder`] |
//! | read a file's data, or seek in it | [`Decoder::new`], or with a kernel [`Decompressor::decoder`] |
//! | convert a whole stream, on one thread or many | [`Compressor::compress_stream`], [`Decompressor::decompress_stream`] |
//! | learn a file's sizes without decoding it | [`summarize`] |
//!
//! All of them cope with short reads and writes, and try again after `Interrupted`. Damage to a file is
//! an [`Error`](crate::Error) inside the `io::Error`, and `downcast` gets it out.

mod buffer;
mod chunks;
mod copy;
mod decoder;
mod encoder;
mod first_error;
mod marks;
mod pipeline;
mod summary;

pub(crate) use chunks::ChunkReader;
pub use copy::{compress, decompress};
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use summary::{Summary, summarize};

use std::io;

#[cfg(doc)]
use crate::{Compressor, Decompressor};

/// Repeats `call` for as long as a signal interrupts it.
fn uninterrupted<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
