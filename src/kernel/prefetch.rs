//! Prefetching: loading memory into the cache before it is needed.
//!
//! A block's nodes work in cache, and touch the caller's buffers only in short bursts, which the CPU
//! cannot foresee. So each step prefetches a little of what a later burst will touch.

use super::LANES;

/// An address that moves through memory, and is prefetched into the L2 cache at each step.
#[derive(Clone, Copy)]
pub(crate) struct Prefetch {
    next: *const u8,
    stride: usize,
}

impl Prefetch {
    /// Spreads the prefetching of `size` bytes from `start` over the steps that `symbols` symbols take,
    /// at no more than a cache line a step. The place need not be valid, now or later.
    pub fn new(start: *const u8, size: usize, symbols: usize) -> Self {
        Self { next: start, stride: size.div_ceil(symbols / LANES + 1).min(LANES) }
    }

    /// Prefetches all of `bytes` at once, into the L1 cache.
    #[inline]
    pub fn all(bytes: &[u8]) {
        for _line in bytes.as_chunks::<LANES>().0 {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
            {
                use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
                // SAFETY: as in `step`.
                unsafe { _mm_prefetch::<_MM_HINT_T0>(_line.as_ptr().cast()) };
            }
        }
    }

    #[inline(always)]
    pub(super) fn step(&mut self) {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
        {
            use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            // SAFETY: the target has SSE, and a prefetch is only a hint, which never faults.
            unsafe { _mm_prefetch::<_MM_HINT_T1>(self.next.cast()) };
        }
        self.next = self.next.wrapping_add(self.stride);
    }
}

/// Prefetches into L1 the cache line that is six lines after `place`, which need not be valid.
#[inline(always)]
pub(super) fn read_ahead(place: *const u8) {
    let _ahead = place.wrapping_add(6 * LANES);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: the target has SSE, and a prefetch is only a hint, which never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(_ahead.cast()) };
    }
}
