//! Running sums, which undo differences:
//!
//! ```text
//! for i in lag..len { words[i] += words[i - lag] }
//! ```
//!
//! Each sum there waits for an earlier one, so with a short lag no vector can help. But adding to each
//! word the *original* word `lag` before it waits for nothing, and leaves the same task with twice the lag:
//!
//! ```text
//! lag 1:  a   b     c     d         e          f
//! lag 2:  a   a+b   b+c   c+d       d+e        e+f
//! lag 4:  a   a+b   a+b+c a+b+c+d   b+c+d+e    c+d+e+f
//! ```
//!
//! So the lag is doubled until it spans several vectors, and then the plain loop goes a vector at a time.

use core::ops::BitXor;

use super::Kernel;

/// The bytes that the last pass adds at a time. A load that overlaps a recent store stalls, so that pass
/// wants a lag of several vectors.
const STRIDE: usize = 256;

/// An unsigned integer whose arithmetic wraps.
pub(crate) trait Word: bytemuck::Pod + Default + BitXor<Output = Self> {
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    /// Converts between this CPU's byte order and little-endian, either way.
    fn little_endian(self) -> Self;
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Word for $word {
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
    /// The longest lag, in words.
    const MARGIN: usize = 1024 / size_of::<W>();

    /// A tile for at least `len` words, in `memory`, which grows to fit.
    pub fn new(memory: &'a mut alloc::vec::Vec<u64>, len: usize) -> Self {
        const CACHE_LINE: usize = 64;
        let size = ((Self::MARGIN + len) * size_of::<W>()).next_multiple_of(STRIDE) / 8;
        memory.resize(memory.len().max(2 * size + CACHE_LINE / 8), 0);
        let aligned = memory.as_ptr().addr().wrapping_neg() % CACHE_LINE / 8;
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

    /// The first `len` words as bytes, and as many bytes to use meanwhile.
    pub fn bytes_and_spare(&mut self, len: usize) -> [&mut [u8]; 2] {
        [&mut *self.current, &mut *self.spare]
            .map(|words| bytemuck::cast_slice_mut(&mut words[Self::MARGIN..][..len]))
    }

    /// Replaces the first `len` words with their running sums. `lag` is from 1 to 1024 bytes, in words.
    pub fn running_sums(&mut self, kernel: Kernel, len: usize, mut lag: usize) {
        let stride = STRIDE / size_of::<W>();
        let (start, end) = (Self::MARGIN, Self::MARGIN + len.next_multiple_of(stride));
        kernel.vectorised(
            #[inline(always)]
            move || {
                while lag < stride {
                    let pairs = self.current[start..].iter().zip(&self.current[start - lag..]);
                    for (sum, (&word, &earlier)) in self.spare[start..end].iter_mut().zip(pairs) {
                        *sum = word.plus(earlier);
                    }
                    core::mem::swap(&mut self.current, &mut self.spare);
                    lag *= 2;
                }
                for at in (start..end).step_by(stride) {
                    let (done, rest) = self.current.split_at_mut(at);
                    add_to(&mut rest[..stride], &done[at - lag..][..stride]);
                }
            },
        );
    }
}

#[inline(always)]
fn add_to<W: Word>(words: &mut [W], others: &[W]) {
    for (word, &other) in words.iter_mut().zip(others) {
        *word = word.plus(other);
    }
}
