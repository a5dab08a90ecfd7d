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
    // The value is 2^exponent × (1 + x), with x below 1 and in units of 2^-16.
    let (exponent, x) = ((bits >> 23) - 127, (bits >> 7) as u16);
    let times_x = |factor: u16| ((u32::from(factor) * u32::from(x)) >> 16) as u16;
    // A polynomial for log2(1 + x): 1.439 x - 0.678 x² + 0.322 x³ - 0.083 x⁴.
    let fraction = times_x(47141 - times_x(22208 - times_x(10547 - times_x(2715))));
    (exponent << FRACTION) + i32::from(fraction)
}

/// The sum of `count × log2(of(byte))` over the bytes. The logarithms have a loop of their own, which
/// the compiler gives narrower lanes, and so more of them.
#[inline(always)]
fn sum_times_log2(counts: &[u32], of: impl Fn(usize) -> u32) -> i64 {
    let logs = &mut [0; 256][..counts.len()];
    for (byte, log) in logs.iter_mut().enumerate() {
        *log = log2(of(byte)) as u32;
    }
    let mut sum = 0;
    for (&count, &log) in counts.iter().zip(&*logs) {
        sum += u64::from(count) * u64::from(log);
    }
    sum as i64
}

/// `counts` without the upper half if that is empty, as it is for ASCII.
#[inline(always)]
fn used_part(counts: &ByteCounts) -> &[u32] {
    let is_ascii = counts[128..].iter().fold(0, |any, count| any | count) == 0;
    if is_ascii { &counts[..128] } else { counts }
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
    huffman_bits_and_codes(kernel, counts).0
}

/// [`huffman_bits`], and how many bytes get a code.
pub(super) fn huffman_bits_and_codes(kernel: Kernel, counts: &ByteCounts) -> (usize, usize) {
    kernel.vectorised(
        #[inline(always)]
        || {
            let counts = used_part(counts);
            let sum = sum_times_log2(counts, |byte| counts[byte]);
            let (mut total, mut top, mut present) = (0, 0, 0);
            for &count in counts {
                total += count;
                top = top.max(count);
                present += u32::from(count > 0);
            }
            let mut gaps = 0;
            for (&count, &next) in counts.iter().zip(&counts[1..]) {
                gaps += u32::from((count > 0) & (next == 0));
            }
            // Nearly a nibble for each byte with a code, and one for each gap.
            (whole_bits(total, top, sum) + (7 * present / 2 + 4 * gaps) as usize, present as usize)
        },
    )
}

/// The entropy of the counted bytes, which no code gets below.
pub(super) fn entropy_bits(kernel: Kernel, counts: &ByteCounts) -> usize {
    kernel.vectorised(
        #[inline(always)]
        || whole_bits(counts.iter().sum(), 0, sum_times_log2(counts, |byte| counts[byte])),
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
            let sum = sum_times_log2(counts, |byte| (counts[byte] & !1).max(1));
            let (mut total, mut top, mut singles) = (0, 0, 0);
            for &count in counts {
                total += count;
                top = top.max(count);
                singles += u32::from(count == 1);
            }
            whole_bits(total, top, sum + LOG2_OF_SINGLE * i64::from(singles))
        },
    )
}

/// How many more bits the bytes counted in `part` take under a code shared with `others` than under
/// their own, beyond what chance explains. Chance gives about 0.72 bits for each value that occurs.
pub(super) fn excess_bits(kernel: Kernel, part: &ByteCounts, others: &ByteCounts) -> usize {
    kernel.vectorised(
        #[inline(always)]
        || {
            let used = used_part(part);
            let (mut own_total, mut total, mut present) = (0, 0, 0);
            for (&count, &other) in part.iter().zip(others) {
                own_total += count;
                total += count + other;
                present += u32::from(count > 0);
            }
            let own = times_log2(own_total, own_total) - sum_times_log2(used, |byte| used[byte]);
            let shared = times_log2(own_total, total)
                - sum_times_log2(used, |byte| used[byte] + others[byte]);
            (((shared - own) >> FRACTION) - i64::from(present * 18 / 25)).max(0) as usize
        },
    )
}
