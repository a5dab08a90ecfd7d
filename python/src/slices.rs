//! Whole files in memory. The output is always the caller's, so nothing is copied.

use nibhuff::{Compressor, Decompressor};
use pyo3::prelude::*;

use crate::buffer::Buffer;
use crate::errors::file_error;
use crate::options::{Options, natural};

#[pyfunction]
pub fn compress_bound(size: usize) -> usize {
    nibhuff::compress_bound(size)
}

#[pyfunction]
pub fn compress_into(
    py: Python<'_>,
    data: Buffer,
    mut out: Buffer,
    options: &Options,
    threads: i128,
) -> PyResult<usize> {
    let (data, threads) = (data.bytes(), natural("threads", threads)?);
    let out = out.bytes_mut(data)?;
    py.detach(|| Compressor::new(options.0).threads(threads).compress_into(data, out))
        .map_err(file_error)
}

#[pyfunction]
pub fn decompress_into(
    py: Python<'_>,
    file: Buffer,
    mut out: Buffer,
    threads: i128,
) -> PyResult<usize> {
    let (file, threads) = (file.bytes(), natural("threads", threads)?);
    let out = out.bytes_mut(file)?;
    py.detach(|| Decompressor::default().threads(threads).decompress_into(file, out))
        .map_err(file_error)
}

/// The size of the data, unless it is above `max_size`.
#[pyfunction]
pub fn decompressed_size(py: Python<'_>, file: Buffer, max_size: Option<i128>) -> PyResult<u64> {
    let file = file.bytes();
    let limit = max_size.map(|size| natural("max_size", size)).transpose()?;
    py.detach(|| match (nibhuff::decompressed_size(file)?, limit) {
        // This fails before it allocates, and tells which chunk passes the limit.
        (size, Some(limit)) if size > limit as u64 => {
            nibhuff::decompress(file, limit).map(|_| size)
        }
        (size, _) => Ok(size),
    })
    .map_err(file_error)
}
