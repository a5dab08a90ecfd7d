//! Gives one file to every decoder, and demands that all agree. The fuzz targets use it too.

use std::io::{self, Cursor, Read};
use std::ops::ControlFlow;

use nibhuff::inspect::{self, Item};
use nibhuff::stream::{self, Decoder};
use nibhuff::{Decompressor, Error, ErrorKind, Kernel};

use crate::reference;

/// The data of `file`, or its first fault, which may be that it holds more than `max_size` bytes.
///
/// Panics unless the reference accepts the same files with the same data, and the library gives one
/// answer on every kernel and by every way in.
pub fn verdict(file: &[u8], max_size: usize) -> Result<Vec<u8>, Error> {
    let verdict = on_every_kernel(file, max_size);
    match (&verdict, reference::decode(file, max_size)) {
        (Ok(ours), Ok(theirs)) => assert!(*ours == theirs, "the reference gives other data"),
        // A wrong checksum says that all before it is sound, so it must not hide a disagreement.
        (Err(ours), Err(theirs)) => assert_eq!(
            matches!(ours.kind(), ErrorKind::Checksum { .. }),
            theirs == reference::Error::WrongChecksum,
            "the library says {ours:?}, and the reference {theirs:?}"
        ),
        (Ok(_), Err(error)) => panic!("only the reference refuses the file: {error:?}"),
        (Err(error), Ok(_)) => panic!("only the library refuses the file: {error}"),
    }

    // This one reads all headers first, so of several faults it may report a later one.
    assert!(nibhuff::decompress(file, max_size).ok().as_ref() == verdict.as_ref().ok());
    if let Ok(data) = &verdict {
        assert_eq!(nibhuff::decompressed_size(file), Ok(data.len() as u64));
    }
    let summary = stream::summarize(Cursor::new(file)).map_err(fault);
    assert_eq!(summary.map(|summary| summary.size), nibhuff::decompressed_size(file));

    // The other ways in have no cap.
    let size = inspected_size(file, max_size);
    if size.as_ref().is_ok_and(|&size| size > max_size) {
        // The walk stops at the header that passes the cap, and so misses a cut in that chunk.
        let kind = verdict.as_ref().expect_err("the data passes the cap").kind();
        assert!(matches!(kind, ErrorKind::OutputLimit { .. } | ErrorKind::Truncated), "{kind}");
    } else {
        assert_eq!(size, verdict.as_ref().map(Vec::len).map_err(Error::clone));
        assert!(streamed(file) == verdict, "the streams give another answer");
    }
    verdict
}

/// The library's verdict alone, which is much quicker to get.
pub fn on_every_kernel(file: &[u8], max_size: usize) -> Result<Vec<u8>, Error> {
    let mut verdicts =
        Kernel::available().zip([0xA5, 0x5A].iter().cycle()).map(|(kernel, &dirt)| {
            let mut out = vec![dirt; max_size];
            let size = Decompressor::new(kernel).decompress_into(file, &mut out);
            out.truncate(*size.as_ref().unwrap_or(&0));
            (kernel, size.map(|_| out))
        });
    let (first_kernel, first) = verdicts.next().expect("the portable kernel runs anywhere");
    for (kernel, other) in verdicts {
        assert_eq!(first.as_ref().err(), other.as_ref().err(), "{first_kernel:?} and {kernel:?}");
        assert!(first == other, "{first_kernel:?} and {kernel:?} give different data");
    }
    first
}

/// Panics unless every decoder turns `file` into `data`.
pub fn assert_decodes(file: &[u8], data: &[u8]) {
    assert!(verdict(file, data.len()).expect("the file is valid") == data, "the data differs");
}

/// Both ways to stream a file hand on the same bytes, even if it then turns out damaged.
fn streamed(file: &[u8]) -> Result<Vec<u8>, Error> {
    let (mut read, mut written) = (Vec::new(), Vec::new());
    let reading = Decoder::new(file).read_to_end(&mut read).map_err(fault);
    let writing =
        stream::decompress(Cursor::new(file.to_vec()), &mut written, Kernel::default(), 2);
    assert_eq!(reading.as_ref().err(), writing.map_err(fault).as_ref().err());
    assert!(read == written, "the streams hand on different data");
    reading.map(|_| read)
}

/// The sum of the chunks' sizes, up to the first that takes it past `max_size`.
fn inspected_size(file: &[u8], max_size: usize) -> Result<usize, Error> {
    let mut size = 0;
    let walk = inspect::walk(file, |item| {
        if let Item::Chunk(chunk) = item {
            size += chunk.size;
        }
        if size > max_size { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    walk.map(|()| size).map_err(fault)
}

fn fault(error: io::Error) -> Error {
    error.downcast().expect("reading a slice cannot fail")
}

/// The parts of a valid file.
pub fn items(file: &[u8]) -> Vec<Item> {
    let mut items = Vec::new();
    let walk = inspect::walk(file, |item| {
        items.push(item);
        ControlFlow::Continue(())
    });
    walk.expect("the file is valid");
    items
}
