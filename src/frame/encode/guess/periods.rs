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

/// The places that are compared at a time. Their bytes stay in registers while the lags go by.
const BATCH: usize = 4;

/// The widest element. The best lag up to this is always tried, as a long one may win by a small margin.
const SHORT: usize = 8;

/// A lag in bytes, after its distance, so that the nearest sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Lag {
    distance: u32,
    size: u32,
}

fn lags(sizes: impl Iterator<Item = usize>) -> Vec<Lag> {
    sizes.map(|size| Lag { distance: 0, size: size as u32 }).collect()
}

/// One to three likely sizes of a record, in bytes, from the least.
pub(super) fn record_sizes(kernel: Kernel, data: &[u8], places: &Places) -> Vec<usize> {
    let starts = places.starts.iter().flat_map(|&start| (start..start + STRETCH).step_by(LANES));
    let starts: Vec<usize> = starts.filter(|&start| start >= MAX_RECORD_SIZE).collect();
    let mut lags = lags(1..=MAX_RECORD_SIZE);
    let compared = add_distances(kernel, data, &starts, &mut lags);
    let distances: Vec<u32> = lags.iter().map(|lag| lag.distance).collect();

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
    if 12 * gain(best) >= compared {
        let likely = least_divisor(best, 5);
        sizes.push(likely);
        // One of a record's many multiples is always a little nearer, by luck.
        if 6 * (gain(best) - gain(likely)) >= compared {
            sizes.push(least_divisor(best, 7));
        }
    }
    sizes.sort_unstable();
    sizes.dedup();
    sizes
}

/// How far to look for rows.
#[derive(Clone, Copy)]
pub(super) struct RowSearch {
    /// The number of lags.
    lags: usize,
    /// The places at which all of them are compared. Each later round has four times the places, and
    /// an eighth of the lags.
    first_places: usize,
    finalists: usize,
    /// How distant a row may be, in percent of the neighbour along it.
    most_distant: u32,
}

impl RowSearch {
    /// About as long as finding the record takes. In an image, the pixel above is about as near as the one
    /// beside; in a sound, no earlier wave is, so sounds are spared the trials.
    pub const QUICK: Self =
        Self { lags: 1 << 11, first_places: 4, finalists: 2, most_distant: 140 };

    /// Any row of which a chunk holds a few, and slices of a volume. Its time does not show at the best level.
    pub const THOROUGH: Self =
        Self { lags: 1 << 16, first_places: 16, finalists: 16, most_distant: u32::MAX };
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
    let mut starts: Vec<usize> =
        places.starts.iter().copied().filter(|&start| start >= longest).collect();
    // In the order of their reversed numbers, any few of the first places are spread over the chunk.
    let mut numbers = 0usize..;
    starts.sort_by_cached_key(|_| numbers.next().map(usize::reverse_bits));

    let (mut beside, mut lags) =
        (lags((step..=longest).take(1)), lags((LEAST_STEPS * step..=longest).step_by(step)));
    let (mut rest, mut count) = (&starts[..], search.first_places);
    while !rest.is_empty() {
        let round = rest.split_off(..count.min(rest.len())).unwrap_or_default();
        add_distances(kernel, data, round, &mut beside);
        add_distances(kernel, data, round, &mut lags);
        if lags.len() > 8 * search.finalists {
            // Neighbouring lags are about as near, so each eight of them send on their best.
            lags = lags.chunks(8).filter_map(|group| group.iter().min().copied()).collect();
        }
        count *= 4;
    }
    let limit = beside
        .first()
        .map_or(0, |beside| beside.distance.max(1).saturating_mul(search.most_distant) / 100);
    lags.retain(|lag| lag.distance <= limit);
    lags.sort_unstable();
    lags.iter().take(search.finalists).map(|lag| lag.size as usize).collect()
}

/// Compares a vector of `data` from each of `starts` with that of each lag before. `lags` are in order of
/// size, and none is longer than a start. Returns the number of bytes compared.
fn add_distances(kernel: Kernel, data: &[u8], starts: &[usize], lags: &mut [Lag]) -> usize {
    let (batches, longest) =
        (starts.as_chunks::<BATCH>().0, lags.last().map_or(0, |lag| lag.size as usize));
    for batch in batches {
        let windows = batch.map(|start| &data[start - longest..][..longest + LANES]);
        let lags = &mut *lags;
        kernel.vectorised(
            #[inline(always)]
            move || {
                let vector = |nth: usize, at: usize| -> [u8; LANES] {
                    windows[nth][at..at + LANES].try_into().expect("a vector")
                };
                let own = [
                    vector(0, longest),
                    vector(1, longest),
                    vector(2, longest),
                    vector(3, longest),
                ];
                for lag in lags {
                    let at = longest - lag.size as usize;
                    let earlier = [vector(0, at), vector(1, at), vector(2, at), vector(3, at)];
                    let mut sums = [0u8; LANES];
                    for nth in 0..BATCH {
                        for lane in 0..LANES {
                            // The difference wraps, as 255 and 0 are neighbours in a signed number or a low byte.
                            let difference = own[nth][lane].wrapping_sub(earlier[nth][lane]) as i8;
                            sums[lane] += difference.unsigned_abs().min(CAP);
                        }
                    }
                    let mut total = 0u32;
                    for &sum in &sums {
                        total += u32::from(sum);
                    }
                    lag.distance += total;
                }
            },
        );
    }
    LANES * BATCH * batches.len()
}
