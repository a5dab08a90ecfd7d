//! Tuning in a hurry. Neighbours whose counts differ by no more than chance get one count, so that
//! Huffman's algorithm gives them one length, and the table one run.

use core::hint::select_unpredictable;

use crate::code::{self, ByteCounts, ByteLengths};

/// Means are kept to this many parts of one.
const PARTS: u32 = 4;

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
    let (present, len) = code::present_bytes(counts);

    // Whether a byte joins is a coin toss to the CPU, so this loop has no branch.
    let (mut groups, mut finished) = ([Group::default(); 256 / LEAST_GROUP + 1], 0);
    let mut group = Group::default();
    for &byte in &present[..len] {
        let (byte, count) = (u32::from(byte), counts[usize::from(byte)]);
        let joins = group.would_take(byte, count);
        groups[finished] = group;
        finished += usize::from(!joins & (group.size >= LEAST_GROUP as u32));
        let start = select_unpredictable(joins, group.start, byte);
        let sum = select_unpredictable(joins, group.sum, 0) + count;
        group = Group { start, size: byte + 1 - start, sum };
    }
    groups[finished] = group;
    finished += usize::from(group.size >= LEAST_GROUP as u32);

    for &Group { start, size, sum } in &groups[..finished] {
        smooth[start as usize..][..size as usize].fill(LEAST.max(sum * PARTS / size));
    }
    code::byte_lengths(&smooth)
}

#[derive(Clone, Copy, Default)]
struct Group {
    start: u32,
    size: u32,
    sum: u32,
}

impl Group {
    #[inline]
    fn would_take(&self, byte: u32, count: u32) -> bool {
        let gap = u64::from(byte - self.start - self.size);
        let (size, sum, count) = (u64::from(self.size), u64::from(self.sum), u64::from(count));
        // A chi-squared test for one count against the mean of the others, without its divisions.
        let is_alike = (count * size).abs_diff(sum).pow(2) <= SPREAD * size * (sum + count);
        (size > 0) & is_alike & (gap * sum <= GAP_COUNT * size)
    }
}
