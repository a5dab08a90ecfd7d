//! Where a plane's tables change. Cut it into granules, then keep merging the two neighbours that gain
//! most from sharing a table, until none do.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::{estimate, sample};
use crate::code::{self, ByteCounts};
use crate::frame::block::LARGE_UNIT;
use crate::frame::{Filter, Level, Options};
use crate::{Kernel, table};

/// The size of a block at the fast level, and the part of it that is counted.
const FAST_BLOCK: usize = 128 * 1024;
const FAST_STRETCH: usize = 256;
const FAST_SHARE: usize = 8;

/// Up to this size a sample would save too little time and cost too many bytes.
const FAST_COUNTED_IN_FULL: usize = 16 * 1024;

const DEFAULT_GRANULE: usize = 8 * 1024;

/// Floats keep their range for long. Finer granules take a fifth longer and save them only 0.06%.
const FLOAT_GRANULE: usize = 32 * 1024;

/// What a block costs beyond table and payload, in bits: its header and its padding.
const BLOCK_BITS: usize = 22;

/// What the default level wants a table to save, in bits, for the time it takes to build and to read.
const TIME_CHARGE_BITS: usize = 8 * 32;

/// Part of a plane that gets one table.
pub(super) struct Segment {
    pub range: Range<usize>,
    /// Exact, except at the fast level. Either way no byte that occurs has a count of 0.
    pub counts: ByteCounts,
}

/// A segment as the merging sees it.
#[derive(Clone, Copy)]
struct Link {
    bits: usize,
    previous: Option<usize>,
    next: Option<usize>,
    /// What the segment would take together with the next, while that is less than they take apart.
    merged_bits: Option<usize>,
}

#[derive(Default)]
pub(super) struct Splitter {
    segments: Vec<Segment>,
    links: Vec<Link>,
    /// The gain from merging each segment with its next. Outdated entries are skipped.
    gains: BinaryHeap<(usize, Reverse<usize>)>,
}

impl Splitter {
    /// The segments of `plane`, which is not empty, in order.
    pub fn split(
        &mut self,
        options: Options,
        filter: Filter,
        plane: &[u8],
    ) -> impl Iterator<Item = &Segment> + Clone {
        let kernel = options.kernel;
        match options.level {
            Level::Fast => self.cut(plane, FAST_BLOCK, |bytes| sampled_counts(kernel, bytes)),
            Level::Default => {
                let granule =
                    if filter == Filter::Rotate { FLOAT_GRANULE } else { DEFAULT_GRANULE };
                self.cut(plane, granule, |bytes| kernel.histogram(bytes));
                self.merge(|counts, size| {
                    estimate::huffman_bits(kernel, counts).min(8 * size)
                        + BLOCK_BITS
                        + TIME_CHARGE_BITS
                });
            }
            Level::Best => {
                self.cut(plane, LARGE_UNIT, |bytes| kernel.histogram(bytes));
                self.merge(exact_bits);
                self.move_boundaries(kernel, plane);
                self.merge(exact_bits);
            }
        }
        self.segments.iter().filter(|segment| !segment.range.is_empty())
    }

    fn cut(&mut self, plane: &[u8], size: usize, count: impl Fn(&[u8]) -> ByteCounts) {
        let ranges =
            (0..plane.len()).step_by(size).map(|start| start..plane.len().min(start + size));
        self.segments.clear();
        self.segments
            .extend(ranges.map(|range| Segment { counts: count(&plane[range.clone()]), range }));
    }

