//! Packs 4-byte words into 3-byte elements.

use super::steps::{Steps, window_mut};
use super::{Kernel, with_steps};
use crate::const_array::const_array;

impl Kernel {
    /// Fills `out` with the first three bytes of each of `words`, or with those three reversed.
    pub(crate) fn pack_triples(self, words: &[[u8; 4]], out: &mut [u8], is_reversed: bool) {
        static IN_ORDER: [u8; 16] = const_array!(0, 16, |at| ((at / 3 * 4 + at % 3) % 16) as u8);
        static REVERSED: [u8; 16] =
            const_array!(0, 16, |at| ((at / 3 * 4 + 2 - at % 3) % 16) as u8);
        let indices = if is_reversed { &REVERSED } else { &IN_ORDER };
        // Each step writes 16 bytes, of which the next step or the last words overwrite four.
        let (fours, last) = words.split_at(words.len().saturating_sub(2) / 4 * 4);
        let (front, indices) = (&mut *out, *indices);
        with_steps!(self, |steps| {
            for (nth, four) in fours.as_flattened().as_chunks().0.iter().enumerate() {
                *window_mut(front, 12 * nth) = steps.rearrange(four, &indices);
            }
        });
        for (triple, &[a, b, c, _]) in out[3 * fours.len()..].as_chunks_mut().0.iter_mut().zip(last)
        {
            *triple = if is_reversed { [c, b, a] } else { [a, b, c] };
        }
    }
}
