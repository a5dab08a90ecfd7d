//! Taking one value, the *fill*, out of an array and putting it back. The mask has a bit for each element,
//! most significant first:
//!
//! ```text
//! take out:  for element in elements { mask.push(element == fill); if element != fill { kept.push(element) } }
//! put back:  for bit in mask { elements.push(if bit { fill } else { kept.next() }) }
//! ```
//!
//! That is a fork of the pivot tree with a leaf on one side, but of elements instead of bytes. One shuffle
//! moves a *group* of elements that fits in 16 bytes, and the group's bits pick its indices from a table.

use super::steps::{LANES, Steps, window};
use super::{Kernel, with_steps};
use crate::const_array::const_array;

/// The bytes that [`Kernel::take_out`] may write beyond the kept elements: 64 of the widest, and a vector.
pub(crate) const OVERWRITE: usize = 8 * LANES + 16;

/// The flag of an index whose lane gets a byte of the fill.
const FILL: u8 = 0x80;

/// Evaluates `$body` with `$shuffles` as the [`Shuffles`] for elements of `$width` bytes.
macro_rules! with_shuffles {
    ($width:expr, |$shuffles:ident| $body:expr) => {
        with_shuffles!(@each $width, $shuffles, $body, 1 8, 2 8, 3 4, 4 4, 8 2)
    };
    (@each $width:expr, $shuffles:ident, $body:expr, $($bytes:literal $group:literal),*) => {
        match $width {
            $($bytes => {
                static SHUFFLES: Shuffles<$bytes, { 1 << $group }> = Shuffles::new();
                let $shuffles = &SHUFFLES;
                $body
            })*
            width => unreachable!("no element has {width} bytes"),
        }
    };
}

impl Kernel {
    /// Fills `mask`, copies the elements that are not `fill` to `kept`, and returns their size in bytes.
    /// `mask` has 8 bytes for each 64 elements or part of that, and `kept` has [`OVERWRITE`] bytes to spare.
    pub(crate) fn take_out(
        self,
        fill: &[u8],
        elements: &[u8],
        mask: &mut [u8],
        kept: &mut [u8],
    ) -> usize {
        with_shuffles!(fill.len(), |shuffles| with_steps!(self, |steps| {
            shuffles.take_out(steps, *window(fill, 0), elements, mask, kept)
        }))
    }

    /// Undoes [`Kernel::take_out`] in place. The kept elements, one for each 0 of `mask`, start at byte
    /// `from` of `elements` and end with it.
    pub(crate) fn put_back(self, fill: &[u8], mask: &[u8], elements: &mut [u8], from: usize) {
        with_shuffles!(fill.len(), |shuffles| with_steps!(self, |steps| {
            shuffles.put_back(steps, *window(fill, 0), mask, elements, from);
        }));
    }
}

/// For elements of `WIDTH` bytes, the indices for each of the `PATTERNS` that a group's bits can have.
struct Shuffles<const WIDTH: usize, const PATTERNS: usize> {
    close_up: [[u8; 16]; PATTERNS],
    spread: [[u8; 16]; PATTERNS],
}

impl<const WIDTH: usize, const PATTERNS: usize> Shuffles<WIDTH, PATTERNS> {
    /// A group has `GROUP` elements, which are `GROUP_SIZE` bytes.
    const GROUP: usize = PATTERNS.ilog2() as usize;
    const GROUP_SIZE: usize = Self::GROUP * WIDTH;

    const fn new() -> Self {
        let (mut close_up, mut spread) = ([[0; 16]; PATTERNS], [[FILL; 16]; PATTERNS]);
        let mut pattern = 0;
        while pattern < PATTERNS {
            let (mut byte, mut kept) = (0, 0);
            while byte < Self::GROUP_SIZE {
                if pattern >> (Self::GROUP - 1 - byte / WIDTH) & 1 == 0 {
                    (close_up[pattern][kept], spread[pattern][byte]) = (byte as u8, kept as u8);
                    kept += 1;
                }
                byte += 1;
            }
            pattern += 1;
        }
        Self { close_up, spread }
    }

    /// The pattern of the `nth` group among 64 elements with these `bits`, and the bytes that it keeps.
    #[inline(always)]
    fn pattern(bits: u64, nth: usize) -> (usize, usize) {
        let pattern = (bits >> (LANES - Self::GROUP * (nth + 1))) as usize % PATTERNS;
        let sizes = const {
            &const_array!(0, PATTERNS, |pattern| {
                (Self::GROUP_SIZE - WIDTH * pattern.count_ones() as usize) as u8
            })
        };
        (pattern, sizes[pattern].into())
    }

    #[inline(always)]
    fn take_out(
        &self,
        steps: impl Steps,
        fill: [u8; WIDTH],
        elements: &[u8],
        mask: &mut [u8],
        kept: &mut [u8],
    ) -> usize {
        let (whole, rest) = elements.as_chunks::<WIDTH>().0.as_chunks::<LANES>();
        let (words, mut size) = (mask.as_chunks_mut().0, 0);
        for (word, elements) in words.iter_mut().zip(whole) {
            *word = self.take_out_step(steps, fill, elements, kept, &mut size).to_be_bytes();
        }
        if !rest.is_empty() {
            let mut padded = [fill; LANES];
            padded[..rest.len()].copy_from_slice(rest);
            let bits = self.take_out_step(steps, fill, &padded, kept, &mut size);
            words[whole.len()] = (bits & !(u64::MAX >> rest.len())).to_be_bytes();
        }
        size
    }

