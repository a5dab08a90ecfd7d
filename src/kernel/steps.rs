//! What a back end must supply. `portable.rs` shows most plainly what each step does.

use crate::code::ByteCounts;

/// How many symbols a step takes.
pub(crate) const LANES: usize = 64;

pub(super) type Lanes = [u8; LANES];

/// One bit for each lane, least significant first.
pub(super) type Mask = [u8; LANES / 8];

/// Operations on 64 bytes. A value of the type is proof that the CPU can run them.
///
/// Every method is `#[inline(always)]`, so that it is compiled within [`Steps::enter`].
pub(crate) trait Steps: Copy {
    /// What a merge can work out from its mask alone.
    type Plan: Copy;

    fn name(self) -> &'static str;

    /// Runs `work` in a function that is compiled for this back end's instructions.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;

    /// The loops call this a step ahead, so that a long chain of instructions is done when it is needed.
    fn plan(self, mask: &Mask) -> Self::Plan;

    /// Fills each lane with the next byte of `zeros` or of `ones`, as its bit says.
    fn merge(self, mask: &Mask, plan: Self::Plan, zeros: &Lanes, ones: &Lanes, out: &mut Lanes);

    /// [`Steps::merge`] where all of `ones` is `leaf`.
    fn merge_leaf(self, mask: &Mask, plan: Self::Plan, zeros: &Lanes, leaf: u8, out: &mut Lanes);

    /// Moves the ranks below `threshold` to the front of `zeros` and, if `KEEP_ONES`, the others to the
    /// front of `ones`. The bytes after them are unspecified. Returns the mask of the others.
    fn split<const KEEP_ONES: bool>(
        self,
        ranks: &Lanes,
        threshold: u8,
        zeros: &mut Lanes,
        ones: &mut Lanes,
    ) -> u64;

    /// Reads 64 numbers of `BITS` bits from the front of `packed`, and looks each up in `table`.
    fn unpack<const BITS: usize>(self, packed: &Lanes, table: &[u8; 256], out: &mut Lanes);

    /// Writes the low `BITS` bits of each `rank - first` to the front of `packed`. The bytes after them
    /// are unspecified.
    fn pack<const BITS: usize>(self, ranks: &Lanes, first: u8, packed: &mut Lanes);

    /// Looks each byte up in `table`. The result is unspecified for a byte of more than `BITS` bits.
    fn look_up<const BITS: usize>(self, bytes: &Lanes, table: &[u8; 256], out: &mut Lanes);

    /// How often each value occurs in `bytes`, of which there are a thousand or more.
    #[inline(always)]
    fn count(self, bytes: &[u8]) -> ByteCounts {
        super::counters::count(bytes)
    }

    /// Whether any of `bytes` is in `set`.
    fn any_in(self, bytes: &Lanes, set: &ByteSet) -> bool;

    /// Interleaves: `even[0], odd[0], even[1], ...`.
    fn zip(self, even: &Lanes, odd: &Lanes) -> [Lanes; 2];

    /// Undoes [`Steps::zip`].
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
