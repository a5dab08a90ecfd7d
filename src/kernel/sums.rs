//! Running sums, which undo differences:
//!
//! ```text
//! for i in lag..len { words[i] += words[i - lag] }
//! ```
//!
//! If the lag is about a vector long, one vector holds the latest sums, and each step adds the next
//! `lag` words to it. A shorter lag is doubled first. Add to each word the *original* word `lag` before
//! it. These additions are independent of each other, and they leave the same task with twice the lag:
//!
//! ```text
//! lag 1:  a   b     c       d         e         f
//! lag 2:  a   a+b   b+c     c+d       d+e       e+f
//! lag 4:  a   a+b   a+b+c   a+b+c+d   b+c+d+e   c+d+e+f
//! ```
//!
//! A back end with quick shuffles does that doubling within each vector, in one pass over the words.

use core::ops::BitXor;

use bytemuck::Pod;

use super::{Kernel, LANES, Steps, with_steps};

/// A lag of fewer bytes would leave too much of the shortest vector idle.
const LEAST_LAG: usize = 12;

/// `REMAINDERS[divisor][lane]` is `lane % divisor`.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(super) static REMAINDERS: [[u8; LANES]; LANES + 1] = {
    use crate::const_array::const_array;
    const_array!([0; LANES], LANES + 1, |divisor| match divisor {
        0 => [0; LANES],
        _ => const_array!(0, LANES, |lane| (lane % divisor) as u8),
    })
};

/// An unsigned integer whose arithmetic wraps.
pub(crate) trait Word: Pod + Default + BitXor<Output = Self> {
    /// Arrays of words that fill 16, 32 and 64 bytes.
    type In16: Pod + AsMut<[Self]>;
    type In32: Pod + AsMut<[Self]>;
    type In64: Pod + AsMut<[Self]>;

    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    /// Converts between this CPU's byte order and little-endian, either way.
    fn little_endian(self) -> Self;
    fn big_endian(self) -> Self;
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Word for $word {
            type In16 = [Self; 16 / size_of::<$word>()];
            type In32 = [Self; 32 / size_of::<$word>()];
            type In64 = [Self; 64 / size_of::<$word>()];

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn little_endian(self) -> Self {
                self.to_le()
            }

            #[inline(always)]
            fn big_endian(self) -> Self {
                self.to_be()
            }
        }
    )*};
}
words!(u8, u16, u32, u64);

/// Words with zeros before them, so that no loop needs a special start, and a second buffer like it.
pub(crate) struct Tile<'a, W> {
    current: &'a mut [W],
    spare: &'a mut [W],
}

impl<'a, W: Word> Tile<'a, W> {
    /// The number of zeros before the words. They fill a vector, which is longer than any lag that
    /// `running_sums` still doubles.
    const MARGIN: usize = LANES / size_of::<W>();

    /// A tile for at least `len` words, in `memory`, which grows to fit.
    pub fn new(memory: &'a mut alloc::vec::Vec<u64>, len: usize) -> Self {
        // Each buffer has an extra vector, as a load or a store may reach past the last word, and starts
        // on a cache line. `size` and `aligned` count `u64`s.
        let size = ((Self::MARGIN + len) * size_of::<W>() + LANES).next_multiple_of(LANES) / 8;
        memory.resize(memory.len().max(2 * size + LANES / 8), 0);
        let aligned = memory.as_ptr().addr().wrapping_neg() % LANES / 8;
        let (current, spare) = memory[aligned..][..2 * size].split_at_mut(size);
        let [current, spare] = [current, spare].map(bytemuck::cast_slice_mut::<_, W>);
        current[..Self::MARGIN].fill(W::default());
        spare[..Self::MARGIN].fill(W::default());
        Self { current, spare }
    }

    /// The first `len` words.
    pub fn words(&mut self, len: usize) -> &mut [W] {
        &mut self.current[Self::MARGIN..][..len]
    }

    /// The first `len` words, and all the spare ones.
    pub fn words_and_spare(&mut self, len: usize) -> [&mut [W]; 2] {
        [&mut self.current[Self::MARGIN..][..len], &mut self.spare[Self::MARGIN..]]
    }

    /// The first `len` words, as bytes.
    pub fn bytes(&mut self, len: usize) -> &mut [u8] {
        bytemuck::cast_slice_mut(self.words(len))
    }

    /// As [`Tile::bytes`], for as long as the tile's memory is borrowed.
    pub fn into_bytes(self, len: usize) -> &'a [u8] {
        bytemuck::cast_slice(&self.current[Self::MARGIN..][..len])
    }

    /// Replaces the first `len` words with their running sums. `lag` is at least 1.
    pub fn running_sums(&mut self, kernel: Kernel, len: usize, mut lag: usize) {
        let vectors = bytemuck::cast_slice_mut(&mut self.current[Self::MARGIN..]).as_chunks_mut().0;
        let vectors = &mut vectors[..(len * size_of::<W>()).div_ceil(LANES)];
        let lag_bytes = lag * size_of::<W>();
        let is_done = with_steps!(kernel, |steps| match size_of::<W>() {
            1 => steps.sum_in_place::<1>(vectors, lag_bytes),
            2 => steps.sum_in_place::<2>(vectors, lag_bytes),
            4 => steps.sum_in_place::<4>(vectors, lag_bytes),
            _ => steps.sum_in_place::<8>(vectors, lag_bytes),
        });
        if is_done {
            return;
        }
        while lag * size_of::<W>() < LEAST_LAG {
            let (words, earlier) =
                (&self.current[Self::MARGIN..], &self.current[Self::MARGIN - lag..]);
            let sums = &mut self.spare[Self::MARGIN..][..len];
            kernel.vectorised(
                #[inline(always)]
                move || {
                    for ((sum, word), &earlier) in sums.iter_mut().zip(words).zip(earlier) {
                        *sum = word.plus(earlier);
                    }
                },
            );
            core::mem::swap(&mut self.current, &mut self.spare);
            lag *= 2;
        }
        let (words, sums) = (&self.current[Self::MARGIN..], &mut self.spare[Self::MARGIN..]);
        match lag * size_of::<W>() {
            ..=16 => accumulate::<W, W::In16>(kernel, words, sums, len, lag),
            17..=32 => accumulate::<W, W::In32>(kernel, words, sums, len, lag),
            _ => accumulate::<W, W::In64>(kernel, words, sums, len, lag),
        }
        core::mem::swap(&mut self.current, &mut self.spare);
    }
}

/// Fills `sums[..len]` with the running sums of `words`. Both have a vector of room after that.
///
/// Seen as rows of `lag` words, they are summed downward, in strips as wide as a vector. What a strip
/// writes beyond its row's end is wrong, but is overwritten: by its own next step, or by a strip to its left.
fn accumulate<W: Word, Vector: Pod + AsMut<[W]>>(
    kernel: Kernel,
    words: &[W],
    sums: &mut [W],
    len: usize,
    lag: usize,
) {
    kernel.vectorised(
        #[inline(always)]
        move || {
            let lanes = size_of::<Vector>() / size_of::<W>();
            let (words, sums) = (&words[..len + lanes], &mut sums[..len + lanes]);
            for strip in (0..lag.div_ceil(lanes)).rev() {
                let (mut latest, mut at) = (Vector::zeroed(), strip * lanes);
                while at < len {
                    for (sum, &word) in latest.as_mut().iter_mut().zip(&words[at..at + lanes]) {
                        *sum = sum.plus(word);
                    }
                    sums[at..at + lanes].copy_from_slice(latest.as_mut());
                    at += lag;
                }
            }
        },
    );
}
