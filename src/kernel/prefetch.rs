//! Asking for memory before it is needed.
//!
//! A block's nodes work in cache, and touch the caller's buffers only in short bursts, which the CPU
//! cannot foresee. So each step of a fork asks for a little of what the next burst will touch.

/// A place in the data and one in its coded form.
#[derive(Clone, Copy)]
pub(crate) struct Prefetch {
    data: *const u8,
    coded: *const u8,
}

impl Prefetch {
    /// A symbol passes about three forks, so this keeps ahead of 64 bytes of data and their bits.
    const DATA_STEP: usize = 24;
    const CODED_STEP: usize = 16;

    /// For a block of `symbols`. The places need not be valid, now or later.
    pub fn new(data: *const u8, coded: *const u8, symbols: usize) -> Self {
        // The first two bits of each symbol are needed at once, so asking would come too late.
        Self { data, coded: coded.wrapping_add(symbols / 4) }
    }

    #[inline(always)]
    pub(super) fn step(&mut self) {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
        for place in [self.data, self.coded] {
            use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            // SAFETY: the target has SSE, and a prefetch is only a hint, which never faults.
            unsafe { _mm_prefetch::<_MM_HINT_T1>(place.cast()) };
        }
        self.data = self.data.wrapping_add(Self::DATA_STEP);
        self.coded = self.coded.wrapping_add(Self::CODED_STEP);
    }
}
