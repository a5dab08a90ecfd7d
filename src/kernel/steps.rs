//! What a back end must supply. Each step is defined here by a plain loop, which the back ends only
//! make fast.

use crate::code::ByteCounts;

/// How many symbols a step takes.
pub(crate) const LANES: usize = 64;

/// How many bytes a step may read for 64 packed numbers, which need not start on a byte.
pub(crate) const PACKED: usize = LANES + 8;

pub(super) type Lanes = [u8; LANES];

/// One bit for each lane, least significant first.
pub(super) type Mask = [u8; LANES / 8];

/// Operations on 64 bytes. A value of the type is proof that the CPU can run them.
///
/// The compiler uses a back end's instructions only in code that is inlined into [`Steps::enter`], so
/// each step is `#[inline(always)]`.
pub(crate) trait Steps: Copy {
    /// What a merge can work out from its mask alone.
    type Plan: Copy;

    fn name(self) -> &'static str;

    /// Runs `work` in a function of its own, which is compiled for this back end's instructions.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;

    /// The loops call this a step ahead, so that a long chain of instructions is done when it is needed.
    fn plan(self, mask: &Mask) -> Self::Plan;

    /// Returns how many ones it took.
    ///
    /// ```text
    /// for i in 0..64 { out[i] = if mask.bit(i) { ones.next() } else { zeros.next() } }
    /// ```
    fn merge(
        self,
        mask: &Mask,
        plan: Self::Plan,
        zeros: &Lanes,
        ones: &Lanes,
        out: &mut Lanes,
    ) -> usize;

    /// Returns how many ones `mask` has.
    ///
    /// ```text
    /// for i in 0..64 { out[i] = if mask.bit(i) { leaf } else { zeros.next() } }
    /// ```
    fn merge_leaf(
        self,
        mask: &Mask,
        plan: Self::Plan,
        zeros: &Lanes,
        leaf: u8,
        out: &mut Lanes,
    ) -> usize;

    /// Returns the mask. The bytes after those pushed are unspecified.
    ///
    /// ```text
    /// for i in 0..64 {
    ///     mask.set_bit(i, ranks[i] >= threshold);
    ///     if !mask.bit(i) { zeros.push(ranks[i]) } else if KEEP_ONES { ones.push(ranks[i]) }
    /// }
    /// ```
    fn split<const KEEP_ONES: bool>(
        self,
        ranks: &Lanes,
        threshold: u8,
        zeros: &mut Lanes,
        ones: &mut Lanes,
    ) -> u64;

    /// `skip` is below 8.
    ///
    /// ```text
    /// packed.skip_bits(skip);
    /// for i in 0..64 { out[i] = table[packed.read_bits(BITS)] }
    /// ```
    fn unpack<const BITS: usize>(
        self,
        packed: &[u8; PACKED],
        skip: usize,
        table: &[u8; 256],
        out: &mut Lanes,
    );

    /// The bytes after those written are unspecified.
    ///
    /// ```text
    /// for i in 0..64 { packed.write_bits(BITS, ranks[i] - first) }
    /// ```
    fn pack<const BITS: usize>(self, ranks: &Lanes, first: u8, packed: &mut Lanes);

    /// ```text
    /// for i in 0..64 { out[i] = table[bytes[i] % (1 << BITS)] }
    /// ```
    fn look_up<const BITS: usize>(self, bytes: &Lanes, table: &[u8; 256], out: &mut Lanes);

    /// For a thousand bytes or more.
    ///
    /// ```text
    /// for byte in bytes { counts[byte] += 1 }
    /// ```
    #[inline(always)]
    fn count(self, bytes: &[u8]) -> ByteCounts {
        super::counters::count(bytes)
    }

    /// ```text
    /// bytes.iter().any(|byte| set.contains[byte])
    /// ```
    fn any_in(self, bytes: &Lanes, set: &ByteSet) -> bool;

    /// ```text
    /// for i in 0..64 { mask.set(i, bytes[i] == byte) }
    /// ```
    #[inline(always)]
    fn equal(self, bytes: &Lanes, byte: u8) -> u64 {
        let (mut flags, mut mask) = ([0; LANES], [0; LANES / 8]);
        for (flag, &other) in flags.iter_mut().zip(bytes) {
            *flag = u8::from(other == byte);
        }
        for (bits, &eight) in mask.iter_mut().zip(flags.as_chunks().0) {
            // The product has flag `i`, which is bit `8 i`, in bit `56 + i`, and no carry reaches there.
            *bits = (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        }
        u64::from_le_bytes(mask)
    }

    /// ```text
    /// for i in 0..64 { both[2 * i] = even[i]; both[2 * i + 1] = odd[i] }
    /// ```
    fn zip(self, even: &Lanes, odd: &Lanes) -> [Lanes; 2];

    /// Undoes [`Steps::zip`]: `both` is `first`, then `second`.
    ///
    /// ```text
    /// for i in 0..64 { even[i] = both[2 * i]; odd[i] = both[2 * i + 1] }
    /// ```
    fn unzip(self, first: &Lanes, second: &Lanes) -> [Lanes; 2];
}

/// A set of bytes, kept in two forms.
pub(crate) struct ByteSet {
    pub contains: [bool; 256],
    /// For shuffles: byte `b` is bit `b / 16 % 8` of `columns[b / 128][b % 16]`.
    pub columns: [[u8; 16]; 2],
}

impl ByteSet {
    pub fn new(contains: [bool; 256]) -> Self {
        let mut columns = [[0; 16]; 2];
        for (row, flags) in contains.as_chunks::<16>().0.iter().enumerate() {
            for (column, &flag) in columns[row / 8].iter_mut().zip(flags) {
                *column |= u8::from(flag) << (row % 8);
            }
        }
        Self { contains, columns }
    }

    /// Returns whether `byte` was in the set.
    #[inline]
    pub fn remove(&mut self, byte: u8) -> bool {
        let byte = usize::from(byte);
        let was_in = self.contains[byte];
        if was_in {
            self.contains[byte] = false;
            self.columns[byte / 128][byte % 16] &= !(1 << (byte / 16 % 8));
        }
        was_in
    }
}

/// The `N` bytes from `at`, which the caller knows to be there.
#[inline(always)]
pub(super) fn window<const N: usize>(bytes: &[u8], at: usize) -> &[u8; N] {
    bytes[at..at + N].try_into().expect("the slice has N bytes")
}

/// As [`window`], to write to.
#[inline(always)]
pub(super) fn window_mut<const N: usize>(bytes: &mut [u8], at: usize) -> &mut [u8; N] {
    (&mut bytes[at..at + N]).try_into().expect("the slice has N bytes")
}
