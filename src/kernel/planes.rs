//! Records to byte planes and back:
//!
//! ```text
//! for (r, record) in records.enumerate() { for p in 0..size { planes[p][r] = record[p] } }
//! ```
//!
//! Zipping the two halves of `n` bytes is a perfect shuffle: it moves the byte at `i` to `2 i`, modulo
//! `n - 1`. Take 64 records, so `n = 64 size`. Six shuffles move byte `p` of record `r`, at `size r + p`,
//! to `n r + 64 p`, which is `r + 64 p`: each vector is then a plane. Six unzips undo it.
//!
//! If `size` is `2^k`, shuffles repeat after `6 + k`, so `k` unzips do what six zips do, and in registers.

use super::steps::{LANES, Lanes, Steps, window, window_mut};
use super::{Kernel, with_steps};

/// Any multiple of this many records needs no byte to be moved on its own.
pub(crate) const RECORDS_AT_ONCE: usize = 2 * LANES;

impl Kernel {
    /// Deals the bytes of `records`, each of `size` bytes, to `planes`, from index `at` on. `planes` has
    /// them all, one after another. `records` and `spare`, which is as long, are overwritten.
    pub(crate) fn split_planes(
        self,
        [records, spare]: [&mut [u8]; 2],
        size: usize,
        planes: &mut [u8],
        at: usize,
    ) {
        let (count, plane_size) = (records.len() / size, planes.len() / size);
        let done = match size {
            1 => return planes[at..at + count].copy_from_slice(records),
            2 => self.split_in_registers::<2>(records, planes, at),
            4 => self.split_in_registers::<4>(records, planes, at),
            8 => self.split_in_registers::<8>(records, planes, at),
            _ => self.split_by_shuffles(records, spare, size, planes, at),
        };
        for (nth, record) in (at + done..).zip(records[done * size..].chunks(size)) {
            for (plane, &byte) in record.iter().enumerate() {
                planes[plane * plane_size + nth] = byte;
            }
        }
    }

    /// Undoes [`Kernel::split_planes`].
    pub(crate) fn join_planes(self, planes: &[&[u8]], at: usize, [records, spare]: [&mut [u8]; 2]) {
        let done = match *planes {
            [only] => return records.copy_from_slice(&only[at..at + records.len()]),
            [a, b] => self.join_in_registers([a, b], at, records),
            [a, b, c, d] => self.join_in_registers([a, b, c, d], at, records),
            [a, b, c, d, e, f, g, h] => {
                self.join_in_registers([a, b, c, d, e, f, g, h], at, records)
            }
            _ => self.join_by_shuffles(planes, at, records, spare),
        };
        for (nth, record) in
            (at + done..).zip(records[done * planes.len()..].chunks_mut(planes.len()))
        {
            for (byte, plane) in record.iter_mut().zip(planes) {
                *byte = plane[nth];
            }
        }
    }

    // Each of the following does as many records as fill its vectors, and returns how many that was.

    fn split_in_registers<const SIZE: usize>(
        self,
        records: &[u8],
        planes: &mut [u8],
        at: usize,
    ) -> usize {
        let mut planes = planes.chunks_mut(planes.len() / SIZE);
        let mut planes = [(); SIZE].map(|()| planes.next().unwrap_or_default());
        let groups = records.as_chunks::<LANES>().0.as_chunks::<SIZE>().0;
        with_steps!(self, |steps| {
            for (nth, &(mut vectors)) in groups.iter().enumerate() {
                for _ in 0..SIZE.ilog2() {
                    unshuffle(steps, &{ vectors }, &mut vectors);
                }
                for (plane, vector) in planes.iter_mut().zip(vectors) {
                    *window_mut(plane, at + LANES * nth) = vector;
                }
            }
        });
        LANES * groups.len()
    }

