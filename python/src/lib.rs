//! `nibhuff._native`: the library's calls for the Python package beside this crate, which gives them
//! their public form. A buffer arrives here as flat bytes, and long work releases the GIL.
//!
//! Nothing here calls code that is written in Python. When a program ends, CPython stops a daemon thread
//! that runs such code by unwinding its stack, and that aborts the process if Rust is on the stack.

mod batch;
mod buffer;
mod chunks;
mod code;
mod errors;
mod gil;
mod integers;
mod natural;
mod options;
mod reuse;
mod slices;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        batch::Batch,
        buffer::ask_for_huge_pages,
        chunks::{Chunk, Place, compress_bound, compress_chunk},
        code::Code,
        integers::Numbering,
        options::Options,
        slices::{compress, decompress, decompress_into, decompressed_size},
        version,
    };

    #[pymodule_export]
    const CHUNK_SIZE: usize = nibhuff::piecewise::MAX_CHUNK_SIZE;
}

/// The library's version, which `setup.py` gives the package too.
#[pyfunction]
fn version() -> Option<&'static str> {
    let mut manifest = include_str!("../../Cargo.toml").lines();
    manifest.find_map(|line| line.strip_prefix("version = \"")?.strip_suffix('"'))
}
