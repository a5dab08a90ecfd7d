//! The commands that work on files, tested through the real binary.
//!
//! `cargo test --test files -- --ignored` runs those that take long or need `strace`.

mod basics;
#[cfg(target_os = "linux")]
mod confined;
mod damage;
#[cfg(target_os = "linux")]
mod failing_calls;
mod habits;
#[cfg(target_os = "linux")]
mod holes;
#[cfg(unix)]
mod interruptions;
#[cfg(unix)]
mod outputs;
#[cfg(unix)]
mod pipes;
mod range;
#[cfg(unix)]
mod removal;
mod sandbox;
#[cfg(unix)]
mod terminal;
#[cfg(unix)]
mod trees;
#[cfg(windows)]
mod windows;
