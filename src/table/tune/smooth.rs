//! Tuning in a hurry. Neighbours whose counts differ by no more than chance get one count, so that
//! Huffman's algorithm gives them one length, and the table one run.

use crate::code::{self, ByteCounts, ByteLengths};

/// Means are kept to this many parts of one.
const PARTS: u32 = 8;

/// No count stays below one and a half: the steps to and from the very longest codes often need an M.
const LEAST: u32 = 3 * PARTS / 2;

/// A count joins a group if it is within this many standard deviations, squared.
const SPREAD: u64 = 4;

/// A gap joins a group if its symbols would get no more than this count in all.
const GAP_COUNT: u64 = 3;

/// A delta and a run are two nibbles, so smaller groups save nothing.
const LEAST_GROUP: usize = 3;

/// Lengths for `counts`, which add up to less than 2^16. They save about half of what the shortest
/// path saves, in a hundredth of the time, but can now and then be worse than plain lengths.
pub(crate) fn smoothed_byte_lengths(counts: &ByteCounts) -> ByteLengths {
    let mut smooth = counts.map(|count| if count > 0 { LEAST.max(count * PARTS) } else { 0 });
    let mut group = Group { start: 0, size: 0, sum: 0 };
    for (byte, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
        if group.would_take(byte, count) {
            (group.size, group.sum) = (byte + 1 - group.start, group.sum + count);
        } else {
            group.level(&mut smooth);
            group = Group { start: byte, size: 1, sum: count };
        }
    }
    group.level(&mut smooth);
    code::byte_lengths(&smooth)
}

struct Group {
    start: usize,
    size: usize,
    sum: u32,
}

impl Group {
    #[inline]
    fn would_take(&self, byte: usize, count: u32) -> bool {
        let gap = (byte - self.start - self.size) as u64;
        let (size, sum, count) = (self.size as u64, u64::from(self.sum), u64::from(count));
        // A chi-squared test for one count against the mean of the others, without its divisions.
        let is_alike = (count * size).abs_diff(sum).pow(2) <= SPREAD * size * (sum + count);
        (size > 0) & is_alike & (gap * sum <= GAP_COUNT * size)
    }

    #[inline]
    fn level(&self, smooth: &mut ByteCounts) {
        if self.size >= LEAST_GROUP {
            smooth[self.start..][..self.size].fill(LEAST.max(self.sum * PARTS / self.size as u32));
        }
    }
}
