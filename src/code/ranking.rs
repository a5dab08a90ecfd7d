//! Where each length's codewords lie. This is all that "canonical" means, and the only place where
//! lengths are checked against the Kraft sum.
//!
//! Sorting the symbols by their codewords gives each a *rank*. The symbols of one length have
//! consecutive ranks and consecutive codewords, so three numbers for each length describe a code.
//!
//! With lengths 3, 1, 3, 2 for A to D, in Richards's order:
//!
//! | Length | `count` | `smallest` | `first_rank` | Codewords |
//! |---|---|---|---|---|
//! | 3 | 2 | `000` | 0 | C is `000`, A is `001` |
//! | 2 | 1 | `01` | 2 | D is `01` |
//! | 1 | 1 | `1` | 3 | B is `1` |

use core::cmp::Ordering;

use super::{Error, MAX_LENGTH, PerLength};

/// A Kraft sum of 1, in the units of [`space`].
pub(crate) const FULL_SPACE: u64 = 1 << MAX_LENGTH;

/// The share of the Kraft sum that a codeword takes, in units of 2^-23.
pub(crate) fn space(length: u8) -> u64 {
    if length == 0 { 0 } else { FULL_SPACE >> length }
}

/// The rule by which lengths become codewords.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// The longest codes get the smallest values, and within a length the highest symbol does.
    #[default]
    Richards,
    /// The shortest codes get the smallest values, and within a length the lowest symbol does, as in
    /// DEFLATE (RFC 1951).
    Deflate,
    /// The shortest codes get the smallest values, and none is all ones, as in JPEG (ITU-T T.81).
    /// Within a length, the order is that of HUFFVAL in [`Code::from_jpeg`](super::Code::from_jpeg),
    /// and otherwise the lowest symbol comes first.
    Jpeg,
}

/// A code without its symbols: the numbers that turn a codeword into a rank, and back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Ranking {
    /// How many codewords each length has.
    pub count: PerLength,
    /// The smallest codeword of each length.
    pub smallest: PerLength,
    /// The rank of the symbol with that codeword.
    pub first_rank: PerLength,
    pub longest: u8,
}

impl Ranking {
    pub const BLANK: Self =
        Self { count: [0; _], smallest: [0; _], first_rank: [0; _], longest: 0 };

    /// Lays out a code with `count[l]` codewords of length `l`; `count[0]` is ignored.
    #[inline]
    pub fn new(count: PerLength, order: Order) -> Self {
        let longest = count.iter().rposition(|&codes| codes > 0).unwrap_or(0);
        let (mut smallest, mut first_rank) = (PerLength::default(), PerLength::default());
        // A length starts where its neighbour ends, with one bit less (/ 2) or one more (* 2).
        match order {
            Order::Richards => {
                for length in (1..longest).rev() {
                    smallest[length] = (smallest[length + 1] + count[length + 1]) / 2;
                    first_rank[length] = first_rank[length + 1] + count[length + 1];
                }
            }
            Order::Deflate | Order::Jpeg => {
                for length in 2..=longest {
                    smallest[length] = (smallest[length - 1] + count[length - 1]) * 2;
                    first_rank[length] = first_rank[length - 1] + count[length - 1];
                }
            }
        }
        Self { count, smallest, first_rank, longest: longest as u8 }
    }

    /// Fails unless the Kraft sum is exactly 1.
    #[inline]
    pub fn check_complete(count: &PerLength) -> Result<(), Error> {
        let lengths = count.iter().zip(0..);
        let sum: u64 = lengths.map(|(&codes, length)| u64::from(codes) * space(length)).sum();
        // The denominator is a power of two, so a shift brings the fraction to lowest terms.
        let common = sum.trailing_zeros().min(MAX_LENGTH.into());
        let (numerator, denominator) = (sum >> common, FULL_SPACE >> common);
        match sum.cmp(&FULL_SPACE) {
            Ordering::Equal => Ok(()),
            Ordering::Greater => Err(Error::OverSubscribed { numerator, denominator }),
            Ordering::Less if sum == 0 => Err(Error::Empty),
            Ordering::Less => Err(Error::Incomplete { numerator, denominator }),
        }
    }

    /// The rank of the symbol whose codeword is the `length` bits `bits`, if there is one.
    #[inline]
    pub fn rank(&self, bits: u32, length: u8) -> Option<usize> {
        let length = usize::from(length);
        // Bits below the smallest codeword wrap to a huge number, so one comparison checks both ends.
        let nth = bits.wrapping_sub(self.smallest[length]);
        (nth < self.count[length]).then(|| (self.first_rank[length] + nth) as usize)
    }

    /// The codeword of the symbol with this rank and length.
    #[inline]
    pub fn bits(&self, rank: usize, length: u8) -> u32 {
        let length = usize::from(length);
        self.smallest[length] + (rank as u32 - self.first_rank[length])
    }
}
