//! A chunk's elements to planes and back, filter included, in tiles that stay in the first cache.
//!
//! A *group* is the elements that give one byte to each plane: one element, or one record. Planes are
//! made of words, so with 3-byte elements every fourth is *spare*, and is not in the file.

use alloc::{vec, vec::Vec};

use super::Transform;
use super::filter::{self, Undo};
use super::word::{Element, with_element};
use crate::Kernel;
use crate::kernel::{LANES, Prefetch, Tile};

/// With a spare tile, its part of the planes and its part of the data, this fills a first cache of 32 KiB.
const SPLIT_TILE: usize = 4 * 1024;

/// While one tile is joined, the CPU can fetch about this much of the place where the next will go.
const JOIN_TILE: usize = 2 * 1024;

/// Joined elements are handed on in batches of this size, because each call has a cost of its own.
const BATCH: usize = 8 * 1024;

/// Working memory for transforms, and the planes of the latest.
#[derive(Default)]
pub(in crate::frame) struct Planes {
    /// One plane after another, the spare ones too.
    bytes: Vec<u8>,
    tile: Vec<u64>,
}

/// The sizes of a transform's work.
#[derive(Clone, Copy)]
struct Shape {
    width: usize,
    word_size: usize,
    /// The elements in a group.
    group: usize,
    /// The number of groups, which is the size of each plane.
    groups: usize,
}

impl Shape {
    fn new(transform: Transform, size: usize) -> Self {
        let (width, planes) = (transform.width(), transform.planes());
        Self {
            width,
            word_size: width.next_power_of_two(),
            group: planes / width,
            groups: size / planes,
        }
    }

    /// The spare ones too.
    fn planes(self) -> usize {
        self.group * self.word_size
    }

    fn is_spare(self, plane: usize) -> bool {
        plane % self.word_size >= self.width
    }

    fn tile_groups(self, tile_bytes: usize) -> usize {
        (tile_bytes / self.planes()).next_multiple_of(LANES).min(self.groups)
    }
}

impl Planes {
    /// The planes of `elements`, which are a whole number of groups, and at least one. Hands each stretch
    /// of `elements` to `seen` while it is in cache.
    pub fn split(
        &mut self,
        kernel: Kernel,
        transform: Transform,
        elements: &[u8],
        seen: &mut dyn FnMut(&[u8]),
    ) -> impl Iterator<Item = &[u8]> + use<'_> {
        let shape = Shape::new(transform, elements.len());
        let planes = room(&mut self.bytes, shape.planes() * shape.groups);
        with_element!(transform.width, |E| {
            let elements: &[E] = elements.as_chunks().0;
            let mut tile = Tile::new(
                &mut self.tile,
                filter::history(transform) + shape.tile_groups(SPLIT_TILE) * shape.group,
            );
            for first in (0..shape.groups).step_by(shape.tile_groups(SPLIT_TILE)) {
                let start = first * shape.group;
                let len = shape.tile_groups(SPLIT_TILE).min(shape.groups - first) * shape.group;
                filter::apply(kernel, transform, elements, &[start], tile.words_and_spare(len));
                let next =
                    elements[start + len..elements.len().min(start + 2 * len)].as_flattened();
                let (early, late) = next.split_at(next.len() / 2);
                Prefetch::all(early);
                kernel.split_planes(tile.bytes(len), shape.planes(), planes, first);
                Prefetch::all(late);
                seen(elements[start..start + len].as_flattened());
            }
        });
        in_file(planes, shape)
    }

    /// What [`Planes::split`] would make of `groups` groups from each of the elements numbered `starts`.
    /// Neither may be empty.
    pub fn split_sample(
        &mut self,
        kernel: Kernel,
        transform: Transform,
        elements: &[u8],
        starts: &[usize],
        groups: usize,
    ) -> impl Iterator<Item = &[u8]> + use<'_> {
        let shape = Shape::new(transform, starts.len() * groups * transform.planes());
        let (planes, len) =
            (room(&mut self.bytes, shape.planes() * shape.groups), shape.groups * shape.group);
        with_element!(transform.width, |E| {
            let mut tile = Tile::new(&mut self.tile, filter::history(transform) + len);
            filter::apply::<E>(
                kernel,
                transform,
                elements.as_chunks().0,
                starts,
                tile.words_and_spare(len),
            );
            kernel.split_planes(tile.bytes(len), shape.planes(), planes, 0);
        });
        in_file(planes, shape)
    }

    /// Undoes [`Planes::split`], and hands each finished stretch of `elements` to `done` while it is in cache.
    ///
    /// `read` gets each plane's number and a buffer. It fills that, or returns the plane where it lies already.
    pub fn join<'a, Error>(
        &mut self,
        kernel: Kernel,
        transform: Transform,
        mut read: impl FnMut(usize, &mut [u8]) -> Result<Option<&'a [u8]>, Error>,
        elements: &mut [u8],
        done: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Error> {
        let shape = Shape::new(transform, elements.len());
        let mut read_or_clear = |nth: usize, buffer: &mut [u8]| {
            if shape.is_spare(nth) {
                buffer.fill(0);
                return Ok(None);
            }
            read(nth / shape.word_size * shape.width + nth % shape.word_size, buffer)
        };
        let last = shape.planes() - 1;
        let mut planes = Vec::with_capacity(shape.planes());
        for (nth, buffer) in
            room(&mut self.bytes, last * shape.groups).chunks_mut(shape.groups).enumerate()
        {
            planes.push(read_or_clear(nth, buffer)?.unwrap_or(buffer));
        }
        // The last plane waits at the end of `elements`, which spares the cache a buffer. The joined
        // elements reach each of its bytes only when that has been used.
        let waiting = elements.len() - shape.groups;
        planes.extend(read_or_clear(last, &mut elements[waiting..])?);
        with_element!(transform.width, |E| {
            join_as::<E>(kernel, transform, &planes, &mut self.tile, elements, done);
        });
        Ok(())
    }
}

