//! Whether a plane has gaps worth cutting out.

use super::{estimate, sample};
use crate::Kernel;
use crate::payload::gaps::Cut;

/// A gap costs about 12 bits in the lists, and saves at least a bit for each of its bytes.
pub(super) const SHORTEST: usize = 16;

/// One probe for this many bytes, within these bounds. A probe costs a cache line, at worst.
const BYTES_A_PROBE: usize = 256;
const LEAST_PROBES: usize = 4;
const MOST_PROBES: usize = 256;

/// The filler of `plane`, if a sample finds that its gaps make up one part in `share`, or more.
pub(super) fn filler(plane: &[u8], share: usize) -> Option<u8> {
    let count = (plane.len() / BYTES_A_PROBE).min(MOST_PROBES);
    if count < LEAST_PROBES {
        return None;
    }
    let (mut hits, mut leader) = ([0u16; 256], 0);
    for probe in sample::stretches(plane, count, SHORTEST) {
        let byte = probe[0];
        if probe.first_chunk() == Some(&[byte; SHORTEST]) {
            hits[usize::from(byte)] += 1;
            if hits[usize::from(byte)] > hits[usize::from(leader)] {
                leader = byte;
            }
        }
    }
    (share * usize::from(hits[usize::from(leader)]) >= count).then_some(leader)
}

/// Whether the lists of `cut` take clearly less than the bit that each filler would cost otherwise.
pub(super) fn pays(kernel: Kernel, cut: &Cut, plane_size: usize) -> bool {
    /// The block's own fields, and the headers of the lists.
    const FIELD_BITS: usize = 8 * 10;
    let lists =
        [&cut.keep, &cut.gap].map(|list| estimate::huffman_bits(kernel, &kernel.histogram(list)));
    let bits = FIELD_BITS + lists[0] + lists[1];
    // Closing up and opening again are a pass each, which must be worth a thirty-second of a bit a byte.
    bits + plane_size / 32 < plane_size - cut.kept.len()
}
