//! Index tables for the byte shuffles of the vector back ends. An index of 128 or more selects zero.

use crate::const_array::const_array;

/// 16 indices, aligned so that a row never straddles a cache line.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub(super) struct Row(pub [u8; 16]);

/// How many of the first `lanes` bits of `mask` equal `bit`.
const fn count(mask: usize, lanes: usize, bit: usize) -> u8 {
    let matching = if bit == 1 { mask } else { !mask };
    (matching & ((1 << lanes) - 1)).count_ones() as u8
}

/// The index of the first byte in a shuffle of two vectors. x86 has no such instruction, but its shuffle
/// of one vector ignores bits 4 to 6. So there the first vector has the indices 112 to 127, which act as
/// 0 to 15, and the second has 128 to 143, which select zero.
pub(super) const FIRST_OF_TWO: u8 = if cfg!(target_arch = "x86_64") { 112 } else { 0 };

/// The indices for a merge of 16 lanes, by the first and by the second byte of its mask. Counted from
/// [`FIRST_OF_TWO`], a lane has `n` if it takes byte `n` of the zeros, and `16 + n` for byte `n` of the ones.
///
/// The zeros and the ones are each loaded from 8 bytes before the point where the second eight lanes
/// start to take them. Then neither half depends on the other's bits:
///
/// ```text
/// mask       0  1  0  0  1  1  0  0     1  0  0  1  0  0  0  0
/// indices    3 21  4  5 22 23  6  7    24  8  9 25 10 11 12 13
/// ```
pub(super) static MERGE: [[[u8; 8]; 256]; 2] = const_array!([[0; 8]; 256], 2, |half| {
    const_array!([0; 8], 256, |mask| const_array!(0, 8, |lane| {
        let bit = mask >> lane & 1;
        let first = if half == 0 { 8 - count(mask, 8, bit) } else { 8 };
        FIRST_OF_TWO + 16 * bit as u8 + first + count(mask, lane, bit)
    }))
});

/// The eight lanes from `first` on, sorted by `mask`: those whose bit is 0 in order from the front, and
/// the others in order from the back.
const fn sorted(mask: usize, first: u8) -> [u8; 8] {
    let (mut lanes, mut lane) = ([0; 8], 0);
    while lane < 8 {
        let bit = mask >> lane & 1;
        let before = count(mask, lane, bit) as usize;
        lanes[if bit == 0 { before } else { 7 - before }] = first + lane as u8;
        lane += 1;
    }
    lanes
}

/// Two shuffles sort 16 lanes as [`sorted`] does 8. This one, chosen by the second byte of the mask, sorts
/// the second eight where they are. [`SPLIT_FIRST`] then puts them between the zeros and the ones of the
/// first eight:
///
/// ```text
/// lanes              a b c d e f g h   i j k l m n o p
/// mask               0 1 0 0 1 1 0 0   1 0 0 1 0 0 0 0
/// by SPLIT_SECOND    a b c d e f g h   j k m n o p l i
/// by SPLIT_FIRST     a c d g h   j k m n o p l i   f e b
/// ```
pub(super) static SPLIT_SECOND: [Row; 256] = const_array!(Row([0; 16]), 256, |mask| {
    let lanes = sorted(mask, 8);
    Row(const_array!(0, 16, |at| if at < 8 { at as u8 } else { lanes[at - 8] }))
});

/// The shuffle that follows [`SPLIT_SECOND`], by the first byte of the mask.
pub(super) static SPLIT_FIRST: [Row; 256] = const_array!(Row([0; 16]), 256, |mask| {
    let (lanes, zeros) = (sorted(mask, 0), count(mask, 8, 0) as usize);
    Row(const_array!(0, 16, |at| match at.checked_sub(zeros) {
        None => lanes[at],
        Some(nth @ ..8) => 8 + nth as u8,
        Some(_) => lanes[at - 8],
    }))
});

/// How to bring every other one of 16 packed numbers into the upper byte of 16 bits.
///
/// With 3 bits to a number, number 2 is at bit 6. So it takes the bytes 0 and 1, and the factor 4 moves
/// it to bit 8. A multiplication stands in for a shift, which cannot differ from lane to lane.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Fields {
    /// The two bytes that hold each number.
    pub bytes: [u8; 16],
    /// Eight factors of 16 bits.
    pub factors: [u8; 16],
}

impl Fields {
    /// For the even and for the odd numbers of `BITS` bits, where the first starts at bit `skip`.
    #[inline(always)]
    pub fn of<const BITS: usize>(skip: usize) -> &'static [Self; 2] {
        const BLANK: Fields = Fields { bytes: [0; 16], factors: [0; 16] };
        let by_skip = const {
            &const_array!([BLANK; 2], 8, |skip| [
                Self::new(BITS, skip),
                Self::new(BITS, skip + BITS - 8 * Self::odd_start(BITS))
            ])
        };
        &by_skip[skip % 8]
    }

    /// The byte from which the odd numbers are loaded. Only numbers of 8 bits reach into a 17th byte.
    pub const fn odd_start(bits: usize) -> usize {
        bits / 8
    }

    const fn new(bits: usize, first_bit: usize) -> Self {
        let starts = const_array!(0, 16, |at| first_bit + at / 2 * 2 * bits);
        Self {
            bytes: const_array!(0, 16, |at| (starts[at] / 8 + at % 2) as u8),
            factors: const_array!(0, 16, |at| (256u16 >> (starts[at] % 8)).to_le_bytes()[at % 2]),
        }
    }
}

/// The indices that move the low `BITS` bytes of each 8 together. For 3 they are 0 1 2, 8 9 10, and so on.
pub(in crate::kernel) const fn close_up<const BITS: usize, const SIZE: usize>() -> [u8; SIZE] {
    const_array!(0, SIZE, |at| (at / BITS * 8 + at % BITS) as u8)
}
