//! Python's buffers as slices, without a copy. This is the crate's only `unsafe` code.
//!
//! While a buffer is held, its exporter may neither free nor move the memory, with or without the GIL.
//! Python has no way to stop another thread from *writing* to it, though. As with `hashlib` and `zlib`,
//! that is the caller's duty, and the package's documentation says so.

#![allow(unsafe_code)]

use std::ptr::NonNull;

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

/// Contiguous bytes of a Python object.
pub struct Buffer {
    held: PyBuffer<u8>,
}

impl FromPyObject<'_, '_> for Buffer {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let held = PyBuffer::get(&object)?;
        if !held.is_c_contiguous() {
            return Err(PyValueError::new_err("the buffer is not contiguous"));
        }
        Ok(Self { held })
    }
}

impl Buffer {
    /// The bytes, to read.
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: `memory` is valid for as long as `self` holds the buffer.
        unsafe { self.memory().as_ref() }
    }

    /// The bytes, to write, while `input` is read. A call gets at most one such slice.
    pub fn bytes_mut(&mut self, input: &[u8]) -> PyResult<&mut [u8]> {
        if self.held.readonly() {
            return Err(PyTypeError::new_err("the output is read-only"));
        }
        let mut memory = self.memory();
        let (start, input) = (memory.addr().get(), input.as_ptr_range());
        if start.max(input.start.addr()) < (start + memory.len()).min(input.end.addr()) {
            return Err(PyValueError::new_err("the output overlaps the input"));
        }
        // SAFETY: `memory` is valid for as long as `self` holds the buffer. It is writable, and shares
        // no byte with the only other slice of the call.
        Ok(unsafe { memory.as_mut() })
    }

    fn memory(&self) -> NonNull<[u8]> {
        // An empty buffer may have a null pointer, which a slice must not.
        let start = NonNull::new(self.held.buf_ptr().cast()).unwrap_or(NonNull::dangling());
        NonNull::slice_from_raw_parts(start, self.held.len_bytes())
    }
}