/// `planes` may lack the last, which is then at the end of `bytes`.
fn join_as<E: Element>(
    kernel: Kernel,
    transform: Transform,
    planes: &[&[u8]],
    memory: &mut Vec<u64>,
    bytes: &mut [u8],
    done: &mut dyn FnMut(&[u8]),
) {
    let shape = Shape::new(transform, bytes.len());
    let (tile_groups, group_size) = (shape.tile_groups(JOIN_TILE), transform.planes());
    let mut tile = Tile::new(memory, tile_groups * shape.group);
    let (mut undo, mut handed_on) = (Undo::<E>::new(kernel, transform), 0);
    for first in (0..shape.groups).step_by(tile_groups) {
        let groups = tile_groups.min(shape.groups - first);
        let (start, end) = (first * group_size, (first + groups) * group_size);
        let next = &bytes[end..bytes.len().min(2 * end - start)];
        // In two halves, because the CPU has few places for lines that are on their way.
        let (early, late) = next.split_at(next.len() / 2);
        Prefetch::all(early);
        let waiting = &bytes[bytes.len() - shape.groups..];
        let plane = |nth: usize| planes.get(nth).copied().unwrap_or(waiting);
        kernel.join_planes(&plane, shape.planes(), first, tile.bytes(groups * shape.group));
        Prefetch::all(late);
        undo.tile(&mut tile, bytemuck::cast_slice_mut(&mut bytes[..end]), first * shape.group);
        if end - handed_on >= BATCH || end == bytes.len() {
            done(&bytes[handed_on..end]);
            handed_on = end;
        }
    }
}

fn room(bytes: &mut Vec<u8>, size: usize) -> &mut [u8] {
    if bytes.len() < size {
        // Growing would copy the old planes, and hold both for a moment.
        *bytes = Vec::new();
        *bytes = vec![0; size];
    }
    &mut bytes[..size]
}

fn in_file(planes: &[u8], shape: Shape) -> impl Iterator<Item = &[u8]> {
    let numbered = planes.chunks(shape.groups).enumerate();
    numbered.filter_map(move |(nth, plane)| (!shape.is_spare(nth)).then_some(plane))
}
