//! The generated modules as firmware would have them. `.ci/firmware` gives this to Clippy.

#![no_std]
#![forbid(unsafe_code)]

/// Public, and pasted in as a build script's output would be.
pub mod odd {
    include!("odd.rs");
}

/// The decoder alone, and a module with languages.
pub mod more {
    include!("alone.rs");

    /// Messages.
    pub mod tr {
        include!("tr.rs");
    }
}

mod large;
mod none;
mod texts;
mod zeros;

/// Most of each private module stays unused, which must give no warning.
pub fn first_text(out: &mut [u8; texts::MAX_SIZE]) -> Option<usize> {
    texts::get(0, out).ok()
}
