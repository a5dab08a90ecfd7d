//! A chunk's elements to planes and back, filter included, in tiles that stay in the first cache.

use super::filter::{self, Word};
use super::transform::{Transform, Width};
use crate::Kernel;

const TILE_BYTES: usize = 4096;

/// Filters `elements` and deals their bytes to `planes`, which has their size: plane 0, then plane 1...
/// Hands each stretch of `elements` to `seen` while it is in cache.
pub(super) fn split(
    kernel: Kernel,
    transform: Transform,
    elements: &[u8],
    planes: &mut [u8],
    seen: impl FnMut(&[u8]),
) {
    match transform.width {
        Width::One => split_as::<1>(kernel, transform, elements, planes, seen),
        Width::Two => split_as::<2>(kernel, transform, elements, planes, seen),
        Width::Four => split_as::<4>(kernel, transform, elements, planes, seen),
        Width::Eight => split_as::<8>(kernel, transform, elements, planes, seen),
    }
}

/// Undoes [`split`], and hands each finished stretch of `elements` to `done` while it is in cache.
pub(super) fn join(
    kernel: Kernel,
    transform: Transform,
    planes: &[&[u8]; 8],
    elements: &mut [u8],
    done: impl FnMut(&[u8]),
) {
    match transform.width {
        Width::One => join_as::<1>(kernel, transform, planes, elements, done),
        Width::Two => join_as::<2>(kernel, transform, planes, elements, done),
        Width::Four => join_as::<4>(kernel, transform, planes, elements, done),
        Width::Eight => join_as::<8>(kernel, transform, planes, elements, done),
    }
}

fn split_as<const W: usize>(
    kernel: Kernel,
    transform: Transform,
    elements: &[u8],
    mut planes: &mut [u8],
    mut seen: impl FnMut(&[u8]),
) where
    [u8; W]: Word,
{
    let elements: &[[u8; W]] = elements.as_chunks().0;
    let mut planes: [_; W] = core::array::from_fn(|_| {
        planes.split_off_mut(..elements.len()).expect("planes are as large as elements")
    });
    let mut tile = [0; TILE_BYTES];
    for start in (0..elements.len()).step_by(TILE_BYTES / W) {
        let tile = &mut tile[..TILE_BYTES.min(W * (elements.len() - start))];
        filter::apply(kernel, transform.filter(), elements, start, tile.as_chunks_mut().0);
        kernel.split_planes(tile, &mut planes, start);
        seen(&elements[start..].as_flattened()[..tile.len()]);
    }
}

fn join_as<const W: usize>(
    kernel: Kernel,
    transform: Transform,
    planes: &[&[u8]; 8],
    elements: &mut [u8],
    mut done: impl FnMut(&[u8]),
) where
    [u8; W]: Word,
{
    // Larger than for splitting, because each call of `done` has a cost of its own.
    let tile = 4 * TILE_BYTES / W;
    let planes: [_; W] = core::array::from_fn(|nth| planes[nth]);
    let elements: &mut [[u8; W]] = elements.as_chunks_mut().0;
    for start in (0..elements.len()).step_by(tile) {
        let end = elements.len().min(start + tile);
        kernel.join_planes(planes, start, elements[start..end].as_flattened_mut());
        filter::undo(kernel, transform.filter(), &mut elements[..end], start);
        done(elements[start..end].as_flattened());
    }
}