    fn join_in_registers<const SIZE: usize>(
        self,
        planes: [&[u8]; SIZE],
        at: usize,
        records: &mut [u8],
    ) -> usize {
        let groups = records.as_chunks_mut::<LANES>().0.as_chunks_mut::<SIZE>().0;
        let done = LANES * groups.len();
        with_steps!(self, |steps| {
            for (nth, group) in groups.iter_mut().enumerate() {
                let mut vectors = [[0; LANES]; SIZE];
                for (vector, plane) in vectors.iter_mut().zip(planes) {
                    *vector = *window(plane, at + LANES * nth);
                }
                for _ in 0..SIZE.ilog2() {
                    shuffle(steps, &{ vectors }, &mut vectors);
                }
                *group = vectors;
            }
        });
        done
    }

    fn split_by_shuffles(
        self,
        records: &mut [u8],
        spare: &mut [u8],
        size: usize,
        planes: &mut [u8],
        at: usize,
    ) -> usize {
        let (count, plane_size) = (records_to_shuffle(size), planes.len() / size);
        let done = records.len() / size / count * count;
        with_steps!(self, |steps| {
            for (nth, group) in records.chunks_exact_mut(count * size).enumerate() {
                let mut from = group.as_chunks_mut().0;
                let mut to = spare[..count * size].as_chunks_mut().0;
                for _ in 0..count.ilog2() {
                    shuffle(steps, from, to);
                    core::mem::swap(&mut from, &mut to);
                }
                let (mut vectors, start) = (from.iter(), at + count * nth);
                for plane in planes.chunks_exact_mut(plane_size) {
                    for (out, vector) in
                        plane[start..start + count].as_chunks_mut().0.iter_mut().zip(&mut vectors)
                    {
                        *out = *vector;
                    }
                }
            }
        });
        done
    }

    fn join_by_shuffles(
        self,
        planes: &[&[u8]],
        at: usize,
        records: &mut [u8],
        spare: &mut [u8],
    ) -> usize {
        let (size, count) = (planes.len(), records_to_shuffle(planes.len()));
        let done = records.len() / size / count * count;
        with_steps!(self, |steps| {
            for (nth, group) in records.chunks_exact_mut(count * size).enumerate() {
                let mut from = group.as_chunks_mut().0;
                let mut to = spare[..count * size].as_chunks_mut().0;
                // The last round must end in `group`.
                if count.ilog2() % 2 == 1 {
                    core::mem::swap(&mut from, &mut to);
                }
                let start = at + count * nth;
                for (plane, vectors) in planes.iter().zip(from.chunks_exact_mut(count / LANES)) {
                    vectors[0] = *window(plane, start);
                    if let Some(second) = vectors.get_mut(1) {
                        *second = *window(plane, start + LANES);
                    }
                }
                for _ in 0..count.ilog2() {
                    unshuffle(steps, from, to);
                    core::mem::swap(&mut from, &mut to);
                }
            }
        });
        done
    }
}

/// A shuffle needs an even number of vectors, so records of an odd size go 128 at a time, in seven rounds.
fn records_to_shuffle(size: usize) -> usize {
    if size.is_multiple_of(2) { LANES } else { RECORDS_AT_ONCE }
}

/// Interleaves the bytes of the first half of `from` with those of the second.
#[inline(always)]
fn shuffle(steps: impl Steps, from: &[Lanes], to: &mut [Lanes]) {
    let (first, second) = from.split_at(from.len() / 2);
    for ((pair, even), odd) in to.as_chunks_mut().0.iter_mut().zip(first).zip(second) {
        *pair = steps.zip(even, odd);
    }
}

/// Undoes [`shuffle`].
#[inline(always)]
fn unshuffle(steps: impl Steps, from: &[Lanes], to: &mut [Lanes]) {
    let (first, second) = to.split_at_mut(from.len() / 2);
    for (([a, b], even), odd) in from.as_chunks().0.iter().zip(first).zip(second) {
        [*even, *odd] = steps.unzip(a, b);
    }
}
