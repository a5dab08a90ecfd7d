//! What differs between operating systems: the identity and rights of files, and signals.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "windows.rs")]
mod system;

pub use system::*;
