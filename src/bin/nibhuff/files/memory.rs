//! How many threads there is memory for. Rust aborts when an allocation fails, which would leave a
//! temporary file behind, so all that the work can need is allocated before it starts, and freed again.
//! No page is touched, so that takes only microseconds.

use std::hint::black_box;
use std::num::NonZero;
use std::thread;

use nibhuff::Level;

use super::work::Work;
use crate::failure::Failure;

/// The memory for coding a chunk, with a wide margin: real files take up to about 5 MiB, and 10 MiB at
/// the best level.
const USUAL: usize = 8 << 20;
const AT_BEST_LEVEL: usize = 24 << 20;

/// The address space that glibc's `malloc` reserves for each further thread. To align it, glibc briefly
/// reserves twice as much.
const ARENA: usize = 64 << 20;

/// A thread's stack, and its results that wait to be written.
const STACK_AND_RESULTS: usize = 6 << 20;

/// Up to `wanted` threads, where 0 is one for each core.
pub fn threads_that_fit(work: Work, wanted: usize) -> Result<usize, Failure> {
    let buffers = match work {
        Work::Compress(options) if options == options.level(Level::Best) => AT_BEST_LEVEL,
        _ => USUAL,
    };
    let Some(_own) = reserve(buffers) else {
        let what = format!("{} MiB are needed, and cannot be had", buffers >> 20);
        return Err(Failure::new("out of memory", what));
    };
    let Some(_for_aligning) = (wanted != 1).then(|| reserve(ARENA)).flatten() else { return Ok(1) };
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let wanted = if wanted == 0 { cores } else { wanted.min(2 * cores) };
    let shares: Vec<_> =
        (0..wanted).map_while(|_| reserve(buffers + ARENA + STACK_AND_RESULTS)).collect();
    Ok(shares.len().max(1))
}

fn reserve(size: usize) -> Option<Vec<u8>> {
    let mut room = Vec::new();
    room.try_reserve_exact(size).ok()?;
    // The compiler may drop an allocation that is never used.
    Some(black_box(room))
}
