//! Accidents to a file give an error or the original data, and never other data.

use std::io::{Cursor, Read, Seek, SeekFrom};

use nibhuff::ErrorKind;
use nibhuff::inspect::Item;
use nibhuff::stream::Decoder;

use crate::coverage::Coverage;
use crate::decoders;
use crate::forge::fields::FRAME_HEADER;
use crate::golden::{self, Sample};

fn small_samples() -> impl Iterator<Item = Sample> {
    golden::samples().filter(|sample| sample.file.len() < 250)
}

#[test]
fn every_truncation_is_an_error() {
    for Sample { name, file, data } in small_samples().filter(|s| s.name != "line.frames.nh") {
        for size in 0..file.len() {
            let error = decoders::verdict(&file[..size], data.len()).expect_err(&name);
            assert_eq!((error.kind(), error.offset()), (&ErrorKind::Truncated, size as u64));
        }
    }
}

/// As with gzip, nothing says how many frames a file has.
#[test]
fn only_a_cut_between_frames_goes_unseen() {
    let Sample { file, data, .. } = golden::sample("line.frames.nh");
    for size in 1..file.len() {
        let verdict = decoders::verdict(&file[..size], data.len());
        assert_eq!(verdict.is_ok(), file[size..].starts_with(&FRAME_HEADER), "{size}");
        assert!(data.starts_with(&verdict.unwrap_or_default()));
    }
}

#[test]
fn every_flipped_bit_is_an_error_or_changes_nothing() {
    let mut coverage = Coverage::default();
    for Sample { name, mut file, data } in small_samples() {
        coverage.add(&file);
        for bit in 0..8 * file.len() {
            file[bit / 8] ^= 1 << (bit % 8);
            // The cap has room for most sizes that a flip can claim, so that they are tried.
            if let Ok(decoded) = decoders::verdict(&file, 1 << 14) {
                assert!(decoded == data, "{name}, bit {bit}");
            }
            file[bit / 8] ^= 1 << (bit % 8);
        }
    }
    coverage.assert_every_kind();
}

/// A seek believes the sizes of the chunks that it skips, and a stream hands on data before the file's
/// end. Neither may let a wrong byte out, or end early without an error.
#[test]
fn no_flipped_bit_makes_a_seek_or_a_stream_hand_on_other_data() {
    for name in ["line.chunks.nh", "line.frames.nh"] {
        let Sample { file, data, .. } = golden::sample(name);
        for bit in 0..8 * file.len() {
            let mut damaged = file.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            for start in (0..data.len()).step_by(13) {
                let (mut decoder, mut read) = (Decoder::new(Cursor::new(&damaged)), Vec::new());
                let sought = decoder.seek(SeekFrom::Start(start as u64));
                let result = sought.and_then(|_| decoder.read_to_end(&mut read));
                assert!(data[start..].starts_with(&read), "{name}, bit {bit}, from {start}");
                assert!(result.is_err() || start + read.len() == data.len(), "{name}, bit {bit}");
            }
        }
    }
}

/// Lost, doubled and swapped chunks are all among these rows.
#[test]
fn no_other_row_of_a_frames_chunks_is_accepted() {
    let Sample { file, data, .. } = golden::sample("line.chunks.nh");
    let chunks = decoders::items(&file).into_iter().filter_map(|item| match item {
        Item::Chunk(chunk) => Some(&file[chunk.offset as usize..][..chunk.coded_size]),
        _ => None,
    });
    let chunks: Vec<_> = chunks.collect();
    assert_eq!(chunks.len(), 5);

    let mut rows = vec![FRAME_HEADER.to_vec()];
    let mut accepted = Vec::new();
    for _ in 0..=chunks.len() {
        rows = rows.iter().flat_map(|row| chunks.iter().map(|&c| [row, c].concat())).collect();
        let is_accepted = |row: &&Vec<u8>| decoders::verdict(row, 2 * data.len()).is_ok();
        accepted.extend(rows.iter().filter(is_accepted).cloned());
    }
    assert_eq!(accepted, [&file[..]]);
}

/// The chunks hold the same bytes, so only their positions tell them apart.
#[test]
fn a_lost_or_doubled_chunk_is_found_among_equal_ones() {
    let data = vec![7; 3 << 20];
    let file = nibhuff::compress(&data);
    let first = decoders::items(&file).into_iter().find_map(|item| match item {
        Item::Chunk(chunk) => Some(chunk.offset as usize + chunk.coded_size),
        _ => None,
    });
    let (first_end, first_start) = (first.unwrap(), FRAME_HEADER.len());
    let lost = [&file[..first_start], &file[first_end..]].concat();
    let doubled = [&file[..first_end], &file[first_start..]].concat();
    for damaged in [lost, doubled] {
        let error = decoders::verdict(&damaged, 4 << 20).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::Checksum { .. }), "{error}");
    }
}
