//! How many threads there is memory for. Rust aborts when an allocation fails, which would leave a
//! temporary file behind, so we ask for all that the work can need before it starts, and give it back.
//! Nothing is touched, so that takes only microseconds.

use std::hint::black_box;
use std::num::NonZero;
use std::thread;

use crate::failure::Failure;

/// The buffers for coding a chunk, at any level and in either direction.
const WORKING_MEMORY: usize = 8 << 20;

/// The addresses that glibc sets aside for each further thread. To align them it briefly takes as many
/// again.
const ARENA: usize = 64 << 20;

/// Its stack, and the results that wait to be written.
const PER_THREAD: usize = WORKING_MEMORY + ARENA + (6 << 20);

/// Up to `wanted` threads, where 0 is one for each core.
pub fn affordable_threads(wanted: usize) -> Result<usize, Failure> {
    let Some(_own) = reserve(WORKING_MEMORY) else {
        let what = format!("{} MiB are needed, and cannot be had", WORKING_MEMORY >> 20);
        return Err(Failure::new("out of memory", what));
    };
    let Some(_for_aligning) = (wanted != 1).then(|| reserve(ARENA)).flatten() else { return Ok(1) };
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let wanted = if wanted == 0 { cores } else { wanted.min(2 * cores) };
    let shares: Vec<_> = (0..wanted).map_while(|_| reserve(PER_THREAD)).collect();
    Ok(shares.len().max(1))
}

fn reserve(size: usize) -> Option<Vec<u8>> {
    let mut room = Vec::new();
    room.try_reserve_exact(size).ok()?;
    // The compiler may drop an allocation that is never used.
    Some(black_box(room))
}
