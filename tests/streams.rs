//! The streams give what the functions on slices give, however the bytes are cut up or shared out.

use std::cell::Cell;
use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use nibhuff::stream::{self, Decoder, Encoder};
use nibhuff::{Compressor, Decompressor, Error, ErrorKind, Kernel, Level, Options};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const MIB: usize = 1 << 20;

/// How long to wait for another thread before a test fails.
const TIMEOUT: Duration = Duration::from_secs(60);

fn text(size: usize) -> Vec<u8> {
    (0..size as u64).map(|at| b"eeeeettaaoin sh\n"[(at * at % 1_000_003 % 16) as usize]).collect()
}

/// A frame with a chunk for each piece.
fn flushed<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new());
    for piece in pieces {
        encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.finish().unwrap()
}

/// What a decoder hands on, and the damage that ends it.
fn decoded(file: impl Read) -> (Vec<u8>, Option<Error>) {
    let mut data = Vec::new();
    let result = Decoder::new(file).read_to_end(&mut data);
    (data, result.err().map(|error| error.downcast().unwrap()))
}

/// Moves at most `step` bytes a call, and is interrupted at every other one.
struct Awkward<T> {
    inner: T,
    step: usize,
    calls: usize,
}

fn awkward<T>(inner: T, step: usize) -> Awkward<T> {
    Awkward { inner, step, calls: 0 }
}

impl<T> Awkward<T> {
    fn allow(&mut self, wanted: usize) -> io::Result<usize> {
        self.calls += 1;
        let is_interrupted = self.calls % 2 == 1;
        if is_interrupted {
            Err(io::ErrorKind::Interrupted.into())
        } else {
            Ok(wanted.min(self.step))
        }
    }
}

impl<T: Read> Read for Awkward<T> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.allow(out.len()).and_then(|count| self.inner.read(&mut out[..count]))
    }
}

impl<T: Write> Write for Awkward<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.allow(bytes.len()).and_then(|count| self.inner.write(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allow(0).and_then(|_| self.inner.flush())
    }
}

impl<T: Seek> Seek for Awkward<T> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.allow(0).and_then(|_| self.inner.seek(to))
    }
}

/// A reader that tells `watch` the size of each read.
struct Watched<R, F>(R, F);

impl<R: Read, F: FnMut(usize)> Read for Watched<R, F> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).inspect(|&count| self.1(count))
    }
}

impl<R: Seek, F> Seek for Watched<R, F> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

/// A writer that leaves each write to a function.
struct Calls<F>(F);

impl<F: FnMut(&[u8]) -> io::Result<usize>> Write for Calls<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn every_way_gives_the_same_bytes() {
    for size in [0, 1, MIB - 1, MIB, MIB + 1, 3 * MIB, 7 * MIB + 5] {
        let data = text(size);
        let (file, step) = (nibhuff::compress(&data), 1 + size / 300);
        for piece_size in [step, MIB + 3] {
            let mut encoder = Encoder::new(awkward(Vec::new(), step));
            data.chunks(piece_size).for_each(|piece| encoder.write_all(piece).unwrap());
            assert!(encoder.finish().unwrap().inner == file, "{size} bytes");
        }
        assert!(decoded(awkward(&file[..], step)) == (data.clone(), None));

        for threads in [0, 1, 2, 3, usize::MAX] {
            let source = |bytes: &Vec<u8>| awkward(Cursor::new(bytes.clone()), step);
            let (mut there, mut back) = (awkward(Vec::new(), step), awkward(Vec::new(), step));
            let sizes = (
                stream::compress(source(&data), &mut there, Options::default(), threads).unwrap(),
                stream::decompress(source(&file), &mut back, Kernel::default(), threads).unwrap(),
            );
            assert!(there.inner == file && back.inner == data, "{size} bytes, {threads} threads");
            assert_eq!(sizes, (file.len() as u64, size as u64));
        }
    }
}

