//! How long records and rows may be. Bytes that are a record or a row apart are alike, so these are the
//! lags at which a sample is least *distant* from itself:
//!
//! ```text
//! distance(lag) = sum over the sample of min(|data[i] - data[i - lag]|, CAP)
//! ```

use alloc::vec::Vec;

use super::places::{Places, STRETCH};
use crate::Kernel;
use crate::frame::transform::MAX_RECORD_SIZE;
use crate::kernel::LANES;

/// Bytes that differ by more are just unlike. Without a cap, noise would drown the one orderly byte of a
/// long record.
const CAP: u8 = 8;

/// A byte can add up this many capped differences.
const BATCH: usize = 16;

/// The widest element. The best lag up to this is always tried, as a long one may win by a small margin.
const SHORT: usize = 8;

/// The bytes to compare at one place, after all that they are compared with.
type Window = [u8; MAX_RECORD_SIZE + STRETCH];

/// One to three likely sizes of a record, in bytes, from the least.
pub(super) fn record_sizes(kernel: Kernel, data: &[u8], places: &Places) -> Vec<usize> {
    let starts = places.starts.iter().map(|start| start.saturating_sub(MAX_RECORD_SIZE));
    let windows: Vec<&Window> = starts.filter_map(|start| data[start..].first_chunk()).collect();
    let mut distances = [0; MAX_RECORD_SIZE];
    kernel.vectorised(
        #[inline(always)]
        || {
            for batch in windows.chunks(BATCH * LANES / STRETCH) {
                for (distance, earlier) in distances.iter_mut().zip((0..MAX_RECORD_SIZE).rev()) {
                    let mut sums = [0; LANES];
                    for window in batch {
                        for at in [0, LANES] {
                            add_distances(
                                &mut sums,
                                &window[MAX_RECORD_SIZE + at..],
                                &window[earlier + at..],
                            );
                        }
                    }
                    *distance += total(&sums);
                }
            }
        },
    );

    // A lag's gain is how much nearer it is than the lags are on average.
    let mean = distances.iter().sum::<u32>() / MAX_RECORD_SIZE as u32;
    let gain = |lag: usize| mean.saturating_sub(distances[lag - 1]) as usize;
    let nearest = |longest| (1..=longest).min_by_key(|lag| distances[lag - 1]).unwrap_or(1);
    // Multiples of a record are as near as it is, so the least lag that comes close is the likelier.
    let least_divisor = |lag: usize, eighths| {
        (1..lag)
            .find(|&part| lag.is_multiple_of(part) && 8 * gain(part) >= eighths * gain(lag))
            .unwrap_or(lag)
    };
    let mut sizes = Vec::from([least_divisor(nearest(SHORT), 7)]);
    // In 4 KiB of noise, the best of the lags gains about a twentieth for each byte.
    let best = nearest(MAX_RECORD_SIZE);
    if 12 * gain(best) >= STRETCH * windows.len() {
        sizes.extend([least_divisor(best, 5), least_divisor(best, 7)]);
    }
    sizes.sort_unstable();
    sizes.dedup();
    sizes
}

/// How far to look for rows.
#[derive(Clone, Copy)]
pub(super) struct RowSearch {
    /// The number of lags.
    pub lags: usize,
    /// The places at which all of them are compared. Each later round has four times the places, and
    /// an eighth of the lags.
    pub first_places: usize,
    pub finalists: usize,
}

/// Likely sizes of a row in bytes, from the likeliest. They are multiples of `step`.
pub(super) fn row_sizes(
    kernel: Kernel,
    data: &[u8],
    places: &Places,
    step: usize,
    search: RowSearch,
) -> Vec<usize> {
    /// Nearer neighbours along the row are as alike as the row above.
    const LEAST_STEPS: usize = 16;
    // Only places after the longest lag can be compared, and those should be most of them.
    let longest = places.starts[places.starts.len() / 4].min(step * search.lags);
    let mut starts: Vec<usize> = places
        .starts
        .iter()
        .copied()
        .filter(|&start| start >= longest && start + LANES <= data.len())
        .collect();
    // In the order of their reversed bits, any number of the first places are spread over the chunk.
    starts.sort_unstable_by_key(|start| (start / STRETCH).reverse_bits());

    let mut lags: Vec<(u32, u32)> =
        (LEAST_STEPS..=longest / step).map(|steps| (0, (steps * step) as u32)).collect();
    let (mut rest, mut count) = (&starts[..], search.first_places);
    while !rest.is_empty() && lags.len() > search.finalists {
        let round = rest.split_off(..count.min(rest.len())).unwrap_or_default();
        kernel.vectorised(
            #[inline(always)]
            || {
                for batch in round.chunks(BATCH) {
                    for (distance, lag) in &mut lags {
                        let mut sums = [0; LANES];
                        for &start in batch {
                            add_distances(
                                &mut sums,
                                &data[start..],
                                &data[start - *lag as usize..],
                            );
                        }
                        *distance += total(&sums);
                    }
                }
            },
        );
        // Neighbouring lags are about as near, so each eight of them send on their best.
        lags = lags.chunks(8).filter_map(|group| group.iter().min().copied()).collect::<Vec<_>>();
        count *= 4;
        if lags.len() <= 8 * search.finalists {
            break;
        }
    }
    lags.sort_unstable();
    lags.iter().take(search.finalists).map(|&(_, lag)| lag as usize).collect()
}

#[inline(always)]
fn add_distances(sums: &mut [u8; LANES], bytes: &[u8], earlier: &[u8]) {
    for ((sum, byte), other) in sums.iter_mut().zip(&bytes[..LANES]).zip(&earlier[..LANES]) {
        // The difference wraps, because 255 and 0 are neighbours in a signed number or a low byte.
        *sum = sum.wrapping_add((byte.wrapping_sub(*other) as i8).unsigned_abs().min(CAP));
    }
}

#[inline(always)]
fn total(sums: &[u8; LANES]) -> u32 {
    let mut total = 0u32;
    for &sum in sums {
        total += u32::from(sum);
    }
    total
}
