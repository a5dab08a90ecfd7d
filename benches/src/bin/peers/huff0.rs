//! huff0, the Huffman coder inside zstd. `zstd-sys` links its functions but does not declare them.

use std::ffi::{c_int, c_uint, c_void};

use zstd_sys::ZSTD_isError;

unsafe extern "C" {
    pub fn HUF_buildCTable_wksp(
        table: &mut [usize; 258],
        counts: &[c_uint; 256],
        max_symbol: c_uint,
        length_limit: c_uint,
        workspace: *mut c_void,
        workspace_size: usize,
    ) -> usize;

    fn HUF_compress4X_repeat(
        dst: *mut u8,
        dst_size: usize,
        src: *const u8,
        src_size: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut c_void,
        workspace_size: usize,
        table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;

    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        dst: *mut u8,
        dst_size: usize,
        src: *const u8,
        src_size: usize,
        workspace: *mut c_void,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
}

pub const LENGTH_LIMIT: c_uint = 11;
const DECODE_TABLE_LOG: u32 = 12;

/// Each block has its coded size in front, in this many bytes.
const SIZE_BYTES: usize = 3;

/// Tells huff0 whether it may use BMI2.
pub fn flags() -> c_int {
    #[cfg(target_arch = "x86_64")]
    return c_int::from(is_x86_feature_detected!("bmi2"));
    #[cfg(not(target_arch = "x86_64"))]
    0
}

/// huff0 on blocks of one size, each with a new table, and with no frame or checksum.
pub struct Huff0 {
    block: usize,
    flags: c_int,
    workspace: Vec<u64>,
    encode_table: Vec<usize>,
    decode_table: Vec<u32>,
}

impl Huff0 {
    pub fn new(block: usize) -> Self {
        let flags = flags();
        let decode_table = vec![0; 1 + (1 << DECODE_TABLE_LOG)];
        Self { block, flags, workspace: vec![0; 2048], encode_table: vec![0; 258], decode_table }
    }
}

impl super::Codec for Huff0 {
    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize {
        let mut end = 0;
        for block in data.chunks(self.block) {
            let (size_field, room) = out[end..].split_at_mut(SIZE_BYTES);
            let mut no_repeat = 0;
            // SAFETY: each pointer comes with its buffer's size, and the table has room for 256 symbols.
            let mut size = unsafe {
                HUF_compress4X_repeat(
                    room.as_mut_ptr(),
                    room.len(),
                    block.as_ptr(),
                    block.len(),
                    255,
                    LENGTH_LIMIT,
                    self.workspace.as_mut_ptr().cast(),
                    size_of_val(&self.workspace[..]),
                    self.encode_table.as_mut_ptr(),
                    &mut no_repeat,
                    self.flags,
                )
            };
            // SAFETY: it only looks at the number.
            if size == 0 || unsafe { ZSTD_isError(size) } != 0 {
                size = block.len();
                room[..size].copy_from_slice(block);
            }
            size_field.copy_from_slice(&size.to_le_bytes()[..SIZE_BYTES]);
            end += SIZE_BYTES + size;
        }
        end
    }

    fn decode(&mut self, mut coded: &[u8], out: &mut [u8]) {
        for block in out.chunks_mut(self.block) {
            let size = u32::from_le_bytes([coded[0], coded[1], coded[2], 0]) as usize;
            let payload;
            (payload, coded) = coded[SIZE_BYTES..].split_at(size);
            if size == block.len() {
                block.copy_from_slice(payload);
            } else if size == 1 {
                block.fill(payload[0]);
            } else {
                self.decode_table[0] = DECODE_TABLE_LOG * 0x0100_0001;
                // SAFETY: each pointer comes with its buffer's size, and the table's first word gives its own.
                let written = unsafe {
                    HUF_decompress4X_hufOnly_wksp(
                        self.decode_table.as_mut_ptr(),
                        block.as_mut_ptr(),
                        block.len(),
                        payload.as_ptr(),
                        size,
                        self.workspace.as_mut_ptr().cast(),
                        size_of_val(&self.workspace[..]),
                        self.flags,
                    )
                };
                assert_eq!(written, block.len(), "huff0 refused its own output");
            }
        }
    }
}
