//! Where to look at a chunk. Stretches of one byte cost next to nothing under any transform, so they tell
//! nothing, and in a mostly empty chunk they would crowd out what matters.

use alloc::vec::Vec;

use crate::Kernel;

/// The bytes that are looked at in each place, unless records are long: two cache lines.
pub(super) const STRETCH: usize = 128;

/// The most stretches that are looked at to find those that are not empty. It takes every stretch of a
/// whole chunk only if few turn up.
const SURVEY: usize = 1024;

pub(super) struct Places {
    /// Where stretches start, in order. There is at least one.
    pub starts: Vec<usize>,
    /// About how many of the chunk's bytes they stand for.
    pub busy_bytes: usize,
}

impl Places {
    /// At most `count` places in `data`.
    pub fn new(kernel: Kernel, data: &[u8], count: usize) -> Self {
        let stretches = data.as_chunks::<STRETCH>().0;
        for tries in [count, SURVEY, stretches.len()] {
            let tries = tries.min(stretches.len());
            let busy: Vec<usize> = kernel.vectorised(
                #[inline(always)]
                || {
                    let mut busy = Vec::with_capacity(tries);
                    for nth in spread(tries, stretches.len()) {
                        if !is_one_byte(&stretches[nth]) {
                            busy.push(STRETCH * nth);
                        }
                    }
                    busy
                },
            );
            if 4 * busy.len() >= 3 * count || (tries == stretches.len() && !busy.is_empty()) {
                let starts =
                    spread(count.min(busy.len()), busy.len()).map(|nth| busy[nth]).collect();
                return Self { starts, busy_bytes: data.len() / tries * busy.len() };
            }
        }
        Self { starts: [0].into(), busy_bytes: data.len() }
    }
}

#[inline(always)]
fn is_one_byte(stretch: &[u8; STRETCH]) -> bool {
    let mut differences = 0;
    for byte in stretch {
        differences |= byte ^ stretch[0];
    }
    differences == 0
}

/// `count` of the numbers below `end`, in order, one from each equal part.
///
/// Each lies somewhere else in its part: a fixed stride could fall in step with an image's rows.
fn spread(count: usize, end: usize) -> impl Iterator<Item = usize> {
    // In 16 bits after the point. Multiples of the golden ratio spread evenly, and never repeat.
    let part = ((end as u64) << 16) / count.max(1) as u64;
    (0..count as u64).map(move |nth| {
        let fraction = (40503 * nth + (1 << 15)) % (1 << 16);
        ((nth * part + ((fraction * (part - (1 << 16))) >> 16)) >> 16) as usize
    })
}
