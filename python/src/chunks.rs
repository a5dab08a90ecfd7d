//! Single chunks, for `nibhuff.open` and `nibhuff.safetensors`, which do their I/O in Python.

use nibhuff::piecewise;
use pyo3::prelude::*;

use crate::buffer::Buffer;
use crate::errors::file_error;
use crate::gil::detach_if_long;
use crate::options::Options;
use crate::reuse::{DECOMPRESSORS, ENCODERS, Encoder};

/// Returns how many bytes of `out` the chunk took.
#[pyfunction]
pub fn compress_chunk(
    py: Python<'_>,
    data: Buffer,
    options: &Options,
    position: u64,
    is_last: bool,
    mut out: Buffer,
) -> PyResult<usize> {
    let data = data.bytes();
    let out = out.bytes_mut(data)?;
    ENCODERS.with(py, |Encoder { compressor, .. }| {
        compressor.set_options(options.0);
        let encode = || compressor.compress_chunk(data, position, is_last, out);
        detach_if_long(py, data.len(), encode).map_err(file_error)
    })
}

#[pyfunction]
pub fn compress_bound(size: usize) -> usize {
    nibhuff::compress_bound(size)
}

/// A place between two chunks. It never changes, so it can be kept to go back to.
#[pyclass(frozen, module = "nibhuff._native")]
#[derive(Default)]
pub struct Place {
    scanner: piecewise::Scanner,
    /// The bytes of data before it.
    #[pyo3(get)]
    position: u64,
}

#[pymethods]
impl Place {
    /// The start of a file.
    #[new]
    fn new() -> Self {
        Self::default()
    }

    #[getter]
    fn offset(&self) -> u64 {
        self.scanner.offset()
    }

    /// The chunk that `ahead` starts with, or `None` if those are too few bytes to tell.
    fn next_chunk(&self, ahead: Buffer<'_>) -> PyResult<Option<Chunk>> {
        let mut after = self.scanner;
        let chunk = after.next_chunk(ahead.bytes()).map_err(file_error)?;
        Ok(chunk.map(|chunk| Chunk { chunk, after }))
    }

    /// Fails unless the file may end with `ahead`.
    fn finish(&self, ahead: Buffer<'_>) -> PyResult<()> {
        self.scanner.finish(ahead.bytes()).map_err(file_error)
    }
}

#[pyclass(frozen, module = "nibhuff._native")]
pub struct Chunk {
    chunk: piecewise::Chunk,
    after: piecewise::Scanner,
}

#[pymethods]
impl Chunk {
    /// Where its data starts.
    #[getter]
    fn start(&self) -> u64 {
        self.chunk.data().start
    }

    #[getter]
    fn size(&self) -> usize {
        (self.chunk.data().end - self.start()) as usize
    }

    /// The offset and the size of what follows its header.
    #[getter]
    fn body(&self) -> (u64, u64) {
        let body = self.chunk.body();
        (body.start, body.end - body.start)
    }

    #[getter]
    fn is_last(&self) -> bool {
        self.chunk.is_last()
    }

    #[getter]
    fn after(&self) -> Place {
        Place { scanner: self.after, position: self.chunk.data().end }
    }

    fn decompress_into(&self, py: Python<'_>, body: Buffer, mut out: Buffer) -> PyResult<()> {
        let body = body.bytes();
        let out = out.bytes_mut(body)?;
        DECOMPRESSORS.with(py, |decompressor| {
            let decode = || decompressor.decompress_chunk(&self.chunk, body, out);
            detach_if_long(py, self.size(), decode).map_err(file_error)
        })
    }
}
