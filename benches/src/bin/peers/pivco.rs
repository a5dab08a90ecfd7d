//! PivCo-Huffman, the vector coder inside OpenZL. `openzl-sys` links its functions but does not
//! declare them.

use std::ffi::{c_int, c_uint};

use nibhuff::Kernel;
use openzl_sys as _;

use crate::huff0::{HUF_buildCTable_wksp, LENGTH_LIMIT};

/// A table of function pointers, which only OpenZL looks into.
#[repr(C)]
struct Kernels([usize; 0]);

unsafe extern "C" {
    safe static ZL_PivCoHuffmanEncode_avx512: Kernels;
    safe static ZL_PivCoHuffmanDecode_avx512: Kernels;
    safe static ZL_PivCoHuffmanEncode_avx2: Kernels;
    safe static ZL_PivCoHuffmanDecode_avx2: Kernels;
    safe static ZL_PivCoHuffmanEncode_arm: Kernels;
    safe static ZL_PivCoHuffmanDecode_arm: Kernels;
    safe static ZL_PivCoHuffmanEncode_generic: Kernels;
    safe static ZL_PivCoHuffmanDecode_generic: Kernels;

    safe fn ZL_PivCoHuffmanEncode_scratchElements(size: usize, block: usize) -> usize;
    safe fn ZL_PivCoHuffmanDecode_scratchBytes(size: usize, block: usize) -> usize;

    fn ZL_PivCoHuffman_encode(
        dst: *mut u8,
        dst_size: usize,
        scratch: *mut u8,
        scratch_size: usize,
        weights: *const u8,
        weights_size: usize,
        table_log: c_int,
        src: *const u8,
        src_size: usize,
        block: usize,
        kernels: &Kernels,
    ) -> usize;

    fn ZL_PivCoHuffman_decode(
        dst: *mut u8,
        dst_size: usize,
        scratch: *mut u8,
        scratch_size: usize,
        weights: *const u8,
        weights_size: usize,
        src: *const u8,
        src_size: usize,
        block: usize,
        kernels: &Kernels,
    ) -> bool;

    // The lengths are huff0's, as they are in OpenZL.
    fn HIST_count(
        counts: &mut [c_uint; 256],
        max_symbol: &mut c_uint,
        src: *const u8,
        src_size: usize,
    ) -> usize;

    fn HUF_getNbBitsFromCTable(table: &[usize; 258], symbol: c_uint) -> c_uint;
}

/// OpenZL's own block size.
const BLOCK: usize = 32 << 10;

/// What stands before each payload: its size, a CRC-32 of the data, and 256 raw weights.
const HEADER: usize = 4 + 4 + 256;

/// PivCo-Huffman with a new table every `span` bytes, plus the checksum that nibhuff has.
pub struct PivCo {
    span: usize,
    encoder: &'static Kernels,
    decoder: &'static Kernels,
    scratch: Vec<u8>,
    workspace: Vec<u64>,
}

impl PivCo {
    /// With the instructions that `kernel` uses, if OpenZL has code for them.
    pub fn new(span: usize, kernel: Kernel) -> Self {
        let (encoder, decoder) = match kernel.name() {
            "avx512" => (&ZL_PivCoHuffmanEncode_avx512, &ZL_PivCoHuffmanDecode_avx512),
            "avx2" => (&ZL_PivCoHuffmanEncode_avx2, &ZL_PivCoHuffmanDecode_avx2),
            "neon" => (&ZL_PivCoHuffmanEncode_arm, &ZL_PivCoHuffmanDecode_arm),
            _ => (&ZL_PivCoHuffmanEncode_generic, &ZL_PivCoHuffmanDecode_generic),
        };
        let scratch = ZL_PivCoHuffmanEncode_scratchElements(span, BLOCK)
            .max(ZL_PivCoHuffmanDecode_scratchBytes(span, BLOCK));
        Self { span, encoder, decoder, scratch: vec![0; scratch], workspace: vec![0; 2048] }
    }

    /// Fills `weights` for `bytes`, and returns the longest length: 0 for one repeated byte.
    fn weigh(&mut self, bytes: &[u8], weights: &mut [u8]) -> c_uint {
        let (mut counts, mut max_symbol, mut table) = ([0; 256], 255, [0; 258]);
        weights.fill(0);
        // SAFETY: each pointer comes with its buffer's size, and the table has room for 256 symbols.
        unsafe {
            if HIST_count(&mut counts, &mut max_symbol, bytes.as_ptr(), bytes.len()) == bytes.len()
            {
                weights[max_symbol as usize] = 1;
                return 0;
            }
            let longest = HUF_buildCTable_wksp(
                &mut table,
                &counts,
                max_symbol,
                LENGTH_LIMIT,
                self.workspace.as_mut_ptr().cast(),
                size_of_val(&self.workspace[..]),
            ) as c_uint;
            assert!(longest <= LENGTH_LIMIT, "huff0 built no code");
            for (symbol, weight) in (0..=max_symbol).zip(weights) {
                let length = HUF_getNbBitsFromCTable(&table, symbol);
                *weight = if length == 0 { 0 } else { (longest + 1 - length) as u8 };
            }
            longest
        }
    }
}

impl super::Codec for PivCo {
    fn encode(&mut self, data: &[u8], out: &mut [u8]) -> usize {
        let mut end = 0;
        for span in data.chunks(self.span) {
            let (header, room) = out[end..].split_at_mut(HEADER);
            let longest = self.weigh(span, &mut header[8..]);
            // SAFETY: each pointer comes with its buffer's size, the weights cover every byte of
            // `span`, and the CPU has the kernel's instructions.
            let size = unsafe {
                ZL_PivCoHuffman_encode(
                    room.as_mut_ptr(),
                    room.len(),
                    self.scratch.as_mut_ptr(),
                    self.scratch.len(),
                    header[8..].as_ptr(),
                    256,
                    longest as c_int,
                    span.as_ptr(),
                    span.len(),
                    BLOCK,
                    self.encoder,
                )
            };
            assert!(size <= room.len(), "PivCo failed");
            header[..4].copy_from_slice(&(size as u32).to_le_bytes());
            header[4..8].copy_from_slice(&crc32fast::hash(span).to_le_bytes());
            end += HEADER + size;
        }
        end
    }

    fn decode(&mut self, mut coded: &[u8], out: &mut [u8]) {
        for span in out.chunks_mut(self.span) {
            let header = coded.split_off(..HEADER).expect("there is a header");
            let field = |nth: usize| u32::from_le_bytes(header.as_chunks().0[nth]);
            let payload = coded.split_off(..field(0) as usize).expect("there is a payload");
            // SAFETY: each pointer comes with its buffer's size, and the CPU has the kernel's instructions.
            let is_sound = unsafe {
                ZL_PivCoHuffman_decode(
                    span.as_mut_ptr(),
                    span.len(),
                    self.scratch.as_mut_ptr(),
                    self.scratch.len(),
                    header[8..].as_ptr(),
                    256,
                    payload.as_ptr(),
                    payload.len(),
                    BLOCK,
                    self.decoder,
                )
            };
            assert!(is_sound && crc32fast::hash(span) == field(1), "PivCo refused its own output");
        }
    }
}
