//! A stream's first error, which every later call repeats. After a failed call it is unknown how much of a
//! chunk was read or written, so going on could repeat or lose data, or take a damaged file for a whole one.

use std::io;
use std::string::ToString;

use crate::Error;

#[derive(Default)]
pub(super) struct FirstError(Option<io::Error>);

impl FirstError {
    /// Fails once [`FirstError::record`] has seen an error, and in the same way.
    pub fn check(&self) -> io::Result<()> {
        self.0.as_ref().map_or(Ok(()), |error| Err(copy_of(error)))
    }

    /// Passes `result` on, and remembers it if it is an error.
    pub fn record<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        result.inspect_err(|error| self.0 = Some(copy_of(error)))
    }
}

fn copy_of(error: &io::Error) -> io::Error {
    match error.get_ref().and_then(|inner| inner.downcast_ref::<Error>()) {
        Some(damage) => damage.clone().into(),
        // These two ask the caller to try again, which can no longer help.
        None if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut) => {
            io::Error::other(error.to_string())
        }
        None => io::Error::new(error.kind(), error.to_string()),
    }
}
