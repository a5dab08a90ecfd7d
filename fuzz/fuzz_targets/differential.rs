//! Any bytes as a file: the library, on every kernel and by every way in, accepts just what the
//! reference decoder accepts, with the same data. Inspection describes what is accepted.

#![no_main]

/// The reference decoder is slow, and larger chunks are left to `valid_frames`.
const MAX_SIZE: usize = 1 << 12;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    nibhuff_fuzz::compare_with_checksums_repaired(file.to_vec(), MAX_SIZE);
});
