//! Python's memory as slices, without a copy. This is the crate's only `unsafe` code.
//!
//! While a buffer is held, its exporter may neither free nor move the memory, with or without the GIL.
//! Python has no way to stop another thread from *writing* to it, though. As with `hashlib` and `zlib`,
//! that is the caller's duty, and the package's documentation says so.

#![allow(unsafe_code)]

use std::mem::MaybeUninit;
use std::ptr::{self, NonNull};
use std::slice;

use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// The bytes of a Python object that is contiguous in C order, whatever the type of its items.
///
/// PyO3's own buffer asks for that type, which NumPy is slow to describe, and cannot for bfloat16.
pub struct Buffer<'py> {
    /// Boxed, because an exporter may point into it.
    view: Box<ffi::Py_buffer>,
    _attached: Python<'py>,
}

impl<'py> FromPyObject<'_, 'py> for Buffer<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let mut view = Box::new(ffi::Py_buffer::new());
        // SAFETY: The thread is attached, and both pointers are valid. A simple request is refused
        // unless the memory is one contiguous piece.
        match unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &raw mut *view, ffi::PyBUF_SIMPLE) }
        {
            0 => Ok(Self { view, _attached: object.py() }),
            _ => Err(PyErr::fetch(object.py())),
        }
    }
}

impl Drop for Buffer<'_> {
    fn drop(&mut self) {
        // SAFETY: `extract` filled the view. The thread is attached, since a buffer is not `Send`, and so
        // cannot be moved into `Python::detach`.
        unsafe { ffi::PyBuffer_Release(&raw mut *self.view) };
    }
}

impl Buffer<'_> {
    /// The bytes, to read.
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: `memory` is valid for as long as `self` holds the buffer.
        unsafe { self.memory().as_ref() }
    }

    /// The bytes, to write, while `input` is read. A call gets at most one such slice.
    pub fn bytes_mut(&mut self, input: &[u8]) -> PyResult<&mut [u8]> {
        if self.view.readonly != 0 {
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
        let start = NonNull::new(self.view.buf.cast()).unwrap_or(NonNull::dangling());
        NonNull::slice_from_raw_parts(start, self.view.len as usize)
    }
}

/// When the memory of a new `bytes` object is set to zero. A `&mut [u8]` must not be uninitialised.
#[derive(Clone, Copy)]
pub enum Zeroing {
    /// As [`Output::front`] reaches it. A chunk's worth is then still in the cache when it is written.
    AsNeeded,
    /// By the allocator, which gets a large block from the system as zeros, at no cost.
    AtOnce,
}

/// The memory of a new `bytes` object.
pub struct Output<'a> {
    memory: &'a mut [MaybeUninit<u8>],
    initialised: usize,
}

impl Output<'_> {
    /// The first `size` bytes.
    pub fn front(&mut self, size: usize) -> &mut [u8] {
        let front = &mut self.memory[..size];
        if size > self.initialised {
            front[self.initialised..].fill(MaybeUninit::new(0));
            self.initialised = size;
        }
        // SAFETY: The first `initialised` bytes have been written, and `size` is no more than that.
        unsafe { slice::from_raw_parts_mut(front.as_mut_ptr().cast(), size) }
    }
}

/// A `bytes` object of up to `room` bytes. `fill` writes them, and returns how many they are.
pub fn new_bytes<'py>(
    py: Python<'py>,
    room: usize,
    zeroing: Zeroing,
    fill: impl FnOnce(&mut Output<'_>) -> PyResult<usize>,
) -> PyResult<Bound<'py, PyBytes>> {
    let length = isize::try_from(room).map_err(|_| PyMemoryError::new_err(()))?;
    let (bytes, initialised) = match zeroing {
        Zeroing::AtOnce => (py.get_type::<PyBytes>().call1((room,))?, room),
        // SAFETY: Given no source, Python makes an object of `length` bytes for its maker to fill.
        Zeroing::AsNeeded => unsafe {
            let object = ffi::PyBytes_FromStringAndSize(ptr::null(), length);
            (Bound::from_owned_ptr_or_err(py, object)?, 0)
        },
    };
    // SAFETY: The object has `room` bytes, which need not be initialised to be `MaybeUninit`. It is new
    // unless it is empty, so nobody else has them before `out` ends.
    let memory =
        unsafe { slice::from_raw_parts_mut(ffi::PyBytes_AsString(bytes.as_ptr()).cast(), room) };
    advise_huge_pages(memory);
    let mut out = Output { memory, initialised };
    let size = fill(&mut out)?;
    assert!(size <= out.initialised, "only bytes that were written are handed on");
    if size == room {
        return Ok(bytes.cast_into()?);
    }
    // The stable ABI cannot shorten a `bytes` object, but `BytesIO` can. As the object's only owner, it
    // does so in place.
    let owner = py.import("io")?.getattr("BytesIO")?.call1((bytes,))?;
    owner.call_method1("truncate", (size,))?;
    Ok(owner.call_method0("getvalue")?.cast_into()?)
}

/// Prepares new memory that is about to be filled.
#[pyfunction]
pub fn ask_for_huge_pages(memory: Buffer<'_>) {
    advise_huge_pages(ptr::slice_from_raw_parts(memory.view.buf.cast(), memory.memory().len()));
}

/// New memory costs a page fault for each 4 KiB, which can take longer than decoding them. NumPy gives
/// the same advice for its large arrays.
#[cfg(target_os = "linux")]
fn advise_huge_pages(memory: *const [MaybeUninit<u8>]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = memory.cast::<u8>();
    let lead = start.align_offset(HUGE_PAGE);
    let length = memory.len().saturating_sub(lead) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        let aligned = start.wrapping_add(lead).cast_mut().cast();
        // SAFETY: The advice changes no byte of any memory. It may be refused.
        unsafe { libc::madvise(aligned, length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise_huge_pages(_: *const [MaybeUninit<u8>]) {}
