//! A chunk's body: encoded with each transform on the shortlist, and the smallest kept.

use alloc::vec;

use crc32fast::Hasher;

use super::guess::{self, Candidate};
use super::plane::PlaneEncoder;
use super::sink::Sink;
use crate::frame::transform::Planes;
use crate::frame::{BlockKind, Level, Options, Transform, block};
use crate::payload::Full;

/// A later transform of the shortlist must save one part in this many, unless it is none. The first is
/// what the caller advised, or the one that is quicker to undo.
const LEAST_GAIN: usize = 256;

#[derive(Default)]
pub(super) struct BodyEncoder {
    planes: Planes,
    plane_encoder: PlaneEncoder,
}

impl BodyEncoder {
    /// Writes the fields of a long transform, if there is one, and the body. Returns the transform, and the
    /// size of both. `out` has exactly the room for `data` as one stored block, which is the last resort.
    pub fn encode(
        &mut self,
        options: Options,
        data: &[u8],
        out: &mut [u8],
        checksum: &mut Hasher,
    ) -> (Transform, usize) {
        let shortlist = guess::shortlist(options, data, &mut self.planes);
        // The best level picks its transform as the default level would, so it can never be larger.
        let is_best = options.level == Level::Best;
        let quick = if is_best { options.level(Level::Default) } else { options };

        let first = shortlist[0].transform;
        let size = self.encode_as(quick, first, data, out, &mut |data| checksum.update(data));
        let mut best = size.ok().map(|size| (first, size));
        let mut challenge = |best: &mut Option<(Transform, usize)>, options, transform| {
            let room = best.map_or(out.len(), |(holder, size)| {
                let is_as_plain = transform == holder || transform == Transform::NONE;
                size.saturating_sub(1 + if is_as_plain { 0 } else { size / LEAST_GAIN })
            });
            let mut rival = vec![0; room];
            if let Ok(size) = self.encode_as(options, transform, data, &mut rival, &mut |_| {}) {
                out[..size].copy_from_slice(&rival[..size]);
                *best = Some((transform, size));
            }
        };
        for (&before, &candidate) in shortlist.iter().zip(&shortlist[1..]) {
            let is_beaten = best.is_some_and(|(holder, size)| {
                holder == before.transform && is_beaten(candidate, before, size)
            });
            if !is_beaten {
                challenge(&mut best, quick, candidate.transform);
            }
        }
        if is_best {
            // Finer blocks do most for mixed data, which often has no transform.
            let winner = best.map_or(first, |(transform, _)| transform);
            challenge(&mut best, options, winner);
            if winner != Transform::NONE
                && shortlist.iter().any(|other| other.transform == Transform::NONE)
            {
                challenge(&mut best, options, Transform::NONE);
            }
        }

        best.unwrap_or_else(|| {
            let stored = block::header(BlockKind::Stored, data.len(), data.len());
            out.iter_mut().zip(stored).for_each(|(out, byte)| *out = byte);
            out[1..].copy_from_slice(data);
            (Transform::NONE, out.len())
        })
    }

    /// Hands all of `data` to `seen`, in order, even if `out` is too small.
    fn encode_as(
        &mut self,
        options: Options,
        transform: Transform,
        data: &[u8],
        out: &mut [u8],
        seen: &mut dyn FnMut(&[u8]),
    ) -> Result<usize, Full> {
        let mut sink = Sink::new(out);
        if transform == Transform::NONE {
            seen(data);
            if !data.is_empty() {
                self.plane_encoder.encode(options, transform, data, &mut sink)?;
            }
            return Ok(sink.len());
        }
        let elements = transform.elements(data.len());
        let (lead, tail) = (&data[..elements.start], &data[elements.end..]);
        seen(lead);
        let planes = self.planes.split(options.kernel, transform, &data[elements], seen);
        seen(tail);

        sink.extend(transform.long_fields())?;
        sink.copy(lead)?;
        sink.copy(tail)?;
        for plane in planes {
            self.plane_encoder.encode(options, transform, plane, &mut sink)?;
        }
        Ok(sink.len())
    }
}

/// Whether `candidate` need not be encoded, now that `other` has come to `size` bytes. If that is about what
/// was expected, the data is even, and the estimate for `candidate` will hold as well. It gets the benefit
/// of twice the error, and of one percent.
fn is_beaten(candidate: Candidate, other: Candidate, size: usize) -> bool {
    candidate.estimate.zip(other.estimate).is_some_and(|(estimate, expected)| {
        estimate > size + 2 * size.abs_diff(expected) + size / 100
    })
}
