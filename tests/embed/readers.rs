//! The tiny Rust decoder compared with the library, on any bytes. The fuzz target adds the C decoder.

#[path = "../../src/firmware/decoder.rs"]
pub mod tiny;

use nibhuff::bundle::{Bundle, Error};
use nibhuff::table;

/// The library checks more than the tiny decoder, but what both check they must judge alike.
pub fn assert_agree(bytes: &[u8]) {
    let reader = tiny::Reader::open(bytes);
    let verdict = reader.as_ref().map_err(|&error| error).and_then(tiny::Reader::verify);
    match Bundle::from_bytes(bytes) {
        Ok(bundle) => {
            assert_eq!(verdict, Ok(()));
            assert_same_items(&reader.unwrap(), &bundle);
        }
        Err(Error::NotABundle | Error::UnknownVersion { .. }) => assert!(reader.is_err()),
        Err(Error::Code(_) | Error::Table(table::Error::RunPastEnd { .. })) => {
            assert_eq!(reader.err(), Some(tiny::Error::Damaged));
        }
        Err(Error::CutShort | Error::Checksum { .. }) => assert!(verdict.is_err()),
        Err(Error::PartialCodeword { item }) => {
            assert_eq!(read(&reader.unwrap(), item), Err(tiny::Error::Damaged));
        }
        // The tiny decoder may give anything for these, but must not panic.
        Err(_) => {
            if let Ok(reader) = reader {
                some_indices(reader.items()).for_each(|index| drop(read(&reader, index)));
            }
        }
    }
}

/// Three groups' worth, and those round the last: a damaged header may claim millions.
pub fn some_indices(items: usize) -> impl Iterator<Item = usize> {
    (0..items.min(70)).chain([items.wrapping_sub(1), items])
}

pub fn read(reader: &tiny::Reader<'_>, index: usize) -> Result<Vec<u8>, tiny::Error> {
    reader.seek(index)?.collect()
}

fn assert_same_items(reader: &tiny::Reader<'_>, bundle: &Bundle<'_>) {
    assert_eq!(reader.items(), bundle.len());
    assert_eq!(reader.get(bundle.len(), &mut []), Err(tiny::Error::NoItem));
    for (index, item) in bundle.iter().enumerate() {
        let mut out = vec![0; item.len()];
        assert_eq!(reader.get(index, &mut out), Ok(item.len()));
        assert_eq!(out, item);
        if let Some((_, too_small)) = out.split_last_mut() {
            assert_eq!(reader.get(index, too_small), Err(tiny::Error::NoRoom));
        }
    }
}
