//! Estimating a chunk's size under a transform, from a sample.

use alloc::vec::Vec;

use super::places::{Places, STRETCH};
use crate::Kernel;
use crate::code::ByteCounts;
use crate::frame::Transform;
use crate::frame::encode::runs::{self, Judge, TimeCharge};
use crate::frame::encode::{estimate, plane};
use crate::frame::transform::Planes;

/// With fewer bytes of a plane, noise looks like order: 128 random bytes seem to need 7.7 bits each.
const LEAST_OF_A_PLANE: usize = 256;

/// A plane of one byte takes a block of two bytes.
const REPEAT_BITS: usize = 8 * 2;

/// What a table costs, with its block's header and something for its time, and what each code adds. The
/// lists of gaps have a table each.
const TABLE_BITS: usize = 8 * 24;
const HALF_BITS_A_CODE: usize = 7;

/// A transform, and the bits that it is expected to make of the chunk.
#[derive(Clone, Copy)]
pub(super) struct Scored {
    pub transform: Transform,
    pub bits: usize,
    /// Whether the sample took a bit or more for each byte. With less, all depends on its few odd bytes.
    pub is_reliable: bool,
    /// Whether runs of bits coded the sample best.
    pub is_bit_image: bool,
}

impl Scored {
    /// Whether it is at most `percent` behind `other`.
    pub fn is_within(self, percent: usize, other: Self) -> bool {
        self.bits <= other.bits + other.bits * percent / 100
    }

    pub fn is_surely_below(self, other: Self, percent: usize) -> bool {
        self.is_reliable && !other.is_within(percent, self)
    }
}

pub(super) struct Trials<'a> {
    pub kernel: Kernel,
    pub data: &'a [u8],
    pub places: Places,
    /// The bytes taken at each place. Only scores with the same stretch should be compared.
    stretch: usize,
    planes: &'a mut Planes,
    starts: Vec<usize>,
    /// The bits of each plane in the latest trial.
    pub plane_bits: Vec<usize>,
}

impl<'a> Trials<'a> {
    pub fn new(kernel: Kernel, data: &'a [u8], places: Places, planes: &'a mut Planes) -> Self {
        Self {
            kernel,
            data,
            places,
            stretch: STRETCH,
            planes,
            starts: Vec::new(),
            plane_bits: Vec::new(),
        }
    }

    /// Takes enough for so many planes from now on. Returns whether that is more than before.
    pub fn lengthen(&mut self, planes: usize) -> bool {
        self.stretch = STRETCH.max(planes * LEAST_OF_A_PLANE.div_ceil(self.places.starts.len()));
        self.stretch > STRETCH
    }

    /// `None` if the data does not fill the planes.
    pub fn score(&mut self, transform: Transform) -> Option<Scored> {
        let (kernel, count) = (self.kernel, transform.planes());
        if self.data.len() < transform.lead() + count {
            return None;
        }
        let elements = &self.data[transform.elements(self.data.len())];
        let (all_groups, mut groups) = (elements.len() / count, self.stretch.div_ceil(count));
        self.starts.clear();
        if groups * self.places.starts.len() < all_groups {
            let group = count / transform.width();
            let first_groups =
                self.places.starts.iter().map(|start| (start / count).min(all_groups - groups));
            self.starts.extend(first_groups.map(|first| first * group));
        } else {
            self.starts.push(0);
            groups = all_groups;
        }

        let sampled = groups * self.starts.len();
        let stood_for = (self.places.busy_bytes / count).max(sampled);
        let planes = self.planes.split_sample(kernel, transform, elements, &self.starts, groups);
        self.plane_bits.clear();
        let mut is_bit_image = false;
        for plane in planes {
            let counts = kernel.histogram(plane);
            let mut bits = plane_bits(kernel, &counts, sampled, stood_for);
            if transform.keeps_bit_images()
                && let Some(run_bits) = image_bits(kernel, plane, &counts, stood_for)
            {
                is_bit_image = run_bits < bits;
                bits = bits.min(run_bits);
            }
            self.plane_bits.push(bits);
        }
        // Scaled to one size, because transforms leave different numbers of bytes loose.
        let bits = self.plane_bits.iter().sum::<usize>() as u64 * self.places.busy_bytes as u64;
        let bits = (bits / (stood_for * count) as u64) as usize;
        Some(Scored { transform, bits, is_reliable: bits >= self.places.busy_bytes, is_bit_image })
    }
}

/// The bits for `size` bytes as runs of bits, if that suits their `sample`, which has these `counts`.
fn image_bits(kernel: Kernel, sample: &[u8], counts: &ByteCounts, size: usize) -> Option<usize> {
    // Paper shows, whichever its colour. Other data is spared the counting of its runs.
    if 4 * ((counts[0x00] + counts[0xFF]) as usize) < sample.len() {
        return None;
    }
    let bits = runs::bits_if_fewer(Judge { kernel, charge: TimeCharge::Low }, sample, counts)?;
    Some((bits as u64 * size as u64 / sample.len() as u64) as usize + 4 * TABLE_BITS)
}

/// The bits for `size` bytes, of which `sampled` have these counts.
fn plane_bits(kernel: Kernel, counts: &ByteCounts, sampled: usize, size: usize) -> usize {
    let (top, codes) = kernel.vectorised(
        #[inline(always)]
        || {
            let (mut top, mut codes) = (0, 0u32);
            for &count in counts {
                top = count.max(top);
                codes += u32::from(count > 0);
            }
            (top, codes as usize)
        },
    );
    if codes == 1 {
        return REPEAT_BITS;
    }
    let saved = saved_by_gaps(top, sampled as u32);
    let payload = estimate::sampled_bits(kernel, counts).saturating_sub(saved);
    let tables = if saved > 0 { 3 } else { 1 };
    let coded = (payload as u64 * size as u64 / sampled as u64) as usize
        + tables * TABLE_BITS
        + HALF_BITS_A_CODE * codes / 2;
    if plane::is_noise(coded, 8 * size) { 8 * size } else { coded }
}

/// A Huffman code spends a bit on each byte to tell the commonest value from the rest. Gaps or runs spend
/// about one and a half times the entropy of that choice, which is less once the rest are a sixth or fewer.
fn saved_by_gaps(top: u32, total: u32) -> usize {
    if 2 * top < total {
        return 0;
    }
    let bits = |count: u32| {
        i64::from(count) * i64::from(estimate::log2(total) - estimate::log2(count.max(1)))
    };
    let entropy = ((bits(top) + bits(total - top)) >> estimate::FRACTION) as usize;
    (total as usize).saturating_sub(3 * entropy / 2)
}
