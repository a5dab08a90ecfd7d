//! Gathers the tiny writes of a text file, each in less time than a call of a Python function takes.

use pyo3::prelude::*;
use pyo3::types::PyBytes;

const FULL: usize = 64 << 10;

/// The subclass has a method `write_when_full`, which passes the bytes on.
#[pyclass(subclass, module = "nibhuff._native")]
pub struct Batch(Vec<u8>);

#[pymethods]
impl Batch {
    #[new]
    fn new() -> Self {
        Self(Vec::new())
    }

    /// A full batch must not call Python from here. So it puts `write_when_full` in the place of this
    /// method, which `TextIOWrapper` looks up for every write.
    fn write(this: &Bound<'_, Self>, data: &[u8]) -> PyResult<()> {
        let bytes = &mut this.try_borrow_mut()?.0;
        bytes.extend_from_slice(data);
        if bytes.len() >= FULL {
            this.setattr("write", this.getattr("write_when_full")?)?;
        }
        Ok(())
    }

    /// Empties the batch, and returns what it held.
    fn take<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = std::mem::take(&mut this.try_borrow_mut()?.0);
        if bytes.len() >= FULL {
            this.delattr("write")?;
        }
        Ok(PyBytes::new(this.py(), &bytes))
    }
}
