//! A second decoder of `.nh` files, written from `spec/` alone and sharing no code with `src/`.
//! It is slow and plain, to be read beside the spec. This file has frames, chunks and the transform.

mod block;
mod error;
mod input;
mod table;

pub use error::Error;
use input::Input;

const MAGIC: [u8; 4] = [0xB7, 0x6E, 0x69, 0x62];
const MAX_CHUNK_SIZE: usize = 1 << 20;

/// The data of `file`, if it is valid and holds at most `max_size` bytes.
pub fn decode(file: &[u8], max_size: usize) -> Result<Vec<u8>, Error> {
    if file.is_empty() {
        return Err(Error::EmptyFile);
    }
    let mut input = Input::new(file, Error::FileEndsInFrame);
    let mut data = Vec::new();
    while !input.is_empty() {
        data.extend(frame(&mut input, max_size - data.len())?);
    }
    Ok(data)
}

fn frame(input: &mut Input, max_size: usize) -> Result<Vec<u8>, Error> {
    for expected in MAGIC {
        if input.byte()? != expected {
            return Err(Error::WrongMagic);
        }
    }
    if input.byte()? != 1 {
        return Err(Error::ReservedVersion);
    }
    let mut data = Vec::new();
    loop {
        let head = input.byte()?;
        let is_last = head >> 7 == 1;
        let size = input.varint(3)?;
        if size > MAX_CHUNK_SIZE {
            return Err(Error::ChunkTooLarge);
        }
        if size == 0 && !is_last {
            return Err(Error::EmptyChunkNotLast);
        }
        let coded_size = input.varint(3)?;
        let coded = input.bytes(coded_size)?;
        let stated_checksum = input.bytes(4)?;
        if size > max_size - data.len() {
            return Err(Error::OverCap);
        }
        let chunk = body(head, size, coded)?;
        if stated_checksum != checksum(data.len() as u64, is_last, &chunk) {
            return Err(Error::WrongChecksum);
        }
        data.extend(chunk);
        if is_last {
            return Ok(data);
        }
    }
}

/// The four bytes that end a chunk with this position and data.
fn checksum(position: u64, is_last: bool, data: &[u8]) -> [u8; 4] {
    let mut crc = 0xFFFF_FFFF_u32;
    for &byte in position.to_le_bytes().iter().chain(&[u8::from(is_last)]).chain(data) {
        crc ^= u32::from(byte);
        for _ in 0..8 {
            crc = if crc & 1 == 1 { crc >> 1 ^ 0xEDB8_8320 } else { crc >> 1 };
        }
    }
    (!crc).to_le_bytes()
}

/// The data of the chunk with this head, size and body.
fn body(head: u8, size: usize, coded: &[u8]) -> Result<Vec<u8>, Error> {
    let transform = Transform::new(head >> 4 & 7, head & 15)?;
    let Transform { width, lead, .. } = transform;
    let after_lead = size.checked_sub(lead).ok_or(Error::LeadPastChunk)?;
    let mut input = Input::new(coded, Error::BodyTooShort);
    let mut data = input.bytes(lead)?.to_vec();
    let tail = input.bytes(after_lead % width)?;

    let mut elements = vec![0_u64; after_lead / width];
    for p in 0..width {
        let plane = block::plane(&mut input, elements.len())?;
        for (element, byte) in elements.iter_mut().zip(plane) {
            *element |= u64::from(byte) << (8 * p);
        }
    }
    if !input.is_empty() {
        return Err(Error::BodyTooLong);
    }

    transform.unfilter(&mut elements);
    for element in elements {
        data.extend(&element.to_le_bytes()[..width]);
    }
    data.extend(tail);
    Ok(data)
}

struct Transform {
    filter: Filter,
    width: usize,
    lead: usize,
}

enum Filter {
    Plain,
    Rotate,
    Delta { distance: usize },
}

impl Transform {
    fn new(filter: u8, shape: u8) -> Result<Self, Error> {
        let width = match shape {
            0 => return Err(Error::ReservedShape),
            1 => 1,
            2..=3 => 2,
            4..=7 => 4,
            _ => 8,
        };
        let filter = match filter {
            0 => Filter::Plain,
            1 => Filter::Rotate,
            2 => Filter::Delta { distance: 1 },
            3 => Filter::Delta { distance: 2 },
            _ => return Err(Error::ReservedFilter),
        };
        Ok(Self { filter, width, lead: usize::from(shape) - width })
    }

    /// Turns each `y[i]` into `x[i]`. Only the low `width` bytes of the results count.
    fn unfilter(&self, elements: &mut [u64]) {
        for i in 0..elements.len() {
            let y = elements[i];
            elements[i] = match self.filter {
                Filter::Plain => y,
                Filter::Rotate => y >> 1 | (y & 1) << (8 * self.width - 1),
                Filter::Delta { distance } => {
                    let earlier = if i < distance { 0 } else { elements[i - distance] };
                    if y & 1 == 0 {
                        earlier.wrapping_add(y / 2)
                    } else {
                        earlier.wrapping_sub(y / 2 + 1)
                    }
                }
            };
        }
    }
}
