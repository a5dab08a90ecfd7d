//! What a Huffman code would spend, from counts alone, in integers and without building one.

use crate::Kernel;
use crate::code::ByteCounts;

/// Logarithms have this many bits after the point.
pub(super) const FRACTION: u32 = 15;

/// The base-2 logarithm of `value`, which is below 2^24, to about 1e-4. For 0 it is of no use.
#[inline(always)]
pub(super) fn log2(value: u32) -> i32 {
    // The conversion is exact. It is the one way to find a top bit that every vector unit has.
    let bits = (value as i32 as f32).to_bits() as i32;
    let (exponent, x) = ((bits >> 23) - 127, (bits >> (23 - FRACTION)) & ((1 << FRACTION) - 1));
    // A polynomial for log2(1 + x) between 0 and 1.
    let mut sum = -2715;
    for coefficient in [10547, -22208, 47141, 0] {
        sum = ((sum * x) >> FRACTION) + coefficient;
    }
    (exponent << FRACTION) + sum
}

/// `count × log2(of)`, for an `of` that is 0 only if `count` is.
#[inline(always)]
fn times_log2(count: u32, of: u32) -> i64 {
    (u64::from(count) * u64::from(log2(of) as u32)) as i64
}

/// The entropy in bits, from the sum of `count × log2(count)`, raised to what whole bits allow: a byte
/// that makes up two fifths or more gets a 1-bit code, and all others share the other half.
#[inline(always)]
fn whole_bits(total: u32, top: u32, sum: i64) -> usize {
    let bits = if top == total {
        0
    } else if 5 * top >= 2 * total {
        (i64::from(total) << FRACTION) + times_log2(total - top, total - top)
            - (sum - times_log2(top, top))
    } else {
        times_log2(total, total) - sum
    };
    (bits.max(0) >> FRACTION) as usize
}

/// The bits of table and payload for bytes with these counts.
pub(super) fn huffman_bits(kernel: Kernel, counts: &ByteCounts) -> usize {
    kernel.vectorised(
        #[inline(always)]
        || {
            let is_ascii = counts[128..].iter().fold(0, |any, count| any | count) == 0;
            let counts = if is_ascii { &counts[..128] } else { counts };
            let (mut total, mut top, mut present, mut sum) = (0, 0, 0, 0);
            for &count in counts {
                total += count;
                top = top.max(count);
                present += u32::from(count > 0);
                sum += times_log2(count, count);
            }
            let mut gaps = 0;
            for (&count, &next) in counts.iter().zip(&counts[1..]) {
                gaps += u32::from((count > 0) & (next == 0));
            }
            // Nearly a nibble for each byte with a code, and one for each gap.
            whole_bits(total, top, sum) + (7 * present / 2 + 4 * gaps) as usize
        },
    )
}

/// The payload bits of a sample with these counts, under a code made for the data it came from.
///
/// A small sample's own entropy is too low. Grassberger's estimator makes up for that: it rounds each
/// count under the logarithm down to an even number, and takes -1.83 for the logarithm of a 1.
pub(super) fn sampled_bits(kernel: Kernel, counts: &ByteCounts) -> usize {
    const LOG2_OF_SINGLE: i64 = -60_049;
    kernel.vectorised(
        #[inline(always)]
        || {
            let (mut total, mut top, mut singles, mut sum) = (0, 0, 0, 0);
            for &count in counts {
                total += count;
                top = top.max(count);
                singles += u32::from(count == 1);
                sum += times_log2(count, (count & !1).max(1));
            }
            whole_bits(total, top, sum + LOG2_OF_SINGLE * i64::from(singles))
        },
    )
}
