//! How long records and rows may be. Bytes that are a record or a row apart are alike, so these are the
//! lags at which a sample is least *distant* from itself:
//!
//! ```text
//! distance(lag) = sum over the sample of min(|data[i] - data[i - lag]|, CAP)
//! ```

use alloc::vec::Vec;
use core::ops::Range;

use super::places::Places;
use crate::Kernel;
use crate::kernel::LANES;

/// Bytes that differ by more are just unlike. Without a cap, noise would drown the one orderly byte of a
/// long record.
const CAP: u8 = 8;

/// The places that are compared at a time. Their bytes stay in registers while the lags go by.
const BATCH: usize = 4;

/// The widest element. The best lag up to this is always tried, as a long one may win by a small margin.
const SHORT: usize = 8;

/// A lag in bytes, below its distance in one integer. So the nearest is the least, and is found without a branch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Lag(u64);

impl Lag {
    fn size(self) -> usize {
        self.0 as u32 as usize
    }

    fn distance(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

/// The multiples of `step` by `factors`.
fn lags(factors: Range<usize>, step: usize) -> Vec<Lag> {
    factors.map(|factor| Lag((factor * step) as u64)).collect()
}

/// One to three likely sizes of a record, in bytes, from the least. Lags are tried up to `longest`,
/// or the widest element.
pub(super) fn record_sizes(
    kernel: Kernel,
    data: &[u8],
    places: &Places,
    longest: usize,
) -> Vec<usize> {
    let longest = longest.max(SHORT).min(data.len() / 4).min(data.len().saturating_sub(LANES));
    if longest < SHORT {
        return [1, SHORT].into();
    }
    let mut lags = lags(1..longest + 1, 1);
    let compared = add_distances(kernel, data, &places.starts, &mut lags);

    // A lag's gain is how much nearer it is than the lags are on average.
    let mean = lags.iter().map(|lag| lag.distance()).sum::<u32>() / longest as u32;
    let gain = |lag: usize| mean.saturating_sub(lags[lag - 1].distance()) as usize;
    let nearest = |longest: usize| lags[..longest].iter().min().map_or(1, |lag| lag.size());
    // Multiples of a record are as near as it is, so the least lag that comes close is the likelier.
    let least_divisor = |lag: usize, eighths| {
        (1..lag)
            .find(|&part| lag.is_multiple_of(part) && 8 * gain(part) >= eighths * gain(lag))
            .unwrap_or(lag)
    };
    let mut sizes = Vec::from([least_divisor(nearest(SHORT), 7)]);
    // Chance gives the best of the lags a gain that grows with the root of the sample. This is well above it.
    let (best, by_chance) = (nearest(longest), 16 * compared.isqrt() / 3);
    if gain(best) >= by_chance {
        let likely = least_divisor(best, 5);
        sizes.push(likely);
        // One of a record's many multiples is always a little nearer, by luck.
        if gain(best) - gain(likely) >= 2 * by_chance {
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
    /// Any row of which a chunk holds a few, and slices of a volume. Its time does not show at the best level.
    pub const THOROUGH: Self =
        Self { lags: 1 << 16, first_places: 16, finalists: 16, most_distant: u32::MAX };

    /// Rows of up to 2048 records, and shorter ones in a small chunk of `size` bytes, where the tile of an
    /// image is still well within reach. In an image, the pixel above is about as near as the one beside. In a
    /// sound no earlier wave is, so sounds are spared the trials.
    pub fn quick(size: usize) -> Self {
        let lags = (256 + size / 40).min(2048);
        Self { lags, first_places: BATCH, finalists: 2, most_distant: 140 }
    }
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
    let most_steps = search.lags.min(places.starts[places.starts.len() / 4] / step);
    if most_steps < LEAST_STEPS {
        return Vec::new();
    }
    let late = &places.starts[places.starts.partition_point(|&start| start < most_steps * step)..];
    // In the order of their reversed numbers, any few of the first places are spread over the chunk.
    let bits = late.len().next_power_of_two().ilog2();
    let numbers =
        (0..1usize << bits).map(|nth| nth.reverse_bits().unbounded_shr(usize::BITS - bits));
    let mut starts = Vec::with_capacity(2 * late.len());
    for offset in [0, LANES] {
        starts.extend(numbers.clone().filter_map(|nth| Some(late.get(nth)? + offset)));
    }

    let mut all = lags(LEAST_STEPS..most_steps + 1, step);
    let (mut rest, mut count) = (&starts[..], search.first_places);
    while all.len() > 8 * search.finalists && !rest.is_empty() {
        add_distances(
            kernel,
            data,
            rest.split_off(..count.min(rest.len())).unwrap_or_default(),
            &mut all,
        );
        // Neighbouring lags are about as near, so each eight of them send on their best.
        all = all.chunks(8).filter_map(|group| group.iter().min().copied()).collect();
        count *= 4;
    }
    add_distances(kernel, data, rest, &mut all);
    all.sort_unstable();

    // A row may have lost to a neighbour in the first round, on few places. So they meet again on all.
    let mut finalists = lags(1..2, step);
    for steps in all.iter().take(search.finalists).map(|lag| lag.size() / step) {
        finalists.extend(lags(steps - 1..most_steps.min(steps + 1) + 1, step));
    }
    finalists.sort_unstable();
    finalists.dedup();
    add_distances(kernel, data, &starts, &mut finalists);
    let limit = finalists.remove(0).distance().max(1).saturating_mul(search.most_distant) / 100;
    finalists.sort_unstable();
    let near = finalists.into_iter().take(search.finalists).filter(|lag| lag.distance() <= limit);
    near.map(Lag::size).collect()
}

/// Compares a vector of `data` from each of `starts` with that of each lag before. `lags` are in order of
/// size. A start that is too early for the longest is moved on. Returns the number of bytes compared.
fn add_distances(kernel: Kernel, data: &[u8], starts: &[usize], lags: &mut [Lag]) -> usize {
    let longest = lags.last().map_or(0, |lag| lag.size());
    // A short batch is dropped, unless it is the only one.
    let batches = (starts.len() / BATCH).max(1).min(starts.len());
    for batch in starts.chunks(BATCH).take(batches) {
        let windows: [_; BATCH] = core::array::from_fn(|nth| {
            &data[batch[nth % batch.len()].saturating_sub(longest)..][..longest + LANES]
        });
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
                    let at = longest - lag.size();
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
                    lag.0 += u64::from(total) << 32;
                }
            },
        );
    }
    LANES * BATCH * batches
}
