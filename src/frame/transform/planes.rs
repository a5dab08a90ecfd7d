//! A chunk's elements to planes and back, filter included, in tiles that stay in the first cache.
//!
//! A *group* is the elements that give one byte to each plane: one element, or one record. Planes are
//! made of words, so with 3-byte elements every fourth is *spare*, and is not in the file.

use alloc::{vec, vec::Vec};

use super::Transform;
use super::filter::{self, Undo};
use super::word::{Element, with_element};
use crate::Kernel;
use crate::kernel::{RECORDS_AT_ONCE, Tile};

/// With a spare tile, its part of the planes and its part of the data, this fills a first cache of 32 KiB.
const TILE_BYTES: usize = 8 * 1024;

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

    fn tile_groups(self) -> usize {
        (TILE_BYTES / self.planes()).next_multiple_of(RECORDS_AT_ONCE).min(self.groups)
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
        let planes = room(&mut self.bytes, shape);
        with_element!(transform.width, |E| {
            let elements: &[E] = elements.as_chunks().0;
            let mut tile = Tile::new(&mut self.tile, shape.tile_groups() * shape.group);
            for first in (0..shape.groups).step_by(shape.tile_groups()) {
                let start = first * shape.group;
                let len = shape.tile_groups().min(shape.groups - first) * shape.group;
                filter::apply(kernel, transform, elements, &[start], tile.words(len));
                kernel.split_planes(tile.bytes_and_spare(len), shape.planes(), planes, first);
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
        let (planes, len) = (room(&mut self.bytes, shape), shape.groups * shape.group);
        with_element!(transform.width, |E| {
            let mut tile = Tile::new(&mut self.tile, len);
            filter::apply::<E>(kernel, transform, elements.as_chunks().0, starts, tile.words(len));
            kernel.split_planes(tile.bytes_and_spare(len), shape.planes(), planes, 0);
        });
        in_file(planes, shape)
    }

    /// Undoes [`Planes::split`], and hands each finished stretch of `elements` to `done` while it is in cache.
    ///
    /// `read` gets each plane's number and a buffer. It fills that, or returns the plane where it lies already.
    pub fn join<'a, Error>(
        &'a mut self,
        kernel: Kernel,
        transform: Transform,
        mut read: impl FnMut(usize, &'a mut [u8]) -> Result<&'a [u8], Error>,
        elements: &mut [u8],
        done: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Error> {
        let shape = Shape::new(transform, elements.len());
        let mut planes = Vec::with_capacity(shape.planes());
        for (nth, buffer) in room(&mut self.bytes, shape).chunks_mut(shape.groups).enumerate() {
            planes.push(if shape.is_spare(nth) {
                buffer.fill(0);
                &*buffer
            } else {
                read(nth / shape.word_size * shape.width + nth % shape.word_size, buffer)?
            });
        }
        with_element!(transform.width, |E| {
            join_as::<E>(kernel, transform, &planes, &mut self.tile, elements, done);
        });
        Ok(())
    }
}

fn join_as<E: Element>(
    kernel: Kernel,
    transform: Transform,
    planes: &[&[u8]],
    memory: &mut Vec<u64>,
    elements: &mut [u8],
    done: &mut dyn FnMut(&[u8]),
) {
    let shape = Shape::new(transform, elements.len());
    let elements: &mut [E] = bytemuck::cast_slice_mut(elements);
    let mut tile = Tile::new(memory, shape.tile_groups() * shape.group);
    let mut undo = Undo::new(kernel, transform);
    for first in (0..shape.groups).step_by(shape.tile_groups()) {
        let start = first * shape.group;
        let end = shape.groups.min(first + shape.tile_groups()) * shape.group;
        kernel.join_planes(planes, first, tile.bytes_and_spare(end - start));
        undo.tile(&mut tile, &mut elements[..end], start);
        done(bytemuck::cast_slice(&elements[start..end]));
    }
}

fn room(bytes: &mut Vec<u8>, shape: Shape) -> &mut [u8] {
    let size = shape.planes() * shape.groups;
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
