//! The few instructions on 16 bytes that the narrow back end is written in.

use super::shuffles::FIRST_OF_TWO;
use crate::kernel::steps::window;

/// Instructions on vectors of 16 bytes. A value of the type is proof that the CPU has them.
pub(in crate::kernel) trait Vectors: Copy {
    type Vector: Copy;

    const NAME: &'static str;

    /// For indices of more bits, [`Vectors::select`] is slower than looking up byte by byte.
    const WIDEST_INDEX: usize = 6;

    /// As [`Steps::enter`](crate::kernel::Steps::enter). By default the whole build has the instructions.
    #[inline(never)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    fn load(self, bytes: &[u8; 16]) -> Self::Vector;
    fn to_bytes(self, vector: Self::Vector) -> [u8; 16];

    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Adds bytes, wrapping around.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Multiplies 16-bit numbers, wrapping around.
    fn multiply_pairs(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Shifts 64-bit numbers to the right.
    fn shift_words(self, words: Self::Vector, by: usize) -> Self::Vector;

    /// `table[index]` for an index below 16, and 0 for one from 128 up. Others are unspecified.
    fn shuffle(self, table: Self::Vector, indices: Self::Vector) -> Self::Vector;

    /// `table[index]` for an index below 16, and 0 for all others.
    #[inline(always)]
    fn shuffle_or_zero(self, table: Self::Vector, indices: Self::Vector) -> Self::Vector {
        self.shuffle(table, indices)
    }

    /// Picks from the 32 bytes of both tables, with indices that count from [`FIRST_OF_TWO`].
    #[inline(always)]
    fn shuffle_two(self, tables: [Self::Vector; 2], indices: Self::Vector) -> Self::Vector {
        let swapped = self.xor(indices, self.splat(FIRST_OF_TWO ^ (FIRST_OF_TWO + 16)));
        self.or(self.shuffle(tables[0], indices), self.shuffle(tables[1], swapped))
    }

    /// [`Vectors::shuffle_two`], where all bytes of the second table are alike.
    #[inline(always)]
    fn shuffle_or_fill(
        self,
        [table, fill]: [Self::Vector; 2],
        indices: Self::Vector,
    ) -> Self::Vector {
        // The second XOR undoes the first, and fills the lanes that the shuffle left empty.
        self.xor(self.shuffle(self.xor(table, fill), indices), fill)
    }

    /// `a[0], b[0], a[1], b[1], ...`
    fn zip(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];

    /// Undoes [`Vectors::zip`].
    fn unzip(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];

    /// Comparisons give a byte of 255 where they hold, and of 0 elsewhere.
    fn equal(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn at_least(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// The results of four comparisons, a bit for each byte.
    fn gather(self, flags: [Self::Vector; 4]) -> u64;

    /// The number of set bits among the lowest 0, 16, 32, 48 and 64 of `bits`.
    #[inline(always)]
    fn ones_so_far(self, bits: u64) -> [usize; 5] {
        [0, bits << 48, bits << 32, bits << 16, bits].map(|low| low.count_ones() as usize)
    }

    /// `table[index]`, for indices of `BITS` bits. There is one shuffle for each row of 16 entries. It
    /// gives zero for the indices of other rows, so the results can be ORed together.
    #[inline(always)]
    fn select<const BITS: usize>(self, indices: Self::Vector, table: &[u8; 256]) -> Self::Vector {
        if BITS <= 4 {
            return self.shuffle(self.load_at(table, 0), indices);
        }
        let mut found = self.splat(0);
        for row in (0..1 << BITS).step_by(16) {
            let in_row = self.xor(indices, self.splat(row as u8));
            found = self.or(found, self.shuffle_or_zero(self.load_at(table, row), in_row));
        }
        found
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Vector {
        self.load(&[byte; 16])
    }

    #[inline(always)]
    fn join(self, low: &[u8; 8], high: &[u8; 8]) -> Self::Vector {
        self.load_at([*low, *high].as_flattened(), 0)
    }

    #[inline(always)]
    fn load_at(self, bytes: &[u8], at: usize) -> Self::Vector {
        self.load(window(bytes, at))
    }
}

/// Implements `load` and `to_bytes`, and each named method of two vectors by one instruction.
macro_rules! plain_methods {
    ($($method:ident: $instruction:ident),*) => {
        #[inline(always)]
        fn load(self, bytes: &[u8; 16]) -> Self::Vector {
            // SAFETY: both types are 16 bytes for which any bits are valid.
            unsafe { core::mem::transmute::<[u8; 16], Self::Vector>(*bytes) }
        }

        #[inline(always)]
        fn to_bytes(self, vector: Self::Vector) -> [u8; 16] {
            // SAFETY: both types are 16 bytes for which any bits are valid.
            unsafe { core::mem::transmute::<Self::Vector, [u8; 16]>(vector) }
        }

        $(
            #[inline(always)]
            #[allow(unused_unsafe, reason = "WebAssembly's instructions are safe to call")]
            fn $method(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
                // SAFETY: `self` proves the instruction.
                unsafe { $instruction(a, b) }
            }
        )*
    };
}
pub(super) use plain_methods;
