//! The size of a table, counted symbol by symbol without writing it.

use core::hint::select_unpredictable;

use super::nibble::{self, FIRST_M};

/// All that the cost of the next symbols depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Meter {
    m: u8,
    last: u8,
    /// The symbols in the run so far; 0 after a delta.
    run: usize,
}

impl Meter {
    pub const START: Self = Self { m: FIRST_M, last: FIRST_M, run: 0 };

    /// Takes in one more length, and returns the nibbles that it adds.
    #[inline]
    pub fn push(&mut self, length: u8) -> usize {
        let is_delta = (length != 0) & (length != self.m);
        let for_delta = nibble::delta_nibbles(self.m, length);
        let run_so_far = select_unpredictable(length == self.last, self.run, 0);
        self.run = select_unpredictable(is_delta, 0, run_so_far + 1);
        self.m = select_unpredictable(is_delta, length, self.m);
        self.last = length;
        select_unpredictable(is_delta, for_delta, nibble::is_full(run_so_far).into())
    }
}

/// The size in nibbles of the table for `lengths`.
pub(crate) fn nibble_count(lengths: &[u8]) -> usize {
    // Text leaves the upper half of the bytes without codes, which need not be walked.
    let end = lengths.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1);
    let mut meter = Meter::START;
    lengths[..end].iter().map(|&length| meter.push(length)).sum::<usize>()
        + nibble::digit_count(lengths.len() - end)
}
