//! Compressors and decompressors that are kept from call to call. Allocating their working memory takes
//! longer than coding a few kilobytes.

use std::sync::{Mutex, PoisonError};

use nibhuff::{Compressor, Decompressor};
use pyo3::Python;

/// Each may hold a few mebibytes.
const MOST_KEPT: usize = 16;

pub static ENCODERS: Idle<Encoder> = Idle(Mutex::new(Vec::new()));
pub static DECOMPRESSORS: Idle<Decompressor> = Idle(Mutex::new(Vec::new()));

#[derive(Default)]
pub struct Encoder {
    pub compressor: Compressor,
    /// Room for a small file, whose size is not known yet.
    pub coded: Vec<u8>,
}

/// The values that no call is using. The lock is taken only with the GIL held, so it is free at a `fork`.
pub struct Idle<T>(Mutex<Vec<Box<T>>>);

impl<T: Default> Idle<T> {
    /// Lends `work` an idle value, or a new one.
    pub fn with<R>(&self, _: Python<'_>, work: impl FnOnce(&mut T) -> R) -> R {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut value = idle().pop().unwrap_or_default();
        let result = work(&mut value);
        let mut idle = idle();
        if idle.len() < MOST_KEPT {
            idle.push(value);
        }
        result
    }
}
