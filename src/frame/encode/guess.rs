//! Choosing a chunk's transform by trying candidates on a sample. No container is parsed.

use super::{estimate, sample};
use crate::Kernel;
use crate::code::ByteCounts;
use crate::frame::transform::Width;
use crate::frame::{Element, Filter, Options, Transform, planes};

const SAMPLE_BYTES: usize = 4096;
const STRETCH_BYTES: usize = 128;

/// In less data than this, more tables cost more than planes could save.
const LEAST_TO_GUESS: usize = 512;

/// In percent of the size without a transform: a guess must get below the first, and unless it gets
/// below the second, the sample may have misled us.
const PAYS: usize = 97;
const CLEARLY_PAYS: usize = 92;

/// Roughly the bits of a plane's header and table.
const PLANE_BITS: usize = 8 * 40;

pub(super) struct Guess {
    pub transform: Transform,
    /// Whether the caller would accept no transform instead.
    pub is_optional: bool,
    /// Whether no transform may well turn out smaller.
    pub is_doubtful: bool,
}

pub(super) fn transform(options: Options, data: &[u8]) -> Guess {
    const INTEGER: &[Filter] = &[Filter::Plain, Filter::Delta, Filter::Delta2];
    let settled = |transform| Guess { transform, is_optional: false, is_doubtful: false };
    let (width, filters): (Width, &[Filter]) = match options.element {
        Element::Auto => {
            return any_transform(options.kernel, data).unwrap_or(settled(Transform::NONE));
        }
        Element::U8 => return settled(Transform::NONE),
        Element::I16 => (Width::Two, INTEGER),
        Element::I32 => (Width::Four, INTEGER),
        Element::I64 => (Width::Eight, INTEGER),
        Element::F16 | Element::Bf16 => (Width::Two, &[Filter::Rotate]),
        Element::F32 => (Width::Four, &[Filter::Rotate]),
        // Rotated, the top byte is nearly constant but still costs a bit, so plain is often smaller.
        Element::F64 => (Width::Eight, &[Filter::Rotate, Filter::Plain]),
    };
    if data.len() < 2 * width as usize {
        return settled(Transform::NONE);
    }
    let mut buffer = [0; SAMPLE_BYTES];
    let mut trials = Trials::new(options.kernel, data, &mut buffer);
    let best = trials.best_of_width(width, filters);
    settled(trials.with_best_lead(best).transform)
}

fn any_transform(kernel: Kernel, data: &[u8]) -> Option<Guess> {
    if data.len() < LEAST_TO_GUESS || looks_like_text(kernel, data) {
        return None;
    }
    let mut buffer = [0; SAMPLE_BYTES];
    let mut trials = Trials::new(kernel, data, &mut buffer);
    let none = trials.score(Transform::NONE);

    let mut best = none.or(trials.best_of_width(Width::One, &[Filter::Delta, Filter::Delta2]));
    for width in [Width::Two, Width::Four, Width::Eight] {
        best = best.or(trials
            .best_of_width(width, &[Filter::Rotate, Filter::Plain, Filter::Delta, Filter::Delta2]));
    }
    (100 * best.bits < PAYS * none.bits).then(|| {
        let best = trials.with_best_lead(best);
        Guess {
            transform: best.transform,
            is_optional: true,
            is_doubtful: 100 * best.bits >= CLEARLY_PAYS * none.bits,
        }
    })
}

/// Numbers have low bytes of every value. Text has no control characters, and its bytes from 0x80 to
/// 0xBF follow higher ones. This spares text the trials.
fn looks_like_text(kernel: Kernel, data: &[u8]) -> bool {
    const STRETCH: usize = 64;
    let stretches = sample::stretches(data, (data.len() / 4096).clamp(2, 16), STRETCH);
    kernel.vectorised(
        #[inline(always)]
        || {
            let (mut bytes, mut controls, mut followers, mut leaders) = (0, 0, 0, 0);
            for stretch in stretches.filter_map(|stretch| stretch.first_chunk::<STRETCH>()) {
                bytes += STRETCH;
                controls +=
                    count_where(stretch, |byte| (byte < b' ') & !(b'\t'..=b'\r').contains(&byte));
                followers += count_where(stretch, |byte| (0x80..0xC0).contains(&byte));
                leaders += count_where(stretch, |byte| (0xC0..0xFE).contains(&byte));
            }
            controls <= bytes / 128 && followers <= 3 * leaders + bytes / 32
        },
    )
}

#[inline(always)]
fn count_where(bytes: &[u8; 64], test: impl Fn(u8) -> bool) -> usize {
    let mut count = 0u8;
    for &byte in bytes {
        count += u8::from(test(byte));
    }
    count.into()
}

/// A transform, and the bits it is expected to make of the sample.
#[derive(Clone, Copy)]
struct Scored {
    transform: Transform,
    bits: usize,
}

