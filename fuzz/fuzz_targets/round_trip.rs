//! Data comes back under any options, on every kernel, through dirty buffers and streams that are cut
//! anywhere. None of these changes the file's bytes.

#![no_main]

use std::io::{Cursor, Write};

use nibhuff::stream::{self, Encoder};
use nibhuff::{Compressor, ErrorKind, Kernel, Options};
use nibhuff_fuzz::forge::{self, Choices, fields::MAX_CHUNK_SIZE};
use nibhuff_fuzz::streams::{Choppy, assert_reads_like_a_cursor};
use nibhuff_fuzz::{decoders, options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choices = &mut Choices::new(bytes);
    let options = options::any(choices);
    let check = choices.pick(&[on_every_kernel, into_a_buffer, through_an_encoder, on_threads]);
    let data = data(bytes, choices);
    let file = Compressor::new(options).compress(&data);
    assert!(file.len() <= nibhuff::compress_bound(data.len()));
    assert!(decoders::on_every_kernel(&file, data.len()).unwrap() == data);
    check(&data, options, &file, choices);
});

fn data(bytes: &[u8], choices: &mut Choices) -> Vec<u8> {
    let size = if choices.by_luck(2000) {
        let near_a_chunk = MAX_CHUNK_SIZE - 1 + choices.below(3);
        near_a_chunk + choices.pick(&[0, 0, 1000, MAX_CHUNK_SIZE])
    } else if choices.by_luck(100) {
        choices.below(1 << 18)
    } else {
        choices.size(1 << 13) - 1
    };
    // The input itself is the one kind of data that the fuzzer can shape byte by byte.
    match choices.below(4) {
        0 => bytes.iter().rev().copied().cycle().take(size).collect(),
        _ => forge::data(size, choices),
    }
}

/// The compressor has been used before, so its working memory is dirty.
fn on_every_kernel(data: &[u8], options: Options, file: &[u8], choices: &mut Choices) {
    let other_data = forge::data(choices.size(1 << 12), choices);
    for kernel in Kernel::available() {
        let mut compressor = Compressor::new(options.kernel(kernel));
        compressor.compress(&other_data);
        assert!(compressor.compress(data) == file, "{kernel:?}");
    }
}

fn into_a_buffer(data: &[u8], options: Options, file: &[u8], choices: &mut Choices) {
    let (size, any) = (file.len(), choices.below(nibhuff::compress_bound(data.len()) + 2));
    let limit = choices.pick(&[size, size - 1, any]);
    let mut out = vec![choices.byte(); limit];
    match Compressor::new(options).compress_into(data, &mut out) {
        Ok(written) => assert!(out[..written] == *file),
        Err(error) => {
            assert_eq!((error.kind(), limit < size), (&ErrorKind::OutputLimit { limit }, true));
        }
    }
}

fn through_an_encoder(data: &[u8], options: Options, file: &[u8], choices: &mut Choices) {
    let mut encoder = Encoder::with_options(Choppy::new(Vec::new(), file.len(), choices), options);
    let (mut rest, flushes) = (data, choices.one_in(2));
    for _ in 0..choices.below(8) {
        encoder.write_all(rest.split_off(..choices.below(rest.len() + 1)).unwrap()).unwrap();
        if flushes && choices.one_in(2) {
            encoder.flush().unwrap();
        }
    }
    encoder.write_all(rest).unwrap();
    let streamed = encoder.finish().unwrap().inner;
    assert!(flushes || streamed == file);
    assert_reads_like_a_cursor(&streamed, data, choices);
}

fn on_threads(data: &[u8], options: Options, file: &[u8], choices: &mut Choices) {
    let threads = choices.below(4);
    let mut ends = |input: &[u8]| {
        let reader = Choppy::new(Cursor::new(input.to_vec()), input.len(), choices);
        (reader, Choppy::new(Vec::new(), data.len(), choices))
    };
    let (reader, mut writer) = ends(data);
    assert_eq!(stream::compress(reader, &mut writer, options, threads).unwrap(), file.len() as u64);
    assert!(writer.inner == file);

    let (reader, mut writer) = ends(file);
    let size = stream::decompress(reader, &mut writer, Kernel::default(), threads).unwrap();
    assert!(writer.inner == data && size == data.len() as u64);
}
