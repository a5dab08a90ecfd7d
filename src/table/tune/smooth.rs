//! A quick way to tune. Neighbours whose counts differ by no more than chance get one count, so that
//! Huffman's algorithm gives them one length, and the table one run.

use core::hint::select_unpredictable;

use crate::code::{self, ByteCounts, ByteLengths};

/// Means are kept to this many parts of one.
const PARTS: u32 = 4;

/// No count stays below one and a half: the steps to and from the very longest codes often need an M.
const LEAST: u32 = 3 * PARTS / 2;

/// A count joins a group if it is within this many standard deviations, squared.
const SPREAD: i64 = 4;

/// A gap joins a group if its symbols would get no more than this count in all.
const GAP_COUNT: i64 = 3;

/// A delta and a run are two nibbles, so smaller groups save nothing.
const LEAST_GROUP: usize = 3;

/// Lengths for `counts`, which add up to less than 2^16. They save about half of what the shortest
/// path saves, in a hundredth of the time, but can now and then be worse than plain lengths.
pub(crate) fn smoothed_byte_lengths(counts: &ByteCounts) -> ByteLengths {
    let mut smooth = counts.map(|count| if count > 0 { LEAST.max(count * PARTS) } else { 0 });
    let (present, len) = code::present_bytes(counts);

    // A CPU cannot predict whether a byte joins, so this loop has no branch.
    let (mut groups, mut finished) = ([Group::default(); 256 / LEAST_GROUP + 1], 0);
    // No byte is near enough to join this one.
    let mut group = Group { end: -1, size: 0, sum: 1 };
    for &byte in &present[..len] {
        let (end, count) = (i32::from(byte) + 1, counts[usize::from(byte)] as i32);
        let joins = group.would_take(end - 1 - group.end, count);
        groups[finished] = group;
        finished += usize::from(!joins & (group.size >= LEAST_GROUP as i32));
        let size = select_unpredictable(joins, group.size + (end - group.end), 1);
        group = Group { end, size, sum: select_unpredictable(joins, group.sum + count, count) };
    }
    groups[finished] = group;
    finished += usize::from(group.size >= LEAST_GROUP as i32);

    for &Group { end, size, sum } in &groups[..finished] {
        smooth[(end - size) as usize..end as usize]
            .fill(LEAST.max(sum as u32 * PARTS / size as u32));
    }
    code::byte_lengths(&smooth)
}

/// The `size` bytes before `end`, whose counts add up to `sum`.
#[derive(Clone, Copy, Default)]
struct Group {
    end: i32,
    size: i32,
    sum: i32,
}

impl Group {
    /// Whether a byte with this count joins, after a gap of bytes that do not occur.
    #[inline]
    fn would_take(&self, gap: i32, count: i32) -> bool {
        let [gap, count, size, sum] = [gap, count, self.size, self.sum].map(i64::from);
        // A chi-squared test for one count against the mean of the others, without its divisions.
        let spread_to_spare = SPREAD * size * (sum + count) - (count * size - sum).pow(2);
        let gap_to_spare = GAP_COUNT * size - gap * sum;
        // One sign bit tells whether either is negative.
        (spread_to_spare | gap_to_spare) >= 0
    }
}
