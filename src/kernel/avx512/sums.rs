//! Running sums within a vector: the doubling of `kernel/sums.rs`, by shuffles.

use core::arch::x86_64::*;

use super::{load, to_lanes};
use crate::kernel::steps::{LANES, Lanes};
use crate::kernel::sums::REMAINDERS;

/// `lag` is in bytes. `DOUBLINGS` is the least `n` for which `lag << n` is at least 64.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
pub(super) fn sum<const WIDTH: usize, const DOUBLINGS: usize>(vectors: &mut [Lanes], lag: usize) {
    let add = |a, b| match WIDTH {
        1 => _mm512_add_epi8(a, b),
        2 => _mm512_add_epi16(a, b),
        4 => _mm512_add_epi32(a, b),
        _ => _mm512_add_epi64(a, b),
    };
    // Lane `i` is `i` modulo 64.
    let lanes = load(&REMAINDERS[LANES]);
    let mut shifts = [(0, lanes); DOUBLINGS];
    for (nth, shift) in shifts.iter_mut().enumerate() {
        let by = lag << nth;
        *shift = (u64::MAX << by, _mm512_sub_epi8(lanes, _mm512_set1_epi8(by as i8)));
    }
    // Indices that repeat the last `lag` bytes of the previous vector. For a lag of 3 they are 61 62 63
    // 61 62 63 and so on.
    let latest = _mm512_add_epi8(load(&REMAINDERS[lag]), _mm512_set1_epi8((LANES - lag) as i8));

    let mut sums = _mm512_setzero_si512();
    for vector in vectors {
        let mut own = load(vector);
        for (has_earlier, earlier) in shifts {
            own = add(own, _mm512_maskz_permutexvar_epi8(has_earlier, earlier, own));
        }
        sums = add(own, _mm512_permutexvar_epi8(latest, sums));
        *vector = to_lanes(sums);
    }
}
