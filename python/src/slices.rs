//! Whole files in memory.

use nibhuff::piecewise::{MAX_CHUNK_SIZE, Scanner};
use nibhuff::{Compressor, Decompressor, compress_bound};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::{Buffer, Output, Zeroing, new_bytes};
use crate::errors::file_error;
use crate::gil::detach_if_long;
use crate::natural::{Integer, natural};
use crate::options::Options;
use crate::reuse::{DECOMPRESSORS, ENCODERS, Encoder};

#[pyfunction]
pub fn compress<'py>(
    py: Python<'py>,
    data: Buffer<'py>,
    options: &Options,
    threads: Integer,
) -> PyResult<Bound<'py, PyBytes>> {
    let threads = natural("threads", threads)?;
    let data = data.bytes();
    let room = compress_bound(data.len());
    // Copying a small file costs less than zeroing all its room, and then shortening the object.
    if data.len() < MAX_CHUNK_SIZE {
        return ENCODERS.with(py, |Encoder { compressor, coded }| {
            compressor.set_options(options.0);
            coded.resize(coded.len().max(room), 0);
            let size = detach_if_long(py, data.len(), || compressor.compress_into(data, coded));
            Ok(PyBytes::new(py, &coded[..size.map_err(file_error)?]))
        });
    }
    if threads != 1 {
        let mut compressor = Compressor::new(options.0).threads(threads);
        return new_bytes(py, room, Zeroing::AtOnce, |out| {
            py.detach(|| compressor.compress_into(data, out.front(room))).map_err(file_error)
        });
    }
    ENCODERS.with(py, |Encoder { compressor, .. }| {
        compressor.set_options(options.0);
        // Each chunk asks for the room of a whole file, with a header that only the first one writes.
        new_bytes(py, room + compress_bound(0), Zeroing::AsNeeded, |out| {
            py.detach(|| compress_in_order(compressor, data, out)).map_err(file_error)
        })
    })
}

/// As [`Compressor::compress_into`], but asks for the output one chunk at a time.
fn compress_in_order(
    compressor: &mut Compressor,
    data: &[u8],
    out: &mut Output<'_>,
) -> Result<usize, nibhuff::Error> {
    (0..=data.len()).step_by(MAX_CHUNK_SIZE).try_fold(0, |size, start| {
        let chunk = &data[start..data.len().min(start + MAX_CHUNK_SIZE)];
        let room = &mut out.front(size + compress_bound(chunk.len()))[size..];
        let is_last = chunk.len() < MAX_CHUNK_SIZE;
        Ok(size + compressor.compress_chunk(chunk, start as u64, is_last, room)?)
    })
}

#[pyfunction]
pub fn decompress<'py>(
    py: Python<'py>,
    file: Buffer<'py>,
    max_size: Option<Integer>,
    threads: Integer,
) -> PyResult<Bound<'py, PyBytes>> {
    let threads = natural("threads", threads)?;
    let limit = max_size.map_or(Ok(usize::MAX), |size| natural("max_size", size))?;
    let file = file.bytes();
    let size = scan(py, file, || size_within(limit, file))?;
    if threads != 1 && size > MAX_CHUNK_SIZE {
        let mut decompressor = Decompressor::default().threads(threads);
        return new_bytes(py, size, Zeroing::AtOnce, |out| {
            py.detach(|| decompressor.decompress_into(file, out.front(size))).map_err(file_error)
        });
    }
    DECOMPRESSORS.with(py, |decompressor| {
        new_bytes(py, size, Zeroing::AsNeeded, |out| {
            let decode = || decompress_in_order(decompressor, file, out);
            detach_if_long(py, size.max(file.len()), decode).map(|()| size).map_err(file_error)
        })
    })
}

/// As [`Decompressor::decompress_into`], but asks for the output one chunk at a time. The headers of
/// `file` have been checked.
fn decompress_in_order(
    decompressor: &mut Decompressor,
    file: &[u8],
    out: &mut Output<'_>,
) -> Result<(), nibhuff::Error> {
    let mut scanner = Scanner::default();
    while let Some(chunk) = scanner.next_chunk(&file[scanner.offset() as usize..])? {
        let room = &mut out.front(chunk.data().end as usize)[chunk.data().start as usize..];
        decompressor.decompress_chunk(&chunk, &file[chunk.body().start as usize..], room)?;
    }
    Ok(())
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
    let size = out.len().max(file.len());
    let mut decode = |decompressor: &mut Decompressor| {
        detach_if_long(py, size, || decompressor.decompress_into(file, out)).map_err(file_error)
    };
    if threads != 1 && size > MAX_CHUNK_SIZE {
        return decode(&mut Decompressor::default().threads(threads));
    }
    DECOMPRESSORS.with(py, decode)
}

#[pyfunction]
pub fn decompressed_size(py: Python<'_>, file: Buffer) -> PyResult<u64> {
    let file = file.bytes();
    scan(py, file, || nibhuff::decompressed_size(file))
}

/// Runs `work`, which reads only the headers of `file`. Few files have more than one in a kilobyte.
fn scan<T: Send>(
    py: Python<'_>,
    file: &[u8],
    work: impl FnOnce() -> Result<T, nibhuff::Error> + Send,
) -> PyResult<T> {
    detach_if_long(py, file.len() / 1024, work).map_err(file_error)
}
