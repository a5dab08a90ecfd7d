//! Zeros after the last frame. `dd conv=sync` and tapes add them to fill a block, so the command lets
//! them pass with a note, although the format does not.

use std::fmt;
use std::io::{self, Read};

use nibhuff::ErrorKind;

use super::input::Input;

/// The block sizes of tapes and `dd` are in practice multiples of this. A padded file's size must be one too.
const BLOCK_SIZE: u64 = 512;

pub struct Padding {
    offset: u64,
    pub size: u64,
}

impl Padding {
    /// Passes on the `result` of reading `input`, but turns it into success if its only fault is padding.
    pub fn accept(result: io::Result<()>, mut input: Input) -> io::Result<Option<Self>> {
        let Err(error) = result else { return Ok(None) };
        let Some(offset) = trailing_data(&error) else { return Err(error) };
        let mut buffer = vec![0; 64 << 10];
        while input.reading().zeros_from <= offset {
            if input.read(&mut buffer)? == 0 {
                let end = input.reading().position;
                let padding = Self { offset, size: end - offset };
                return if end.is_multiple_of(BLOCK_SIZE) { Ok(Some(padding)) } else { Err(error) };
            }
        }
        Err(error)
    }
}

/// Where other data follows the last frame, if that is what `error` says.
pub fn trailing_data(error: &io::Error) -> Option<u64> {
    let damage = error.get_ref()?.downcast_ref::<nibhuff::Error>()?;
    (*damage.kind() == ErrorKind::TrailingData).then(|| damage.offset())
}

impl fmt::Display for Padding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { offset, size } = self;
        write!(f, "zeros after the last frame ignored as padding ({size} at offset {offset})")
    }
}