    /// Merges by `bits`, which gives the cost of some counts and their total. A segment that is merged
    /// into the one before it is left empty.
    fn merge(&mut self, bits: impl Fn(&ByteCounts, usize) -> usize) {
        let last = self.segments.len() - 1;
        if last == 0 {
            return;
        }
        self.links.clear();
        self.links.extend(self.segments.iter().enumerate().map(|(nth, segment)| Link {
            bits: bits(&segment.counts, segment.range.len()),
            previous: nth.checked_sub(1),
            next: (nth < last).then_some(nth + 1),
            merged_bits: None,
        }));
        (0..last).for_each(|first| self.weigh(first, &bits));

        while let Some((gain, Reverse(first))) = self.gains.pop() {
            let Link { bits: own, previous, next: Some(second), merged_bits: Some(merged) } =
                self.links[first]
            else {
                continue;
            };
            if own + self.links[second].bits - merged != gain {
                continue;
            }
            let (front, back) = self.segments.split_at_mut(second);
            front[first].counts = sum(&front[first].counts, &back[0].counts);
            front[first].range.end = core::mem::take(&mut back[0].range).end;

            let next = self.links[second].next.take();
            self.links[first] = Link { bits: merged, previous, next, merged_bits: None };
            if let Some(next) = next {
                self.links[next].previous = Some(first);
            }
            previous.into_iter().chain([first]).for_each(|first| self.weigh(first, &bits));
        }
    }

    /// Finds what merging `first` with its next would gain.
    fn weigh(&mut self, first: usize, bits: impl Fn(&ByteCounts, usize) -> usize) {
        let Some(second) = self.links[first].next else { return };
        let (a, b) = (&self.segments[first], &self.segments[second]);
        let merged = bits(&sum(&a.counts, &b.counts), a.range.len() + b.range.len());
        let gain = (self.links[first].bits + self.links[second].bits).checked_sub(merged);
        self.links[first].merged_bits = gain.map(|_| merged);
        self.gains.extend(gain.map(|gain| (gain, Reverse(first))));
    }

    /// Early merges are decided on few bytes, so a boundary can end up a little off. This tries the
    /// places near each, and drops the empty segments.
    fn move_boundaries(&mut self, kernel: Kernel, plane: &[u8]) {
        const REACH: usize = 8;
        self.segments.retain(|segment| !segment.range.is_empty());
        for second in 1..self.segments.len() {
            let [a, b] = &mut self.segments[second - 1..=second] else { continue };
            let (start, old, end) = (a.range.start, a.range.end, b.range.end);
            let first_place = old.saturating_sub(REACH * LARGE_UNIT).max(start + LARGE_UNIT);
            let both = sum(&a.counts, &b.counts);
            let mut before = difference(&a.counts, &kernel.histogram(&plane[first_place..old]));

            let mut least = usize::MAX;
            for place in (first_place..end)
                .step_by(LARGE_UNIT)
                .take_while(|&place| place <= old + REACH * LARGE_UNIT)
            {
                let after = difference(&both, &before);
                let bits = exact_bits(&before, place - start) + exact_bits(&after, end - place);
                if bits < least {
                    least = bits;
                    *a = Segment { range: start..place, counts: before };
                    *b = Segment { range: place..end, counts: after };
                }
                before =
                    sum(&before, &kernel.histogram(&plane[place..end.min(place + LARGE_UNIT)]));
            }
        }
    }
}

fn sum(a: &ByteCounts, b: &ByteCounts) -> ByteCounts {
    core::array::from_fn(|byte| a[byte] + b[byte])
}

fn difference(a: &ByteCounts, b: &ByteCounts) -> ByteCounts {
    core::array::from_fn(|byte| a[byte] - b[byte])
}

/// The bits of the smallest block for `size` bytes with these counts, before tuning.
fn exact_bits(counts: &ByteCounts, size: usize) -> usize {
    if counts.contains(&(size as u32)) {
        return BLOCK_BITS + 8;
    }
    let lengths = code::byte_lengths(counts);
    // Tuning takes about a fifth off a small table, so a nibble counts for three bits.
    BLOCK_BITS
        + (3 * table::nibble_count(&lengths) + code::payload_bits(counts, &lengths)).min(8 * size)
}

fn sampled_counts(kernel: Kernel, bytes: &[u8]) -> ByteCounts {
    if bytes.len() <= FAST_COUNTED_IN_FULL {
        return kernel.histogram(bytes);
    }
    let mut buffer = [0; FAST_BLOCK / FAST_SHARE];
    let sample = sample::gather(bytes, FAST_STRETCH, &mut buffer[..bytes.len() / FAST_SHARE]);
    let scale = (256 * bytes.len() / sample.len()) as u32;
    let mut counts = kernel.histogram(sample).map(|count| count * scale / 256);
    kernel.add_missing(bytes, &mut counts);
    counts
}
