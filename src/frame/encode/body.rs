//! A chunk's body: encoded with each transform on the shortlist, and the smallest kept.

use alloc::vec;

use crc32fast::Hasher;

use super::guess;
use super::plane::PlaneEncoder;
use super::sink::Sink;
use crate::frame::transform::Planes;
use crate::frame::{BlockKind, Level, Options, Transform, block};
use crate::payload::Full;

/// A later transform of the shortlist must save one part in this many. The first is what the caller
/// advised, or the one that is quicker to undo.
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

        let first =
            self.encode_as(quick, shortlist[0], data, out, &mut |data| checksum.update(data));
        let mut best = first.ok().map(|size| (shortlist[0], size));
        let mut challenge =
            |best: &mut Option<(Transform, usize)>, options, transform, least_gain: usize| {
                let room = best
                    .map_or(out.len(), |(_, size)| (size - size / least_gain).saturating_sub(1));
                let mut rival = vec![0; room];
                if let Ok(size) = self.encode_as(options, transform, data, &mut rival, &mut |_| {})
                {
                    out[..size].copy_from_slice(&rival[..size]);
                    *best = Some((transform, size));
                }
            };
        for &transform in &shortlist[1..] {
            challenge(&mut best, quick, transform, LEAST_GAIN);
        }
        if is_best {
            // Finer blocks do most for mixed data, which often has no transform.
            let winner = best.map_or(shortlist[0], |(transform, _)| transform);
            let plain = shortlist
                .iter()
                .copied()
                .find(|&other| other == Transform::NONE && other != winner);
            for transform in [winner].into_iter().chain(plain) {
                challenge(&mut best, options, transform, usize::MAX);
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
