//! Whole files in memory.

use nibhuff::{Compressor, Decompressor};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::{Buffer, new_bytes};
use crate::errors::file_error;
use crate::natural::{Integer, natural};
use crate::options::Options;

#[pyfunction]
pub fn compress<'py>(
    py: Python<'py>,
    data: Buffer,
    options: &Options,
    threads: Integer,
) -> PyResult<Bound<'py, PyBytes>> {
    let mut compressor = Compressor::new(options.0).threads(natural("threads", threads)?);
    let data = data.bytes();
    new_bytes(py, nibhuff::compress_bound(data.len()), move |out| {
        compressor.compress_into(data, out).map_err(file_error)
    })
}

#[pyfunction]
pub fn decompress<'py>(
    py: Python<'py>,
    file: Buffer,
    max_size: Option<Integer>,
    threads: Integer,
) -> PyResult<Bound<'py, PyBytes>> {
    let mut decompressor = Decompressor::default().threads(natural("threads", threads)?);
    let limit = max_size.map_or(Ok(usize::MAX), |size| natural("max_size", size))?;
    let file = file.bytes();
    let size = py.detach(|| size_within(limit, file)).map_err(file_error)?;
    new_bytes(py, size, move |out| decompressor.decompress_into(file, out).map_err(file_error))
}

fn size_within(limit: usize, file: &[u8]) -> Result<usize, nibhuff::Error> {
    match usize::try_from(nibhuff::decompressed_size(file)?) {
        Ok(size) if size <= limit => Ok(size),
        // This fails before it allocates, and tells which chunk passes the limit.
        _ => nibhuff::decompress(file, limit).map(|data| data.len()),
    }
}

#[pyfunction]
pub fn decompress_into(
    py: Python<'_>,
    file: Buffer,
    mut out: Buffer,
    threads: Integer,
) -> PyResult<usize> {
    let (file, threads) = (file.bytes(), natural("threads", threads)?);
    let out = out.bytes_mut(file)?;
    py.detach(|| Decompressor::default().threads(threads).decompress_into(file, out))
        .map_err(file_error)
}

#[pyfunction]
pub fn decompressed_size(py: Python<'_>, file: Buffer) -> PyResult<u64> {
    let file = file.bytes();
    py.detach(|| nibhuff::decompressed_size(file)).map_err(file_error)
}
