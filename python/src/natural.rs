//! Sizes and counts among a call's arguments.

use pyo3::exceptions::PyOverflowError;
use pyo3::prelude::*;

use crate::errors::value_error;

/// A Python integer. One that is beyond all memory acts as the largest there is.
#[derive(Default)]
pub struct Integer(isize);

impl FromPyObject<'_, '_> for Integer {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match object.extract::<isize>() {
            Err(error)
                if error.is_instance_of::<PyOverflowError>(object.py()) && object.gt(0)? =>
            {
                Ok(Self(isize::MAX))
            }
            result => result.map(Self),
        }
    }
}

pub fn natural(argument: &str, Integer(given): Integer) -> PyResult<usize> {
    usize::try_from(given)
        .map_err(|_| value_error(format!("{argument} must be 0 or more, not {given}")))
}
