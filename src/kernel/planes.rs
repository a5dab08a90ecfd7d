//! Records to byte planes and back:
//!
//! ```text
//! for (r, record) in records.enumerate() { for p in 0..size { planes[p][r] = record[p] } }
//! ```
//!
//! Records of 2, 4 or 8 bytes go 64 at a time. Unzipping them parts the even bytes from the odd ones,
//! and each further round doubles the number of planes. Any other record is cut into *strips* of such a
//! width, the last of which overlaps the one before: 20 bytes are the strips 0-7, 8-15 and 12-19.

use super::steps::{LANES, Lanes, Steps, window, window_mut};
use super::{Kernel, with_steps};

impl Kernel {
    /// Copies byte `p` of each record to plane `p`, from index `at` of that plane on. A record has
    /// `size` bytes, and `planes` holds all planes, one after another.
    pub(crate) fn split_planes(self, records: &[u8], size: usize, planes: &mut [u8], at: usize) {
        let (count, plane_size) = (records.len() / size, planes.len() / size);
        let (groups, rest) = records.split_at((count - count % LANES) * size);
        match size {
            1 => return planes[at..at + count].copy_from_slice(records),
            2..4 => self.split_strips::<2>(groups, size, planes, at),
            4..8 => self.split_strips::<4>(groups, size, planes, at),
            _ => self.split_strips::<8>(groups, size, planes, at),
        }
        for (nth, record) in (at + count - count % LANES..).zip(rest.chunks(size)) {
            for (plane, &byte) in record.iter().enumerate() {
                planes[plane * plane_size + nth] = byte;
            }
        }
    }

    /// Undoes [`Kernel::split_planes`]. `planes` gives each plane by its number.
    pub(crate) fn join_planes<'a>(
        self,
        planes: &dyn Fn(usize) -> &'a [u8],
        size: usize,
        at: usize,
        records: &mut [u8],
    ) {
        let count = records.len() / size;
        if size == 1 {
            return records.copy_from_slice(&planes(0)[at..at + count]);
        }
        let (groups, rest) = records.split_at_mut((count - count % LANES) * size);
        match size {
            ..4 => self.join_strips::<2>(planes, size, at, groups),
            4..8 => self.join_strips::<4>(planes, size, at, groups),
            _ => self.join_strips::<8>(planes, size, at, groups),
        }
        for (nth, record) in (at + count - count % LANES..).zip(rest.chunks_mut(size)) {
            for (plane, byte) in record.iter_mut().enumerate() {
                *byte = planes(plane)[nth];
            }
        }
    }

    /// `groups` are a multiple of 64 records.
    fn split_strips<const WIDTH: usize>(
        self,
        groups: &[u8],
        size: usize,
        planes: &mut [u8],
        at: usize,
    ) {
        let plane_size = planes.len() / size;
        for first in strip_starts(size, WIDTH) {
            let mut planes = planes[first * plane_size..].chunks_mut(plane_size);
            let mut planes = [(); WIDTH].map(|()| planes.next().unwrap_or_default());
            with_steps!(self, |steps| {
                if size == WIDTH {
                    let groups = groups.as_chunks().0.as_chunks::<WIDTH>().0;
                    for (nth, strip) in groups.iter().enumerate() {
                        split_strip(steps, strip, &mut planes, at + LANES * nth);
                    }
                    return;
                }
                let mut strip = Aligned([[0; LANES]; WIDTH]);
                for (nth, group) in groups.chunks_exact(LANES * size).enumerate() {
                    let parts = strip.0.as_flattened_mut().as_chunks_mut::<WIDTH>().0;
                    for (part, record) in parts.iter_mut().zip(group.chunks_exact(size)) {
                        *part = *window(record, first);
                    }
                    split_strip(steps, &strip.0, &mut planes, at + LANES * nth);
                }
            });
        }
    }

    fn join_strips<'a, const WIDTH: usize>(
        self,
        planes: &dyn Fn(usize) -> &'a [u8],
        size: usize,
        at: usize,
        groups: &mut [u8],
    ) {
        for first in strip_starts(size, WIDTH) {
            let planes: [&[u8]; WIDTH] = core::array::from_fn(|nth| planes(first + nth));
            let groups = &mut *groups;
            with_steps!(self, |steps| {
                if size == WIDTH {
                    let groups = groups.as_chunks_mut().0.as_chunks_mut::<WIDTH>().0;
                    for (nth, strip) in groups.iter_mut().enumerate() {
                        *strip = join_strip(steps, planes, at + LANES * nth);
                    }
                    return;
                }
                for (nth, group) in groups.chunks_exact_mut(LANES * size).enumerate() {
                    let strip = Aligned(join_strip(steps, planes, at + LANES * nth));
                    let parts = strip.0.as_flattened().as_chunks::<WIDTH>().0;
                    for (part, record) in parts.iter().zip(group.chunks_exact_mut(size)) {
                        *window_mut(record, first) = *part;
                    }
                }
            });
        }
    }
}

/// Aligns to a cache line. Store-to-load forwarding is fast only if the stored vector lies within one
/// line.
#[repr(align(64))]
struct Aligned<T>(T);

fn strip_starts(size: usize, width: usize) -> impl Iterator<Item = usize> {
    (0..size).step_by(width).map(move |first| first.min(size - width))
}

#[inline(always)]
fn split_strip<const WIDTH: usize>(
    steps: impl Steps,
    strip: &[Lanes; WIDTH],
    planes: &mut [&mut [u8]; WIDTH],
    at: usize,
) {
    let mut vectors = *strip;
    for _ in 0..WIDTH.ilog2() {
        let before = vectors;
        for pair in 0..WIDTH / 2 {
            [vectors[pair], vectors[pair + WIDTH / 2]] =
                steps.unzip(&before[2 * pair], &before[2 * pair + 1]);
        }
    }
    for (plane, vector) in planes.iter_mut().zip(vectors) {
        *window_mut(plane, at) = vector;
    }
}

#[inline(always)]
fn join_strip<const WIDTH: usize>(
    steps: impl Steps,
    planes: [&[u8]; WIDTH],
    at: usize,
) -> [Lanes; WIDTH] {
    let mut vectors = [[0; LANES]; WIDTH];
    for (vector, plane) in vectors.iter_mut().zip(planes) {
        *vector = *window(plane, at);
    }
    for _ in 0..WIDTH.ilog2() {
        let before = vectors;
        for pair in 0..WIDTH / 2 {
            [vectors[2 * pair], vectors[2 * pair + 1]] =
                steps.zip(&before[pair], &before[pair + WIDTH / 2]);
        }
    }
    vectors
}
