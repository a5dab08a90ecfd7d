//! When to release the GIL.

use pyo3::Python;

/// Does `work` on `items` bytes or symbols. A few are done sooner than the GIL could be handed over and
/// taken back.
pub fn detach_if_long<T: Send>(py: Python<'_>, items: usize, work: impl FnOnce() -> T + Send) -> T {
    if items < 4096 { work() } else { py.detach(work) }
}
