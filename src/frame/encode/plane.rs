//! Choosing the coder for each part of a plane.

use alloc::vec;

use super::blocks::BlockWriter;
use super::runs::{self, RunEstimator, TimeCharge};
use super::segment::Segment;
use super::sink::Sink;
use super::split::Splitter;
use super::{estimate, gaps, sample};
use crate::frame::{BlockKind, Coder, Level, Options, Transform, block, varint};
use crate::payload::gaps::Cut;
use crate::payload::{Full, pivot};

/// Gaps must make up one part in this many of a plane. Text has fewer, and would lose speed for little gain.
const GAPS_SHARE: usize = 16;

/// The best level tries each of these as the shortest gap, if gaps make up one part in `BEST_GAPS_SHARE`
/// of the plane.
const BEST_SHORTEST_GAPS: [usize; 4] = [4, 8, 16, 32];
const BEST_GAPS_SHARE: usize = 64;

/// How a plane was made.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub transform: Transform,
    /// Whether its elements were closed up by masks. They then change in less room than they did in the data,
    /// so they get shorter gaps and segments.
    pub is_masked: bool,
}

impl Origin {
    pub const BYTES: Self = Self { transform: Transform::NONE, is_masked: false };
}

#[derive(Default)]
pub(super) struct PlaneEncoder {
    splitter: Splitter,
    scratch: pivot::Scratch,
    cut: Cut,
}

/// Whether coding would save too little to tell from a sample's noise, or to be worth the time.
pub(super) fn is_noise(coded_bits: usize, stored_bits: usize) -> bool {
    coded_bits + stored_bits / 100 >= stored_bits
}

impl PlaneEncoder {
    /// Writes the blocks of `plane`.
    pub fn encode(
        &mut self,
        options: Options,
        origin: Origin,
        plane: &[u8],
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        if plane.is_empty() {
            return Ok(());
        }
        let is_best = options.level == Level::Best;
        let share = if is_best { BEST_GAPS_SHARE } else { GAPS_SHARE };
        let filler = (options.coder == Coder::Auto).then(|| gaps::filler(plane, share)).flatten();
        let (mut cut, start) = (core::mem::take(&mut self.cut), sink.len());
        let may_be_image = origin.transform.keeps_bit_images();
        let filler = filler.filter(|&filler| {
            is_best || !may_be_image || !gaps::lose_to_runs(options.kernel, plane, filler, &mut cut)
        });
        let has_gaps = filler.is_some_and(|filler| {
            let shortest = if is_best {
                self.best_shortest(options, origin, plane, filler, &mut cut)
            } else if origin.is_masked {
                gaps::SHORTEST / 2
            } else {
                gaps::SHORTEST
            };
            cut.make(options.kernel, plane, filler, shortest);
            (cut.kept.is_empty() || gaps::pays(options, &cut, plane.len()))
                && self.with_gaps(options, origin, plane.len(), filler, &cut, sink).is_ok()
        });
        self.cut = cut;

        let charge = if may_be_image { TimeCharge::Low } else { TimeCharge::Full };
        if !has_gaps {
            sink.truncate(start);
            return self.blocks(options, origin, charge, plane, sink);
        }
        if is_best {
            let mut buffer = vec![0; sink.len() - start];
            let mut rival = Sink::new(&mut buffer);
            if self.blocks(options, origin, charge, plane, &mut rival).is_ok() {
                let size = rival.len();
                sink.truncate(start);
                sink.copy(&buffer[..size])?;
            }
        }
        Ok(())
    }

    /// The shortest gap with which the default level does best.
    fn best_shortest(
        &mut self,
        options: Options,
        origin: Origin,
        plane: &[u8],
        filler: u8,
        cut: &mut Cut,
    ) -> usize {
        let (options, mut buffer) = (options.level(Level::Default), vec![0; plane.len()]);
        let size_with = |&shortest: &usize| {
            cut.make(options.kernel, plane, filler, shortest);
            let mut sink = Sink::new(&mut buffer);
            let is_written = !cut.gap.is_empty()
                && self.with_gaps(options, origin, plane.len(), filler, cut, &mut sink).is_ok();
            if is_written { sink.len() } else { usize::MAX }
        };
        BEST_SHORTEST_GAPS.into_iter().min_by_key(size_with).unwrap_or(gaps::SHORTEST)
    }

