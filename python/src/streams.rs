//! The coders behind `nibhuff.open`. A call handles a chunk at most, so Ctrl-C is seen between chunks.

use std::io::{self, Read, Seek, SeekFrom, Write};

use nibhuff::stream;
use pyo3::exceptions::{PyBlockingIOError, PyOSError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::Buffer;
use crate::errors::{stream_error, value_error};
use crate::options::Options;

/// Each call returns the next bytes of the file, and the caller writes them.
#[pyclass(module = "nibhuff._native")]
pub struct Encoder(Option<stream::Encoder<Vec<u8>>>);

#[pymethods]
impl Encoder {
    #[new]
    fn new(options: &Options) -> Self {
        Self(Some(stream::Encoder::with_options(Vec::new(), options.0)))
    }

    /// Also returns how much of `data` it took.
    fn write<'py>(
        &mut self,
        py: Python<'py>,
        data: Buffer,
    ) -> PyResult<(usize, Bound<'py, PyBytes>)> {
        let data = data.bytes();
        self.run(py, |encoder| encoder.write(data))
    }

    fn flush<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(self.run(py, Write::flush)?.1)
    }

    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let encoder = self.0.take().ok_or_else(finished)?;
        Ok(PyBytes::new(py, &py.detach(|| encoder.finish())?))
    }
}

impl Encoder {
    fn run<'py, T: Send>(
        &mut self,
        py: Python<'py>,
        call: impl FnOnce(&mut stream::Encoder<Vec<u8>>) -> io::Result<T> + Send,
    ) -> PyResult<(T, Bound<'py, PyBytes>)> {
        let encoder = self.0.as_mut().ok_or_else(finished)?;
        let result = py.detach(|| call(encoder))?;
        Ok((result, PyBytes::new(py, encoder.get_mut().drain(..).as_slice())))
    }
}

fn finished() -> PyErr {
    value_error("the file is finished")
}

#[pyclass(module = "nibhuff._native")]
pub struct Decoder(stream::Decoder<Source>);

#[pymethods]
impl Decoder {
    /// `read` and `seek` are methods of a binary file. A pipe has no `seek`.
    #[new]
    fn new(read: Py<PyAny>, seek: Option<Py<PyAny>>) -> Self {
        Self(stream::Decoder::new(Source { read, seek }))
    }

    fn readinto(&mut self, py: Python<'_>, mut out: Buffer) -> PyResult<usize> {
        let out = out.bytes_mut(&[])?;
        py.detach(|| self.0.read(out)).map_err(stream_error)
    }

    fn seek(&mut self, py: Python<'_>, offset: i64, whence: i32) -> PyResult<u64> {
        let to = match (whence, u64::try_from(offset)) {
            (0, Ok(position)) => SeekFrom::Start(position),
            (0, Err(_)) => return Err(value_error(format!("negative seek position {offset}"))),
            (1, _) => SeekFrom::Current(offset),
            (2, _) => SeekFrom::End(offset),
            _ => return Err(value_error(format!("whence must be 0, 1 or 2, not {whence}"))),
        };
        py.detach(|| self.0.seek(to)).map_err(stream_error)
    }

    fn tell(&mut self) -> PyResult<u64> {
        self.0.stream_position().map_err(stream_error)
    }
}

/// A Python file as a Rust reader. It takes the GIL for each call.
struct Source {
    read: Py<PyAny>,
    seek: Option<Py<PyAny>>,
}

impl Read for Source {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        Python::attach(|py| {
            let got: Option<Buffer> = self.read.bind(py).call1((out.len(),))?.extract()?;
            let got = got.ok_or_else(|| PyBlockingIOError::new_err("the file is non-blocking"))?;
            let got = got.bytes();
            let too_much = || PyOSError::new_err("read() returned more than it was asked for");
            out.get_mut(..got.len()).ok_or_else(too_much)?.copy_from_slice(got);
            Ok::<_, PyErr>(got.len())
        })
        .map_err(io::Error::other)
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let seek = self.seek.as_ref().ok_or(io::ErrorKind::NotSeekable)?;
        let arguments: (i128, i32) = match to {
            SeekFrom::Start(position) => (position.into(), 0),
            SeekFrom::Current(step) => (step.into(), 1),
            SeekFrom::End(step) => (step.into(), 2),
        };
        Python::attach(|py| seek.bind(py).call1(arguments)?.extract()).map_err(io::Error::other)
    }
}
