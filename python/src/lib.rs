//! `nibhuff._native`: the library's calls for the Python package beside this crate, which gives them
//! their public form. A buffer arrives here as flat bytes, and long work releases the GIL.

mod buffer;
mod code;
mod errors;
mod integers;
mod natural;
mod options;
mod slices;
mod streams;

use pyo3::pymodule;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        code::Code,
        integers::Numbering,
        options::Options,
        slices::{compress, decompress, decompress_into, decompressed_size},
        streams::{Decoder, Encoder},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