    /// `cut` has at least one gap.
    fn with_gaps(
        &mut self,
        options: Options,
        origin: Origin,
        plane_size: usize,
        filler: u8,
        cut: &Cut,
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        if cut.kept.is_empty() {
            return sink
                .extend(block::header(BlockKind::Repeat, plane_size, plane_size).chain([filler]));
        }
        sink.extend(block::header(BlockKind::Gaps, plane_size - cut.kept.len(), plane_size))?;
        sink.extend([filler].into_iter().chain(varint::bytes(cut.gap.len())))?;
        for list in [&cut.keep, &cut.gap] {
            self.blocks(
                options.coder(Coder::Huffman),
                Origin::BYTES,
                TimeCharge::Full,
                list,
                sink,
            )?;
        }
        self.blocks(options, origin, TimeCharge::Full, &cut.kept, sink)
    }

    /// Writes `bytes`, which are not empty, as a plane without gaps.
    fn blocks(
        &mut self,
        options: Options,
        origin: Origin,
        charge: TimeCharge,
        bytes: &[u8],
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        let is_only_plane = origin.transform.planes() == 1;
        let mut writer = BlockWriter::new(options, bytes, is_only_plane, sink, &mut self.scratch);
        // What masks keep is less to code, which leaves the time to count all of it.
        if origin.transform != Transform::NONE
            && !origin.is_masked
            && sample_is_noise(options, bytes)
        {
            return writer.stored(0..bytes.len());
        }
        if options.coder == Coder::Runs {
            let mut starts = (0..bytes.len()).step_by(runs::BLOCK);
            return starts.try_for_each(|start| {
                writer.runs_or_stored(start..bytes.len().min(start + runs::BLOCK))
            });
        }

        let mut segments = self.splitter.split(options, origin, bytes);
        let charge = if options.level == Level::Best { TimeCharge::None } else { charge };
        let estimator = RunEstimator { kernel: options.kernel, charge };
        loop {
            let candidates = match options.coder {
                Coder::Auto => runs::Candidates::at_front(estimator, segments.clone()),
                _ => None,
            };
            let count = candidates.as_ref().map_or(1, |candidates| candidates.segments);
            if let Some(candidates) = candidates
                && let Some(bits) = candidates.bits_allowed(estimator, bytes)
                && writer.runs_within(candidates.range, bits)?
            {
                segments.nth(count - 1);
                continue;
            }
            for _ in 0..count {
                let Some(segment) = segments.next() else { return Ok(()) };
                if origin.transform.planes() > 1 && is_short_noise(options, segment) {
                    writer.stored(segment.range.clone())?;
                } else {
                    writer.segment(segment)?;
                }
            }
        }
    }
}

/// Whether a short segment should be stored. A little noise has uneven counts, so its entropy suggests a
/// saving, which the table then cancels. An estimate that includes the table shows this in a twentieth
/// of the time that building the code takes.
fn is_short_noise(options: Options, segment: &Segment) -> bool {
    let size = segment.range.len();
    options.level != Level::Best
        && size <= 2048
        && is_noise(estimate::huffman_bits(options.kernel, &segment.counts), 8 * size)
}

/// The low bytes of numbers are mostly noise. If a sample shows that, the plane need not be counted.
fn sample_is_noise(options: Options, plane: &[u8]) -> bool {
    const SAMPLE_BYTES: usize = 4096;
    if options.level == Level::Best || plane.len() <= 4 * SAMPLE_BYTES {
        return false;
    }
    let counts = options.kernel.histogram(sample::gather(plane, 64, &mut [0; SAMPLE_BYTES]));
    is_noise(estimate::sampled_bits(options.kernel, &counts), 8 * SAMPLE_BYTES)
}
