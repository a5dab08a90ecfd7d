//! The commands that work on files, tested through the real binary.
//!
//! `cargo test --test files -- --ignored` runs the two that take long or need `strace`.

mod basics;
mod damage;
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
