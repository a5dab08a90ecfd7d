//! zlib at gzip's default level.

pub struct Zlib;

impl super::Codec for Zlib {
    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize {
        let mut size = out.len() as _;
        // SAFETY: each pointer comes with its buffer's size.
        let status = unsafe {
            libz_sys::compress2(out.as_mut_ptr(), &mut size, data.as_ptr(), data.len() as _, 6)
        };
        assert_eq!(status, libz_sys::Z_OK);
        size as usize
    }

    fn decode(&mut self, coded: &[u8], out: &mut [u8]) {
        let mut size = out.len() as _;
        // SAFETY: each pointer comes with its buffer's size.
        let status = unsafe {
            libz_sys::uncompress(out.as_mut_ptr(), &mut size, coded.as_ptr(), coded.len() as _)
        };
        assert_eq!(status, libz_sys::Z_OK);
    }
}
