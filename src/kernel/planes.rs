//! Elements to byte planes and back. Each round of zips or unzips doubles or halves the width.

use super::steps::{LANES, Lanes, Steps, window, window_mut};
use super::{Kernel, with_steps};

impl Kernel {
    /// Deals the bytes of `elements`, each `WIDTH` bytes wide, to `planes`, from index `at` on.
    pub(crate) fn split_planes<const WIDTH: usize>(
        self,
        elements: &[u8],
        planes: &mut [&mut [u8]; WIDTH],
        at: usize,
    ) {
        with_steps!(self, |steps| {
            let groups = elements.chunks_exact(WIDTH * LANES);
            let (rest, rest_at) = (groups.remainder(), at + LANES * groups.len());
            for (nth, group) in groups.enumerate() {
                let mut vectors = [[0; LANES]; WIDTH];
                vectors.as_flattened_mut().copy_from_slice(group);
                for _ in 0..WIDTH.ilog2() {
                    vectors = unzip_round(steps, &vectors);
                }
                for (plane, vector) in planes.iter_mut().zip(vectors) {
                    *window_mut(plane, at + LANES * nth) = vector;
                }
            }
            for (nth, &byte) in rest.iter().enumerate() {
                planes[nth % WIDTH][rest_at + nth / WIDTH] = byte;
            }
        });
    }

    /// Undoes [`Kernel::split_planes`].
    pub(crate) fn join_planes<const WIDTH: usize>(
        self,
        planes: [&[u8]; WIDTH],
        at: usize,
        elements: &mut [u8],
    ) {
        with_steps!(self, |steps| {
            let mut groups = elements.chunks_exact_mut(WIDTH * LANES);
            let rest_at = at + LANES * groups.len();
            for (nth, group) in groups.by_ref().enumerate() {
                let mut vectors = [[0; LANES]; WIDTH];
                for (vector, plane) in vectors.iter_mut().zip(planes) {
                    *vector = *window(plane, at + LANES * nth);
                }
                for _ in 0..WIDTH.ilog2() {
                    vectors = zip_round(steps, &vectors);
                }
                group.copy_from_slice(vectors.as_flattened());
            }
            for (nth, byte) in groups.into_remainder().iter_mut().enumerate() {
                *byte = planes[nth % WIDTH][rest_at + nth / WIDTH];
            }
        });
    }
}

#[inline(always)]
fn zip_round<const WIDTH: usize>(steps: impl Steps, vectors: &[Lanes; WIDTH]) -> [Lanes; WIDTH] {
    let mut next = *vectors;
    for pair in 0..WIDTH / 2 {
        [next[2 * pair], next[2 * pair + 1]] =
            steps.zip(&vectors[pair], &vectors[pair + WIDTH / 2]);
    }
    next
}

#[inline(always)]
fn unzip_round<const WIDTH: usize>(steps: impl Steps, vectors: &[Lanes; WIDTH]) -> [Lanes; WIDTH] {
    let mut next = *vectors;
    for pair in 0..WIDTH / 2 {
        [next[pair], next[pair + WIDTH / 2]] =
            steps.unzip(&vectors[2 * pair], &vectors[2 * pair + 1]);
    }
    next
}