    /// Appends the elements that are not `fill` to `kept[..*size]`, updates `size`, and returns their 64
    /// bits of the mask.
    #[inline(always)]
    fn take_out_step(
        &self,
        steps: impl Steps,
        fill: [u8; WIDTH],
        elements: &[[u8; WIDTH]; LANES],
        kept: &mut [u8],
        size: &mut usize,
    ) -> u64 {
        let mut is_fill = [0; LANES];
        for (is_fill, element) in is_fill.iter_mut().zip(elements) {
            *is_fill = u8::from(*element == fill);
        }
        let bits = steps.equal(&is_fill, 1).reverse_bits();
        let (bytes, room) = (elements.as_flattened(), &mut kept[*size..][..LANES * WIDTH + 16]);
        *size += WIDTH * bits.count_zeros() as usize;
        if bits == 0 {
            room[..bytes.len()].copy_from_slice(bytes);
        } else if bits != u64::MAX {
            let mut to = 0;
            for nth in 0..LANES / Self::GROUP {
                let (mut group, (pattern, size)) = ([0; 16], Self::pattern(bits, nth));
                group[..Self::GROUP_SIZE]
                    .copy_from_slice(&bytes[nth * Self::GROUP_SIZE..][..Self::GROUP_SIZE]);
                room[to..to + 16]
                    .copy_from_slice(&steps.rearrange(&group, &self.close_up[pattern]));
                to += size;
            }
        }
        bits
    }

    /// This works in place. The unread kept elements lie at the end of `elements`, and are never more
    /// than the elements still to be written. So no store overwrites one of them.
    #[inline(always)]
    fn put_back(
        &self,
        steps: impl Steps,
        fill: [u8; WIDTH],
        mask: &[u8],
        elements: &mut [u8],
        mut from: usize,
    ) {
        let fills: [u8; 16] = core::array::from_fn(|byte| fill[byte % WIDTH]);
        let mut to = 0;
        for &word in &mask.as_chunks().0[..elements.len() / (LANES * WIDTH)] {
            let bits = u64::from_be_bytes(word);
            if bits == u64::MAX {
                elements[to..][..LANES * WIDTH].as_chunks_mut().0.fill(fill);
            } else if from + WIDTH * bits.count_zeros() as usize + 16 > elements.len() {
                // A vector from among the last kept elements would pass the end.
                from = Self::put_back_plainly(fill, &word, elements, to..to + LANES * WIDTH, from);
            } else {
                for nth in 0..LANES / Self::GROUP {
                    let (pattern, size) = Self::pattern(bits, nth);
                    let (flagged, mut indices) = (self.spread[pattern], [0; 16]);
                    for lane in 0..16 {
                        indices[lane] = flagged[lane] & !FILL;
                    }
                    let mut group = steps.rearrange(window(elements, from), &indices);
                    for lane in 0..16 {
                        group[lane] = if flagged[lane] >= FILL { fills[lane] } else { group[lane] };
                    }
                    elements[to..][..LANES * WIDTH][nth * Self::GROUP_SIZE..][..Self::GROUP_SIZE]
                        .copy_from_slice(&group[..Self::GROUP_SIZE]);
                    from += size;
                }
            }
            to += LANES * WIDTH;
        }
        Self::put_back_plainly(fill, &mask[to / WIDTH / 8..], elements, to..elements.len(), from);
    }

    /// Fills `elements[range]`, whose bits are at the start of `mask`, and returns where the next kept
    /// element is.
    fn put_back_plainly(
        fill: [u8; WIDTH],
        mask: &[u8],
        elements: &mut [u8],
        range: core::ops::Range<usize>,
        from: usize,
    ) -> usize {
        let (elements, mut next) = (elements.as_chunks_mut().0, from / WIDTH);
        for (nth, to) in (range.start / WIDTH..range.end / WIDTH).enumerate() {
            let is_fill = mask[nth / 8] << (nth % 8) >= 0x80;
            elements[to] = if is_fill { fill } else { elements[next] };
            next += usize::from(!is_fill);
        }
        next * WIDTH
    }
}

#[cfg(test)]
mod tests {
    use std::{vec, vec::Vec};

    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn every_kernel_takes_the_fill_out_and_puts_it_back(
            width in select(&[1, 2, 3, 4, 8usize][..]),
            stretches in prop::collection::vec(prop_oneof![8 => 0..4usize, 1 => 0..200usize], 0..200),
        ) {
            let flags = stretches.iter().enumerate().flat_map(|(nth, &length)| vec![nth % 2 == 0; length]);
            let (flags, fill): (Vec<bool>, _) = (flags.collect(), &b"fill8642"[..width]);
            let (mut elements, mut kept) = (Vec::new(), Vec::new());
            let mut mask = vec![0; 8 * flags.len().div_ceil(LANES)];
            for (nth, &is_fill) in flags.iter().enumerate() {
                // A kept element differs from the fill in one byte only.
                let mut element = fill.to_vec();
                if !is_fill {
                    element[nth % width] ^= 1 + (nth % 255) as u8;
                    kept.extend(&element);
                }
                mask[nth / 8] |= u8::from(is_fill) << (7 - nth % 8);
                elements.extend(element);
            }
            for kernel in Kernel::available() {
                let (mut bits, mut out) = (vec![0xA5; mask.len()], vec![0; kept.len() + OVERWRITE]);
                let size = kernel.take_out(fill, &elements, &mut bits, &mut out);
                prop_assert_eq!((&bits, &out[..size]), (&mask, &kept[..]), "{:?}", kernel);

                let from = elements.len() - size;
                let mut back = [&vec![0xA5; from][..], &kept].concat();
                kernel.put_back(fill, &mask[..flags.len().div_ceil(8)], &mut back, from);
                prop_assert_eq!(&back, &elements, "{:?}", kernel);
            }
        }
    }
}
