//! zstd, with contexts that are kept from call to call.

use zstd_sys::{
    ZSTD_CCtx, ZSTD_DCtx, ZSTD_compressCCtx, ZSTD_createCCtx, ZSTD_createDCtx, ZSTD_decompressDCtx,
    ZSTD_freeCCtx, ZSTD_freeDCtx,
};

pub struct Zstd {
    level: i32,
    compressor: *mut ZSTD_CCtx,
    decompressor: *mut ZSTD_DCtx,
}

impl Zstd {
    pub fn new(level: i32) -> Self {
        // SAFETY: neither call has a precondition.
        let (compressor, decompressor) = unsafe { (ZSTD_createCCtx(), ZSTD_createDCtx()) };
        assert!(!compressor.is_null() && !decompressor.is_null(), "out of memory");
        Self { level, compressor, decompressor }
    }
}

impl super::Codec for Zstd {
    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize {
        // SAFETY: the context is live, and each pointer comes with its buffer's size.
        let size = unsafe {
            ZSTD_compressCCtx(
                self.compressor,
                out.as_mut_ptr().cast(),
                out.len(),
                data.as_ptr().cast(),
                data.len(),
                self.level,
            )
        };
        assert!(size <= out.len(), "zstd failed");
        size
    }

    fn decode(&mut self, coded: &[u8], out: &mut [u8]) {
        // SAFETY: the context is live, and each pointer comes with its buffer's size.
        let size = unsafe {
            ZSTD_decompressDCtx(
                self.decompressor,
                out.as_mut_ptr().cast(),
                out.len(),
                coded.as_ptr().cast(),
                coded.len(),
            )
        };
        assert_eq!(size, out.len(), "zstd refused its own output");
    }
}

impl Drop for Zstd {
    fn drop(&mut self) {
        // SAFETY: both contexts are live, and are not used again.
        unsafe {
            ZSTD_freeCCtx(self.compressor);
            ZSTD_freeDCtx(self.decompressor);
        }
    }
}