#[test]
fn a_flush_makes_all_data_so_far_decodable_but_not_complete() {
    let (data, mut encoder, mut written) = (text(2 * MIB), Encoder::new(Vec::new()), 0);
    for size in [1, 0, 5000, MIB, 17] {
        encoder.write_all(&data[written..][..size]).and_then(|()| encoder.flush()).unwrap();
        written += size;
        let (so_far, error) = decoded(&encoder.get_ref()[..]);
        assert!(so_far == data[..written]);
        assert_eq!(error.unwrap().kind(), &ErrorKind::Truncated);
    }
    assert!(decoded(&encoder.finish().unwrap()[..]) == (data[..written].to_vec(), None));
}

#[test]
fn a_dropped_encoder_does_not_look_complete_even_after_a_whole_frame() {
    for size in [1, MIB] {
        let mut file = nibhuff::compress(b"earlier");
        Encoder::new(&mut file).write_all(&text(size)).unwrap();
        assert_eq!(decoded(&file[..]).1.unwrap().kind(), &ErrorKind::Truncated);
    }
}

#[test]
fn an_encoder_whose_writer_has_failed_cannot_finish() {
    let is_full = Cell::new(false);
    let mut encoder = Encoder::new(Calls(|bytes: &[u8]| {
        if is_full.take() { Err(io::ErrorKind::StorageFull.into()) } else { Ok(bytes.len()) }
    }));
    encoder.write_all(b"data").unwrap();
    is_full.set(true);
    assert_eq!(encoder.flush().unwrap_err().kind(), io::ErrorKind::StorageFull);
    assert_eq!(encoder.finish().err().unwrap().kind(), io::ErrorKind::StorageFull);
}

#[test]
fn damage_ends_the_data_at_a_chunk_and_for_good() {
    let data = text(300);
    let whole = flushed(data.chunks(100));
    for at in 0..whole.len() {
        let mut flipped = whole.clone();
        flipped[at] ^= 0x10;
        for file in [flipped, whole[..at].to_vec()] {
            let (sound, error) = decoded(&file[..]);
            if error.is_none() {
                // A few bits do not matter, such as the filter of an empty chunk.
                assert!(file.len() == whole.len() && sound == data);
                continue;
            }
            assert!(data.starts_with(&sound) && sound.len() % 100 == 0);
            assert_eq!(decoded(awkward(&file[..], 1)), (sound.clone(), error.clone()));

            let mut decoder = Decoder::new(&file[..]);
            assert!(decoder.read_to_end(&mut Vec::new()).is_err() && decoder.fill_buf().is_err());

            let mut copied = Vec::new();
            let result = stream::decompress(Cursor::new(file), &mut copied, Kernel::default(), 2);
            assert_eq!((copied, result.unwrap_err().downcast().ok()), (sound, error));
        }
    }
}

#[test]
fn threads_report_damage_without_waiting_for_a_reader_that_blocks() {
    /// Says that it was asked, and then blocks until the test ends.
    struct Stuck(mpsc::Sender<()>, io::PipeReader);

    impl Read for Stuck {
        fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
            let _ = self.0.send(());
            self.1.read(out)
        }
    }

    let data = text(5 * MIB);
    let mut file = flushed(data.chunks(MIB));
    // Without the empty last chunk, the next thing to read is what never comes.
    file.truncate(file.len() - 7);
    let in_fifth_chunk = file.len() - 1000;
    file[in_fifth_chunk] ^= 1;
    let ((never_ends, _writer), (asked, is_stuck)) = (io::pipe().unwrap(), mpsc::channel());
    let mut copied = Vec::<u8>::new();
    let writer = Calls(|bytes: &[u8]| {
        copied.extend(bytes);
        if copied.len() == 4 * MIB {
            is_stuck.recv_timeout(TIMEOUT).expect("no other thread has read ahead");
        }
        Ok(bytes.len())
    });
    let source = Cursor::new(file).chain(Stuck(asked, never_ends));
    let error = stream::decompress(source, writer, Kernel::default(), 2).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::InvalidData);
    assert!(copied == data[..4 * MIB]);
}

