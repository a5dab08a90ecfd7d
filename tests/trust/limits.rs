//! Sizes that a file declares are checked before they are believed, and the caller's cap holds.

use std::sync::LazyLock;

use nibhuff::ErrorKind;

use crate::forge::fields::{
    self, FRAME_HEADER, Kind, LAST, MAX_CHUNK_SIZE, NO_TRANSFORM, Size, varint,
};
use crate::{decoders, golden, reference};

const BOMB_CHUNKS: usize = 10 << 10;

/// A valid frame of 110 KiB that holds 10 GiB of zeros. Its positions pass 2^32.
pub static BOMB: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let crc = crc32fast::hash(&vec![0; MAX_CHUNK_SIZE]);
    let body = [fields::block_header(Kind::Repeat, Size::RestOfPlane), vec![0]].concat();
    let chunks = (0..BOMB_CHUNKS).flat_map(|nth| {
        let head = NO_TRANSFORM | if nth + 1 == BOMB_CHUNKS { LAST } else { 0 };
        fields::chunk_of_crc(head, nth as u64 * MAX_CHUNK_SIZE as u64, MAX_CHUNK_SIZE, crc, &body)
    });
    FRAME_HEADER.into_iter().chain(chunks).collect()
});

/// Tiny files that declare huge sizes, each with its fault.
pub fn boasts() -> Vec<(Vec<u8>, ErrorKind)> {
    let chunk = |size, coded_size, body: &[u8]| {
        let sizes = [varint(size), varint(coded_size)].concat();
        [&FRAME_HEADER[..], &[LAST | NO_TRANSFORM], &sizes, body, &[0; 4]].concat()
    };
    let block = |size| {
        let body = [fields::block_header(Kind::Repeat, size), vec![0]].concat();
        chunk(100, body.len(), &body)
    };
    let (most_in_chunk, most_in_block) = ((1 << 21) - 1, (1 << 23) - 1);
    // Both tables have the symbols 0 and 255, and the payload asks for the longest run there is.
    let table = [0x5D, 0xEE, 0xE8];
    let longest_run = [&[Kind::Runs as u8][..], &table, &table, &[0x7F, 0xFF, 0xFF, 0xE0]].concat();
    vec![
        (chunk(most_in_chunk, 0, &[]), ErrorKind::ChunkSize { size: most_in_chunk }),
        (chunk(usize::MAX, 0, &[]), ErrorKind::Varint),
        (chunk(1, most_in_chunk, &[]), ErrorKind::Truncated),
        (chunk(1, usize::MAX, &[]), ErrorKind::Varint),
        (
            block(Size::Times256(most_in_block)),
            ErrorKind::BlockSize { size: 256 * most_in_block, left: 100 },
        ),
        (block(Size::Times256(most_in_block + 1)), ErrorKind::Varint),
        (
            chunk(1, longest_run.len(), &longest_run),
            ErrorKind::RunPastEnd { run: (1 << 30) - 1, left: 8 },
        ),
    ]
}

#[test]
fn huge_declared_sizes_are_refused() {
    for (file, kind) in boasts() {
        assert_eq!(decoders::verdict(&file, 100).unwrap_err().kind(), &kind);
        assert_eq!(nibhuff::decompress(&file, usize::MAX).unwrap_err().kind(), &kind);
    }
}

#[test]
fn the_cap_is_exact() {
    for sample in golden::samples().filter(|sample| !sample.data.is_empty()) {
        let limit = sample.data.len() - 1;
        let error = decoders::verdict(&sample.file, limit).unwrap_err();
        assert_eq!(error.kind(), &ErrorKind::OutputLimit { limit }, "{}", sample.name);
        assert_eq!(reference::decode(&sample.file, limit), Err(reference::Error::OverCap));
    }
}

#[test]
fn ten_gibibytes_are_refused_from_the_headers_alone() {
    assert_eq!(nibhuff::decompressed_size(&BOMB), Ok(10 << 30));
    // With the first checksum spoilt, a decoder that had started would report that instead.
    let mut spoilt = BOMB.clone();
    spoilt[FRAME_HEADER.len() + 10] ^= 1;
    let limit = 256 << 20;
    for file in [&*BOMB, &spoilt] {
        let error = nibhuff::decompress(file, limit).unwrap_err();
        assert_eq!(error.kind(), &ErrorKind::OutputLimit { limit });
    }
}
