//! Choosing the coder for each part of a plane.

use core::ops::Range;

use super::blocks::BlockWriter;
use super::sink::Sink;
use super::split::{Segment, Splitter};
use super::{estimate, sample};
use crate::frame::{Coder, Level, Options, Transform};
use crate::payload::runs::RunCounts;
use crate::payload::{Full, pivot};

/// The most bytes in a block of runs. Its two tables are large, so it spans several segments.
const RUNS_BLOCK: usize = 128 * 1024;

#[derive(Default)]
pub(super) struct PlaneEncoder {
    splitter: Splitter,
    scratch: pivot::Scratch,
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
        let mut writer = BlockWriter::new(options, plane, sink, &mut self.scratch);
        if transform != Transform::NONE && sample_is_noise(options, plane) {
            return writer.stored(0..plane.len());
        }
        if options.coder == Coder::Runs {
            let mut starts = (0..plane.len()).step_by(RUNS_BLOCK);
            return starts.try_for_each(|start| {
                writer.runs_or_stored(start..plane.len().min(start + RUNS_BLOCK))
            });
        }

        let mut segments = self.splitter.split(options, transform.filter(), plane);
        loop {
            let candidates = match options.coder {
                Coder::Auto => RunCandidates::at_front(options, segments.clone()),
                _ => None,
            };
            let count = candidates.as_ref().map_or(1, |candidates| candidates.segments);
            if let Some(RunCandidates { range, bits_to_beat, .. }) = candidates
                && sample_has_long_runs(options, &plane[range.clone()], bits_to_beat)
                && writer.runs_within(range, bits_to_beat)?
            {
                segments.nth(count - 1);
                continue;
            }
            for _ in 0..count {
                let Some(segment) = segments.next() else { return Ok(()) };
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

/// Neighbouring segments whose counts leave it open that runs would be a tenth smaller.
struct RunCandidates {
    segments: usize,
    range: Range<usize>,
    bits_to_beat: usize,
}

impl RunCandidates {
    fn at_front<'a>(options: Options, segments: impl Iterator<Item = &'a Segment>) -> Option<Self> {
        let mut found: Option<Self> = None;
        for segment in segments {
            let Some(bits) = bits_to_beat(options, segment) else { break };
            let range = segment.range.start..segment.range.start;
            let found = found.get_or_insert(Self { segments: 0, range, bits_to_beat: 0 });
            found.segments += 1;
            found.range.end = segment.range.end;
            found.bits_to_beat += bits;
            if found.range.len() >= RUNS_BLOCK {
                break;
            }
        }
        found
    }
}

/// Nine tenths of the segment's size in a Huffman block, unless runs cannot get there. Each change of
/// bit inside a byte starts a run, so the counts tell that, and most data is not looked at again.
fn bits_to_beat(options: Options, segment: &Segment) -> Option<usize> {
    /// A run that takes fewer half-bits than this is too short for runs to win.
    const HALF_BITS_A_RUN: usize = 5;
    static EDGES: [u32; 256] = {
        let (mut edges, mut byte) = ([0; 256], 0);
        while byte < 256 {
            edges[byte] = ((byte ^ byte >> 1) & 0x7F).count_ones();
            byte += 1;
        }
        edges
    };
    let runs =
        segment.counts.iter().zip(&EDGES).map(|(count, edges)| count * edges).sum::<u32>() as usize;
    let least = runs * HALF_BITS_A_RUN / 2;
    let bits = estimate::huffman_bits(options.kernel, &segment.counts).min(8 * segment.range.len())
        * 9
        / 10;
    (least < bits).then_some(bits)
}

/// Whether the runs in a sample of `bytes` come close enough to `bits_to_beat` to count them all.
fn sample_has_long_runs(options: Options, bytes: &[u8], bits_to_beat: usize) -> bool {
    const STRETCH: usize = 128;
    const SHARE: usize = 64;
    let stretches = sample::stretches(bytes, (bytes.len() / (SHARE * STRETCH)).max(2), STRETCH);
    let sampled: usize = stretches.clone().map(<[u8]>::len).sum();
    let counts = RunCounts::of(stretches);
    let symbol_bits =
        counts.symbols.iter().map(|counts| estimate::sampled_bits(options.kernel, counts));
    let bits = (symbol_bits.sum::<usize>() + counts.raw_bits) as u64;
    // The sample cuts runs short and varies widely, so it gets the benefit of a doubt.
    8 * bits * bytes.len() as u64 <= 9 * bits_to_beat as u64 * sampled as u64
}