#[test]
fn threads_read_only_a_few_chunks_ahead_of_a_slow_writer() {
    let (read, (progress, totals)) = (Arc::new(AtomicUsize::new(0)), mpsc::channel());
    let counter = Arc::clone(&read);
    let endless = Watched(io::repeat(7), move |count| {
        let _ = progress.send(counter.fetch_add(count, Ordering::SeqCst) + count);
    });
    let stalls = Calls(|_: &[u8]| {
        while totals.recv_timeout(TIMEOUT).expect("no other thread reads ahead") < 3 * MIB {}
        thread::sleep(Duration::from_millis(300));
        Err(io::ErrorKind::StorageFull.into())
    });
    let error = stream::compress(endless, stalls, Options::default(), 2).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::StorageFull);
    assert!(read.load(Ordering::SeqCst) <= 6 * MIB);
}

#[test]
fn threads_give_a_borrowed_slice_the_same_bytes() {
    let options = Options::default().level(Level::Fast);
    for threads in [0, 2, 3, usize::MAX] {
        let mut compressor = Compressor::new(options).threads(threads).clone();
        let mut decompressor = Decompressor::default().threads(threads).clone();
        for size in [0, 1, MIB, 2 * MIB, 5 * MIB + 7] {
            // The zeros are done early, so chunks arrive out of order.
            let mut data = text(size);
            data[size / 5..size / 2].fill(0);
            let file = Compressor::new(options).compress(&data);
            assert!(compressor.compress(&data) == file, "{size} bytes, {threads} threads");
            let mut exact = vec![0; file.len()];
            assert_eq!(compressor.compress_into(&data, &mut exact), Ok(file.len()));
            assert!(exact == file && decompressor.decompress(&file, size).unwrap() == data);

            let joined = [flushed(data.chunks(300_000)), file].concat();
            let mut back = vec![1; 2 * size + 1];
            assert_eq!(decompressor.decompress_into(&joined, &mut back), Ok(2 * size));
            assert!(back == [&data[..], &data, &[1]].concat());
        }
    }
}

#[test]
fn threads_give_a_borrowed_slice_the_same_errors() {
    let data = text(4 * MIB + 9);
    let whole = nibhuff::compress(&data);
    for room in [0, 3, whole.len() / 2, whole.len() - 1] {
        let error = nibhuff::compress_into(&data, &mut vec![0; room]).unwrap_err();
        let mut compressor = Compressor::default().threads(3);
        assert_eq!(compressor.compress_into(&data, &mut vec![0; room]), Err(error));
    }

    let mut damaged = whole.clone();
    (2..5).for_each(|fifth| damaged[whole.len() * fifth / 5] ^= 1);
    let mut decompressor = Decompressor::default().threads(3);
    let cut = whole.len() - 1;
    for file in [&whole[..], &whole[..cut], &damaged, &damaged[..cut], &[&whole[..], b"?"].concat()]
    {
        for cap in [0, 3 * MIB + 9, data.len()] {
            assert!(decompressor.decompress(file, cap) == nibhuff::decompress(file, cap));
            let alone = nibhuff::decompress_into(file, &mut vec![0; cap]);
            assert_eq!(decompressor.decompress_into(file, &mut vec![0; cap]), alone);
        }
    }
}

#[test]
fn a_decoder_lends_out_its_reader() {
    let file = nibhuff::compress(b"abracadabra");
    let mut decoder = Decoder::new(file.as_slice().take(0));
    decoder.get_mut().set_limit(u64::MAX);
    assert_eq!(io::read_to_string(decoder).unwrap(), "abracadabra");
}

#[test]
fn a_seek_reads_little_but_the_chunk_that_it_lands_in() {
    let data = text(10 * MIB);
    let (file, read) = (nibhuff::compress(&data), Cell::new(0));
    let source = Watched(Cursor::new(&file), |count| read.set(read.get() + count));
    let mut decoder = Decoder::new(source);
    for position in [9 * MIB + 5, 3 * MIB, 7 * MIB - 1] {
        decoder.seek(SeekFrom::Start(position as u64)).unwrap();
        assert_eq!(decoder.fill_buf().unwrap()[0], data[position]);
        assert!(read.take() < file.len() / 5);
    }
}

