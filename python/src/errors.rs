//! The library's errors as Python's exceptions.

use std::fmt::Display;

use nibhuff::ErrorKind;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The class is looked up each time, because each subinterpreter has its own.
pub fn file_error(error: nibhuff::Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::OutputLimit { .. } => "SizeLimitError",
        _ => "Error",
    };
    let arguments = (error.kind().to_string(), error.offset());
    Python::attach(|py| {
        Ok(PyErr::from_value(py.import("nibhuff._errors")?.getattr(class)?.call1(arguments)?))
    })
    .unwrap_or_else(|failure| failure)
}

pub fn value_error(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}