impl Scored {
    /// The better of the two. Candidates come likeliest first, so `other` must win by more than noise.
    fn or(self, other: Self) -> Self {
        if other.bits + other.bits / 256 < self.bits { other } else { self }
    }
}

struct Trials<'a> {
    kernel: Kernel,
    sample: &'a [u8],
    /// [`PLANE_BITS`], scaled down to the sample.
    plane_bits: usize,
    /// The sample's counts at each offset modulo 8.
    columns: [ByteCounts; 8],
    planes: [u8; SAMPLE_BYTES],
}

impl<'a> Trials<'a> {
    fn new(kernel: Kernel, data: &[u8], buffer: &'a mut [u8; SAMPLE_BYTES]) -> Self {
        let sample = sample::gather(data, STRETCH_BYTES, buffer);
        let mut columns = [[0; 256]; 8];
        for (offset, &byte) in sample.iter().enumerate() {
            columns[offset % 8][usize::from(byte)] += 1;
        }
        let plane_bits = PLANE_BITS * sample.len() / data.len();
        Self { kernel, sample, plane_bits, columns, planes: [0; SAMPLE_BYTES] }
    }

    /// The bits for the sample's bytes at each offset modulo `width`, unfiltered.
    fn column_bits(&self, width: usize) -> impl Iterator<Item = usize> {
        (0..width).map(move |offset| {
            let mut counts = [0; 256];
            for column in self.columns[offset..].iter().step_by(width) {
                counts.iter_mut().zip(column).for_each(|(count, more)| *count += more);
            }
            self.bits(&counts)
        })
    }

    fn bits(&self, counts: &ByteCounts) -> usize {
        let stored = 8 * counts.iter().sum::<u32>() as usize;
        let coded = estimate::sampled_bits(self.kernel, counts) + self.plane_bits;
        if super::plane::is_noise(coded, stored) { stored } else { coded }
    }

    fn score(&mut self, transform: Transform) -> Scored {
        if transform.filter() == Filter::Plain {
            return Scored { transform, bits: self.column_bits(transform.width()).sum() };
        }
        let elements = &self.sample[transform.elements(self.sample.len())];
        let loose_bits = 8 * (self.sample.len() - elements.len());
        planes::split(self.kernel, transform, elements, &mut self.planes[..elements.len()], |_| {});
        let planes = self.planes[..elements.len()].chunks(elements.len() / transform.width());
        let bits = planes.map(|plane| match transform.filter() {
            Filter::Delta | Filter::Delta2 => self.bits_without_seams(transform, plane),
            _ => self.bits(&self.kernel.histogram(plane)),
        });
        Scored { transform, bits: loose_bits + bits.sum::<usize>() }
    }

    /// Where two stretches meet, differences jump as the data's do not, and one jump would make a
    /// constant plane cost a bit for each byte. So the elements there are left out.
    fn bits_without_seams(&self, transform: Transform, plane: &[u8]) -> usize {
        /// The element across the seam, and the two that may be compared with it.
        const SEAM: usize = 3;
        let (mut counts, mut kept) = (self.kernel.histogram(plane), plane.len());
        let stride = STRETCH_BYTES / transform.width();
        let first_seam = stride - usize::from(transform.lead() > 0);
        let starts = (first_seam..plane.len()).step_by(stride).chain([0]);
        for &byte in starts.flat_map(|start| plane[start..].iter().take(SEAM)) {
            counts[usize::from(byte)] -= 1;
            kept -= 1;
        }
        self.bits(&counts) * plane.len() / kept.max(1)
    }

    /// The best of `filters`, with the elements starting where the bytes suggest: at the steepest rise
    /// in cost, from one element's orderly top byte to the next one's noisy bottom byte.
    fn best_of_width(&mut self, width: Width, filters: &[Filter]) -> Scored {
        let (size, mut costs) = (width as usize, [0; 8]);
        costs.iter_mut().zip(self.column_bits(size)).for_each(|(cost, bits)| *cost = bits as isize);
        let fall = |offset: usize| costs[(offset + size - 1) % size] - costs[offset];
        let lead = (0..size).min_by_key(|&offset| fall(offset)).unwrap_or(0);

        let first = self.score(Transform::new(width, lead, filters[0]));
        filters[1..]
            .iter()
            .fold(first, |best, &filter| best.or(self.score(Transform::new(width, lead, filter))))
    }

    /// Tries the other offsets with the winning width and filter.
    fn with_best_lead(&mut self, best: Scored) -> Scored {
        let Scored { transform, .. } = best;
        let others = (1..transform.width())
            .map(|by| Transform::new(transform.width, transform.lead() + by, transform.filter()));
        others.fold(best, |best, other| best.or(self.score(other)))
    }
}