#[test]
fn a_damaged_size_in_a_skipped_chunk_does_not_shift_the_data() {
    let mut file = [flushed([&b"abc"[..], b"def"]), nibhuff::compress(b"ghi")].concat();
    assert_eq!(file[6], 3, "the first chunk's size");
    file[6] = 2;
    for position in [3, 7] {
        assert!(Decoder::new(Cursor::new(&file)).seek(SeekFrom::Start(position)).is_err());
    }
}

#[test]
fn a_summary_notices_a_cut_in_a_chunk_that_it_skips() {
    let file = nibhuff::compress(&text(MIB / 2));
    for size in [100, file.len() / 2, file.len() - 1] {
        let error = stream::summarize(Cursor::new(&file[..size])).unwrap_err();
        let error = error.downcast::<Error>().unwrap();
        assert_eq!((error.kind(), error.offset()), (&ErrorKind::Truncated, size as u64));
    }
}

#[test]
fn a_summary_adds_up_files_as_far_as_they_are_sound() {
    let (file, mut summary) = (nibhuff::compress(b"abracadabra"), stream::Summary::default());
    summary.add_file(Cursor::new(&file)).unwrap();
    summary.add_file(Cursor::new([&file[..], b"junk"].concat())).unwrap_err();
    assert_eq!(summary, stream::summarize(Cursor::new(file.repeat(2))).unwrap());
    assert_eq!(summary.size, 22);
}

fn any_seek() -> impl Strategy<Value = SeekFrom> {
    prop_oneof![
        (0..220_000u64).prop_map(SeekFrom::Start),
        (-70_000..70_000i64).prop_map(SeekFrom::Current),
        (-220_000..10i64).prop_map(SeekFrom::End),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_decoder_seeks_as_a_cursor_does(
        frame_size in 30_000..200_000usize,
        chunk_size in prop_oneof![20..100usize, 1000..100_000usize],
        moves in prop::collection::vec((any_seek(), 0..3000u64), 1..30),
    ) {
        let data = text(200_000);
        let frames = data.chunks(frame_size).flat_map(|frame| flushed(frame.chunks(chunk_size)));
        // The file need not start where its source does.
        let mut source = Cursor::new(b"prefix".iter().copied().chain(frames).collect::<Vec<_>>());
        source.set_position(6);
        let (mut decoder, mut cursor) = (Decoder::new(awkward(source, 5000)), Cursor::new(&data));
        for (to, size) in moves {
            prop_assert_eq!(decoder.seek(to).ok(), cursor.seek(to).ok());
            let (mut ours, mut theirs) = (Vec::new(), Vec::new());
            decoder.by_ref().take(size).read_to_end(&mut ours)?;
            cursor.by_ref().take(size).read_to_end(&mut theirs)?;
            prop_assert_eq!(ours, theirs);
        }
    }
}

#[test]
fn a_compressor_gives_its_options_to_streams() {
    let data = text(2 * MIB + 5);
    let options = Options::default().level(Level::Fast).kernel(Kernel::PORTABLE);
    let mut compressor = Compressor::new(options).threads(2);
    let file = compressor.compress(&data);
    assert!(file != nibhuff::compress(&data));

    let mut streamed = Vec::new();
    let size = compressor.compress_stream(Cursor::new(data.clone()), &mut streamed).unwrap();
    assert!(streamed == file && size == file.len() as u64);
    let mut encoder = compressor.encoder(Vec::new());
    encoder.write_all(&data).unwrap();
    assert!(encoder.finish().unwrap() == file);

    let (decompressor, mut back) = (Decompressor::new(Kernel::PORTABLE).threads(2), Vec::new());
    decompressor.decompress_stream(Cursor::new(streamed), &mut back).unwrap();
    decompressor.decoder(&file[..]).read_to_end(&mut back).unwrap();
    assert!(back == data.repeat(2));
}
