//! Python's memory as slices, without a copy. This is the crate's only `unsafe` code.
//!
//! While a buffer is held, its exporter may neither free nor move the memory, with or without the GIL.
//! Python has no way to stop another thread from *writing* to it, though. As with `hashlib` and `zlib`,
//! that is the caller's duty, and the package's documentation says so.

#![allow(unsafe_code)]

use std::ptr::{self, NonNull};
use std::slice;

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyType};
use pyo3::{ffi, intern};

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

/// The bytes that `fill` writes into `room` bytes, without the GIL. It returns how many those are.
///
/// `fill` is a call of the library whose result does not depend on what its output held before. So the
/// memory is not zeroed first, which would take a fifth of the time of decompressing, with the GIL held.
pub fn new_bytes<'py>(
    py: Python<'py>,
    room: usize,
    fill: impl FnOnce(&mut [u8]) -> PyResult<usize> + Send,
) -> PyResult<Bound<'py, PyBytes>> {
    let length = isize::try_from(room).map_err(|_| PyMemoryError::new_err(()))?;
    // SAFETY: Given no source, Python makes an object of `length` bytes for its maker to fill. Nobody
    // else has it before `out` ends, and only the part that was written is handed on.
    let (bytes, out) = unsafe {
        let object = ffi::PyBytes_FromStringAndSize(ptr::null(), length);
        let bytes = Bound::from_owned_ptr_or_err(py, object)?;
        (bytes, slice::from_raw_parts_mut(ffi::PyBytes_AsString(object).cast(), room))
    };
    let size = py.detach(|| {
        #[cfg(target_os = "linux")]
        ask_for_huge_pages(out);
        fill(out)
    })?;
    if size == room {
        return Ok(bytes.cast_into()?);
    }
    // The stable ABI cannot shorten a `bytes` object, but `BytesIO` can. As the object's only owner, it
    // does so in place.
    static BYTES_IO: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let owner = BYTES_IO.import(py, "io", "BytesIO")?.call1((bytes,))?;
    owner.call_method1(intern!(py, "truncate"), (size,))?;
    Ok(owner.call_method0(intern!(py, "getvalue"))?.cast_into()?)
}

/// New memory costs a page fault for each 4 KiB, which can take longer than decoding them. NumPy gives
/// the same advice for its large arrays.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages(memory: &mut [u8]) {
    const HUGE_PAGE: usize = 2 << 20;
    let lead = memory.as_ptr().align_offset(HUGE_PAGE);
    if let Some(aligned) = memory.get_mut(lead..).filter(|aligned| aligned.len() >= HUGE_PAGE) {
        let length = aligned.len() - aligned.len() % HUGE_PAGE;
        // SAFETY: The range is ours, and the advice changes none of its bytes. It may be refused.
        unsafe { libc::madvise(aligned.as_mut_ptr().cast(), length, libc::MADV_HUGEPAGE) };
    }
}
