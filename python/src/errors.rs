//! The library's errors as Python's exceptions.

use std::fmt::Display;
use std::io;

use nibhuff::ErrorKind;
use pyo3::exceptions::PyValueError;
use pyo3::{PyErr, import_exception};

import_exception!(nibhuff._errors, Error);
import_exception!(nibhuff._errors, SizeLimitError);
import_exception!(io, UnsupportedOperation);

pub fn file_error(error: nibhuff::Error) -> PyErr {
    let arguments = (error.kind().to_string(), error.offset());
    match error.kind() {
        ErrorKind::OutputLimit { .. } => SizeLimitError::new_err(arguments),
        _ => Error::new_err(arguments),
    }
}

/// An exception of the caller's file object comes back as it was raised.
pub fn stream_error(error: io::Error) -> PyErr {
    match error.downcast() {
        Ok(damage) => file_error(damage),
        Err(error) => match error.kind() {
            io::ErrorKind::InvalidInput => value_error(error),
            io::ErrorKind::NotSeekable => UnsupportedOperation::new_err(error.to_string()),
            _ => error.into(),
        },
    }
}

pub fn value_error(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}
