//! Choosing the coder for each part of a plane.

use alloc::vec;

use super::blocks::BlockWriter;
use super::sink::Sink;
use super::split::Splitter;
use super::{estimate, gaps, runs, sample};
use crate::frame::{BlockKind, Coder, Level, Options, Transform, block, varint};
use crate::payload::gaps::Cut;
use crate::payload::{Full, pivot};

/// Gaps must make up one part in this many of a plane. Text has fewer, and would lose speed for little gain.
const GAPS_SHARE: usize = 16;

/// What the best level tries as the shortest gap, and the share that makes it try.
const BEST_SHORTEST_GAPS: [usize; 4] = [4, 8, 16, 32];
const BEST_GAPS_SHARE: usize = 64;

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
    /// Writes the blocks of `plane`, which is not empty.
    pub fn encode(
        &mut self,
        options: Options,
        transform: Transform,
        plane: &[u8],
        sink: &mut Sink<'_>,
    ) -> Result<(), Full> {
        let is_best = options.level == Level::Best;
        let share = if is_best { BEST_GAPS_SHARE } else { GAPS_SHARE };
        let filler = (options.coder == Coder::Auto).then(|| gaps::filler(plane, share)).flatten();
        let Some(filler) = filler else {
            return self.blocks(options, transform, plane, sink).map(drop);
        };

        let (mut cut, start) = (core::mem::take(&mut self.cut), sink.len());
        let shortest = if is_best {
            self.best_shortest(options, transform, plane, filler, &mut cut)
        } else {
            gaps::SHORTEST
        };
        cut.make(options.kernel, plane, filler, shortest);
        let pays = cut.kept.is_empty() || gaps::pays(options.kernel, &cut, plane.len());
        let gapped =
            pays.then(|| self.with_gaps(options, transform, plane.len(), filler, &cut, sink));
        let kept = cut.kept.len();
        self.cut = cut;

        match gapped {
            // Runs of bits cross a gap for less than its entries take, so a one-bit image is better whole.
            Some(Ok(as_runs)) if is_best || 2 * as_runs > kept => {
                let mut buffer = vec![0; sink.len() - start];
                let mut rival = Sink::new(&mut buffer);
                if self.blocks(options, transform, plane, &mut rival).is_ok() {
                    let size = rival.len();
                    sink.truncate(start);
                    sink.copy(&buffer[..size])?;
                }
                Ok(())
            }
            Some(Ok(_)) => Ok(()),
            None | Some(Err(Full)) => {
                sink.truncate(start);
                self.blocks(options, transform, plane, sink).map(drop)
            }
        }
    }

    /// The shortest gap with which the default level does best.
    fn best_shortest(
        &mut self,
        options: Options,
        transform: Transform,
        plane: &[u8],
        filler: u8,
        cut: &mut Cut,
    ) -> usize {
        let (options, mut buffer) = (options.level(Level::Default), vec![0; plane.len()]);
        let size_with = |&shortest: &usize| {
            cut.make(options.kernel, plane, filler, shortest);
            let mut sink = Sink::new(&mut buffer);
            let is_written = !cut.gap.is_empty()
                && self.with_gaps(options, transform, plane.len(), filler, cut, &mut sink).is_ok();
            if is_written { sink.len() } else { usize::MAX }
        };
        BEST_SHORTEST_GAPS.into_iter().min_by_key(size_with).unwrap_or(gaps::SHORTEST)
    }

    /// `cut` has at least one gap. Returns how many of its kept bytes went into blocks of runs.
    fn with_gaps(
        &mut self,
        options: Options,
        transform: Transform,
        plane_size: usize,
        filler: u8,
        cut: &Cut,
        sink: &mut Sink<'_>,
    ) -> Result<usize, Full> {
        if cut.kept.is_empty() {
            return sink
                .extend(block::header(BlockKind::Repeat, plane_size, plane_size).chain([filler]))
                .map(|()| 0);
        }
        sink.extend(block::header(BlockKind::Gaps, plane_size - cut.kept.len(), plane_size))?;
        sink.extend([filler].into_iter().chain(varint::bytes(cut.gap.len())))?;
        for list in [&cut.keep, &cut.gap] {
            self.blocks(options.coder(Coder::Huffman), Transform::NONE, list, sink)?;
        }
        self.blocks(options, transform, &cut.kept, sink)
    }

    /// Writes `bytes`, which are not empty, as a plane without gaps. Returns how many were chosen for runs.
    fn blocks(
        &mut self,
        options: Options,
        transform: Transform,
        bytes: &[u8],
        sink: &mut Sink<'_>,
    ) -> Result<usize, Full> {
        let mut writer = BlockWriter::new(options, bytes, sink, &mut self.scratch);
        if transform != Transform::NONE && sample_is_noise(options, bytes) {
            return writer.stored(0..bytes.len()).map(|()| 0);
        }
        if options.coder == Coder::Runs {
            let mut starts = (0..bytes.len()).step_by(runs::BLOCK);
            return starts
                .try_for_each(|start| {
                    writer.runs_or_stored(start..bytes.len().min(start + runs::BLOCK))
                })
                .map(|()| 0);
        }

        let mut segments = self.splitter.split(options, transform.filter(), bytes);
        let mut as_runs = 0;
        loop {
            let candidates = match options.coder {
                Coder::Auto => runs::Candidates::at_front(options, segments.clone()),
                _ => None,
            };
            let count = candidates.as_ref().map_or(1, |candidates| candidates.segments);
            if let Some(candidates) = candidates
                && let Some(bits) = candidates.bits_allowed(options, bytes)
                && writer.runs_within(candidates.range.clone(), bits)?
            {
                as_runs += candidates.range.len();
                segments.nth(count - 1);
                continue;
            }
            for _ in 0..count {
                let Some(segment) = segments.next() else { return Ok(as_runs) };
                writer.segment(segment)?;
            }
        }
    }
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
