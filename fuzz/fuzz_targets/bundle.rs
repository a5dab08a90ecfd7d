//! Any bytes as a bundle: the C decoder stays within bounds, and it, the Rust decoder and the library
//! agree.

#![no_main]

#[path = "../../tests/embed/readers.rs"]
mod readers;

use std::ffi::{c_int, c_long, c_void};
use std::marker::PhantomData;

use nibhuff::bundle::{Bundle, Error};
use readers::tiny;

// The target uses nothing of this crate's library but the C that is linked with it.
use nibhuff_fuzz as _;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    compare(input);
    // Few mutations would get past the checksum by luck.
    if let Err(Error::Checksum { stored, computed }) = Bundle::from_bytes(input) {
        let is_checksum = |&at: &usize| {
            input[at..].starts_with(&stored.to_be_bytes())
                && crc32fast::hash(&input[..at]) == computed
        };
        let at = (0..input.len()).find(is_checksum).unwrap();
        compare(&[&input[..at], &computed.to_be_bytes()].concat());
    }
});

/// The Rust decoder is held against the library, and the C decoder must do just as the Rust one does.
fn compare(bytes: &[u8]) {
    readers::assert_agree(bytes);

    // A box has no spare capacity, in which a stray access would go unseen.
    let bytes = Box::<[u8]>::from(bytes);
    let (c, opened) = CReader::open(&bytes);
    let rust = tiny::Reader::open(&bytes);
    assert_eq!(opened, rust.as_ref().map(drop).map_err(|&error| error));
    let Ok(rust) = rust else { return assert_eq!(c.get(0, &mut []), Err(tiny::Error::NoItem)) };
    assert_eq!((c.items(), c.verify()), (rust.items(), rust.verify()));

    for index in readers::some_indices(rust.items()) {
        let size = readers::read(&rust, index).map_or(8 * bytes.len(), |item| item.len());
        for capacity in [size, size / 2] {
            let [mut c_out, mut rust_out] = [(); 2].map(|()| vec![0; capacity].into_boxed_slice());
            assert_eq!(c.get(index, &mut c_out), rust.get(index, &mut rust_out));
            assert_eq!(c_out, rust_out);
        }
    }
}

unsafe extern "C" {
    safe fn c_new() -> *mut c_void;
    fn c_free(reader: *mut c_void);
    fn c_open(reader: *mut c_void, bundle: *const u8, size: usize) -> c_int;
    fn c_items(reader: *const c_void) -> usize;
    fn c_verify(reader: *const c_void) -> c_int;
    fn c_get(reader: *const c_void, index: usize, out: *mut u8, capacity: usize) -> c_long;
}

/// A `nibhuff_reader` that `nibhuff_open` has filled, and whose bundle outlives it.
struct CReader<'a>(*mut c_void, PhantomData<&'a [u8]>);

impl<'a> CReader<'a> {
    fn open(bundle: &'a [u8]) -> (Self, Result<(), tiny::Error>) {
        let reader = Self(c_new(), PhantomData);
        assert!(!reader.0.is_null());
        // SAFETY: the reader was just allocated, and the size is the slice's.
        let code = unsafe { c_open(reader.0, bundle.as_ptr(), bundle.len()) };
        (reader, result(code.into()).map(drop))
    }

    fn items(&self) -> usize {
        // SAFETY: the reader and its bundle are alive.
        unsafe { c_items(self.0) }
    }

    fn verify(&self) -> Result<(), tiny::Error> {
        // SAFETY: the reader and its bundle are alive.
        result(unsafe { c_verify(self.0) }.into()).map(drop)
    }

    fn get(&self, index: usize, out: &mut [u8]) -> Result<usize, tiny::Error> {
        // SAFETY: the reader and its bundle are alive, and the capacity is the slice's.
        result(unsafe { c_get(self.0, index, out.as_mut_ptr(), out.len()) })
    }
}

impl Drop for CReader<'_> {
    fn drop(&mut self) {
        // SAFETY: the pointer is from `c_new`, and is not used again.
        unsafe { c_free(self.0) }
    }
}

fn result(code: c_long) -> Result<usize, tiny::Error> {
    match code {
        -2 => Err(tiny::Error::NoItem),
        -3 => Err(tiny::Error::NoRoom),
        -4 => Err(tiny::Error::Damaged),
        -5 => Err(tiny::Error::Unknown),
        size => Ok(size.try_into().expect("no other code is negative")),
    }
}
