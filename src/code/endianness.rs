//! Finds out which end of a number a `bitstream-io` writer sends first.
//!
//! A codeword can be written as one number only if that is known, and `BitWrite` has no method that
//! tells. But to write a value, a writer asks it for either its big-endian or its little-endian bytes.
//! So we write a value that has no bytes, and note which were asked for. Once inlined, this costs nothing.

use core::cell::Cell;

use bitstream_io::{BitWrite, Primitive};

#[derive(Clone, Copy)]
pub(super) enum Endianness {
    Big,
    Little,
}

/// `None` for a writer that asks for neither, as one does that only counts bits.
#[inline]
pub(super) fn of(writer: &mut (impl BitWrite + ?Sized)) -> std::io::Result<Option<Endianness>> {
    ASKED_FOR.set(None);
    writer.write_from(Probe)?;
    Ok(ASKED_FOR.get())
}

std::thread_local! {
    /// The probe cannot carry the answer itself: a writer that counts bits would count its size.
    static ASKED_FOR: Cell<Option<Endianness>> = const { Cell::new(None) };
}

struct Probe;

impl Primitive for Probe {
    type Bytes = [u8; 0];

    #[inline]
    fn to_be_bytes(self) -> [u8; 0] {
        ASKED_FOR.set(Some(Endianness::Big));
        []
    }

    #[inline]
    fn to_le_bytes(self) -> [u8; 0] {
        ASKED_FOR.set(Some(Endianness::Little));
        []
    }

    fn buffer() -> [u8; 0] {
        []
    }

    fn from_be_bytes(_: [u8; 0]) -> Self {
        Self
    }

    fn from_le_bytes(_: [u8; 0]) -> Self {
        Self
    }
}
