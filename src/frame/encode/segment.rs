//! Parts of a plane with their counts: the pieces that `split.rs` starts from.
//!
//! Counting is the encoder's slowest loop, so where it can, it counts a sample instead.

use alloc::vec::Vec;
use core::ops::Range;

use super::{estimate, sample};
use crate::Kernel;
use crate::code::ByteCounts;

/// A sample is made of stretches this long. Two cache lines take little time to copy, and are short
/// enough to see any change in the data that a table could pay for.
const STRETCH: usize = 128;

/// The segments of the fast level have the size of huff0's largest block, and one part in eight is counted.
const FAST_SEGMENT: usize = 128 * 1024;
const FAST_SAMPLE: usize = FAST_SEGMENT / 8;

/// Even data is taken this much at a time, by a sample of a quarter. An eighth would cost a file of
/// 100 KB up to 0.3%, since a code made for a sample fits the whole less well.
const EVEN_SPAN: usize = 32 * 1024;
const EVEN_SAMPLE: usize = EVEN_SPAN / 4;

/// A segment this long has enough samples, and grows by twice the span for each.
const LONG_SEGMENT: usize = 4 * EVEN_SPAN;

/// Bytes are like a segment if sharing its code costs under a bit for this many of them. Over a span
/// that comes to about 80 bytes, which is what a new table would cost.
const BYTES_A_LOST_BIT: usize = 50;

/// Part of a plane that gets one table.
pub(super) struct Segment {
    pub range: Range<usize>,
    /// They may come from samples. After [`Segment::complete`], no byte that occurs has a count of 0.
    pub counts: ByteCounts,
    is_sampled: bool,
}

impl Segment {
    pub fn exact(range: Range<usize>, counts: ByteCounts) -> Self {
        Self { range, counts, is_sampled: false }
    }

    pub fn counted(kernel: Kernel, plane: &[u8], range: Range<usize>) -> Self {
        Self::exact(range.clone(), kernel.histogram(&plane[range]))
    }

    /// Takes in the segment that follows, and leaves it empty.
    pub fn absorb(&mut self, next: &mut Self) {
        self.counts.iter_mut().zip(&next.counts).for_each(|(count, more)| *count += more);
        self.range.end = core::mem::take(&mut next.range).end;
        self.is_sampled |= core::mem::take(&mut next.is_sampled);
    }

    /// Finds the bytes that the samples missed.
    pub fn complete(&mut self, kernel: Kernel, plane: &[u8]) {
        if self.is_sampled {
            kernel.add_missing(&plane[self.range.clone()], &mut self.counts);
        }
    }

    /// Whether `size` bytes with these counts would lose little by sharing this segment's code.
    ///
    /// The entropy does not tell if one byte makes up half of them: it takes a bit in any code, but
    /// nothing in a block of its own.
    fn is_like(&self, kernel: Kernel, counts: &ByteCounts, size: usize) -> bool {
        let is_skewed = counts.iter().fold(false, |any, &count| any | (count >= size as u32 / 2));
        !is_skewed && BYTES_A_LOST_BIT * estimate::excess_bits(kernel, counts, &self.counts) < size
    }
}

/// The ranges of `size` bytes that make up `plane`.
pub(super) fn ranges(plane: &[u8], size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..plane.len()).step_by(size).map(move |start| start..plane.len().min(start + size))
}

/// The segments of the fast level.
pub(super) fn cut_fast(kernel: Kernel, plane: &[u8]) -> impl Iterator<Item = Segment> {
    ranges(plane, FAST_SEGMENT).map(move |range| match range.len() {
        // A sample of so little would save too little time, and cost too many bytes.
        ..=FAST_SAMPLE => Segment::counted(kernel, plane, range),
        _ => Sample::of::<FAST_SAMPLE>(kernel, plane, range, FAST_SEGMENT).scaled(),
    })
}

/// Cuts `plane` into granules, but lets one segment grow for as long as the data stays even: once a
/// granule was like the segment before it, what follows is judged by samples, until one is not.
pub(super) fn cut_where_uneven(
    kernel: Kernel,
    plane: &[u8],
    granule: usize,
    segments: &mut Vec<Segment>,
) {
    let up_to = |start: usize, size: usize| start..plane.len().min(start + size);
    let mut last = Segment::counted(kernel, plane, up_to(0, granule));
    while last.range.end < plane.len() {
        let mut next = Segment::counted(kernel, plane, up_to(last.range.end, granule));
        if !last.is_like(kernel, &next.counts, next.range.len()) {
            segments.push(core::mem::replace(&mut last, next));
            continue;
        }
        last.absorb(&mut next);
        while plane.len() - last.range.end > EVEN_SAMPLE {
            let span = if last.range.len() < LONG_SEGMENT { EVEN_SPAN } else { 2 * EVEN_SPAN };
            let sample =
                Sample::of::<EVEN_SAMPLE>(kernel, plane, up_to(last.range.end, span), span);
            if !last.is_like(kernel, &sample.counts, sample.size) {
                break;
            }
            last.absorb(&mut sample.scaled());
        }
    }
    segments.push(last);
}

/// The counts of `size` bytes, which stand for a range of a plane.
struct Sample {
    range: Range<usize>,
    size: usize,
    counts: ByteCounts,
}

impl Sample {
    /// `SIZE` bytes if the range has `span`, and otherwise the same share of it.
    fn of<const SIZE: usize>(
        kernel: Kernel,
        plane: &[u8],
        range: Range<usize>,
        span: usize,
    ) -> Self {
        let buffer = &mut [0; SIZE][..range.len() / (span / SIZE)];
        let sample = sample::gather(&plane[range.clone()], STRETCH, buffer);
        Self { range, size: sample.len(), counts: kernel.histogram(sample) }
    }

    fn scaled(self) -> Segment {
        let scale = (256 * self.range.len() / self.size) as u32;
        let counts = self.counts.map(|count| count * scale / 256);
        Segment { range: self.range, counts, is_sampled: true }
    }
}
