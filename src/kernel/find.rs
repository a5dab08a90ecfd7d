//! Finds every occurrence of a byte, as one bit for each position.

use super::steps::{LANES, Steps};
use super::{Kernel, with_steps};

impl Kernel {
    /// Sets bit `i % 64` of `masks[i / 64]` where `bytes[i]` is `byte`, and clears all others.
    pub(crate) fn find_byte(self, bytes: &[u8], byte: u8, masks: &mut [u64]) {
        let (whole, rest) = bytes[..bytes.len().min(LANES * masks.len())].as_chunks();
        let (front, back) = masks.split_at_mut(whole.len());
        with_steps!(self, |steps| {
            for (mask, lanes) in front.iter_mut().zip(whole) {
                *mask = steps.equal(lanes, byte);
            }
        });
        back.fill(0);
        for (nth, &other) in rest.iter().enumerate() {
            back[0] |= u64::from(other == byte) << nth;
        }
    }
}
