//! Running sums within a vector: the doubling of `kernel/sums.rs`, by shuffles. Each half is summed on
//! its own. Then the upper half gets the lower one's last sums, and both get those of the vector before.

use core::arch::x86_64::*;

use super::{half, load, to_lanes, whole};
use crate::kernel::steps::{Lanes, window};
use crate::kernel::sums::REMAINDERS;

/// The bytes that a shuffle can reach.
pub(super) const HALF: usize = 16;

/// `lag` is in bytes. `DOUBLINGS` is the least `n` for which `lag << n` is at least 16.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn sum<const WIDTH: usize, const DOUBLINGS: usize>(vectors: &mut [Lanes], lag: usize) {
    let add = |a, b| match WIDTH {
        1 => _mm256_add_epi8(a, b),
        2 => _mm256_add_epi16(a, b),
        4 => _mm256_add_epi32(a, b),
        _ => _mm256_add_epi64(a, b),
    };
    let remainders = |divisor: usize| whole(window(&REMAINDERS[divisor], 0));
    // `shifts[n]` moves each half up by `lag << n` bytes. The first lanes get a negative index, which selects 0.
    let mut shifts = [remainders(HALF); DOUBLINGS];
    for (nth, shift) in shifts.iter_mut().enumerate() {
        *shift = _mm256_sub_epi8(*shift, _mm256_set1_epi8((lag << nth) as i8));
    }
    // Indices that repeat the last `lag` bytes of a half: 13 14 15 13 14 15 and so on for a lag of 3. In
    // `latest` the pattern runs through all 32 lanes. In `latest_of_lower` it starts at lane 16.
    let latest = _mm256_add_epi8(remainders(lag), _mm256_set1_epi8((HALF - lag) as i8));
    let lower_to_upper = |vector| _mm256_permute2x128_si256::<0x08>(vector, vector);
    let latest_of_lower = lower_to_upper(latest);

    // `carry` is what all earlier vectors add to this one, and repeats every `lag` bytes. The next carry
    // is this one continued 32 bytes further, plus the last `lag` bytes of `own`. So only one shuffle
    // and one addition depend on the previous step.
    let moved_on = _mm256_broadcastsi128_si256(half(window(&REMAINDERS[lag], 2 * HALF)));
    let mut carry = _mm256_setzero_si256();
    for vector in vectors {
        let mut both = load(vector);
        for sums in &mut both {
            let mut own = *sums;
            for earlier in shifts {
                own = add(own, _mm256_shuffle_epi8(own, earlier));
            }
            own = add(own, _mm256_shuffle_epi8(lower_to_upper(own), latest_of_lower));
            *sums = add(own, carry);
            let upper_twice = _mm256_permute2x128_si256::<0x11>(own, own);
            carry =
                add(_mm256_shuffle_epi8(carry, moved_on), _mm256_shuffle_epi8(upper_twice, latest));
        }
        *vector = to_lanes(both);
    }
}
