//! Counting bytes with a counter for each value, which any CPU can do.

use crate::code::ByteCounts;

/// An increment waits for the last one of the same counter, so neighbours go to different tables.
const TABLES: usize = 4;

#[inline(always)]
pub(super) fn count(bytes: &[u8]) -> ByteCounts {
    let mut tables = [[0; 256]; TABLES];
    // An `add` to memory is less work for Intel's CPUs than the `inc` that a plain 1 becomes.
    let one = core::hint::black_box(1);
    let (groups, rest) = bytes.as_chunks::<16>();
    for group in groups {
        for (nth, &byte) in group.iter().enumerate() {
            tables[nth % TABLES][usize::from(byte)] += one;
        }
    }
    rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    let mut counts = [0; 256];
    for table in &tables {
        counts.iter_mut().zip(table).for_each(|(count, part)| *count += part);
    }
    counts
}
