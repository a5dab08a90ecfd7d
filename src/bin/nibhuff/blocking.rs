//! Reading and writing that blocks even on a non-blocking pipe, and checks for signals while it waits.

use std::io::{self, Read, Write};
use std::time::Duration;

use crate::platform::{self, AsStream, Direction};
use crate::signals;

/// A signal usually cuts a wait short, but not if it comes just before, or goes to another thread.
const LONGEST_WAIT: Duration = Duration::from_millis(200);

/// A file or a standard stream whose calls never fail with `WouldBlock`.
pub struct Blocking<S>(pub S);

impl<S: AsStream> Blocking<S> {
    fn call<T>(
        &mut self,
        direction: Direction,
        mut call: impl FnMut(&mut S) -> io::Result<T>,
    ) -> io::Result<T> {
        if signals::are_deferred() {
            wait(&self.0, direction);
        }
        loop {
            match call(&mut self.0) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => wait(&self.0, direction),
                result => return result,
            }
        }
    }
}

/// Returns when a call on `stream` will not block.
pub fn wait(stream: &impl AsStream, direction: Direction) {
    loop {
        signals::check();
        if platform::is_ready_within(LONGEST_WAIT, stream, direction) {
            return;
        }
    }
}

impl<S: AsStream + Read> Read for Blocking<S> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.call(Direction::Read, |stream| stream.read(out))
    }
}

impl<S: AsStream + Write> Write for Blocking<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.call(Direction::Write, |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call(Direction::Write, Write::flush)
    }
}
