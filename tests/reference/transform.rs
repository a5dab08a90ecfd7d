//! The parameters of a transform, short or long, and the way back from planes to elements.

use super::mask::MaskFields;
use super::{Error, Input};

const MAX_RECORD_BYTES: usize = 256;

pub struct Transform {
    pub lead: usize,
    pub planes: usize,
    pub width: usize,
    pub masks: Vec<MaskFields>,
    is_big_endian: bool,
    record: usize,
    filter: Filter,
}

enum Filter {
    Plain,
    Rotate,
    Delta,
    Delta2,
    Second,
    Up { row: usize },
    Gradient { row: usize },
    Xor { row: usize },
}

impl Transform {
    /// The transform of the chunk with this head. `input` stands after the coded size.
    pub fn read(head: u8, input: &mut Input) -> Result<Self, Error> {
        match (head >> 4 & 7, head & 15) {
            (7, 0) => Self::long(input),
            (filter, shape) => Self::short(filter, shape),
        }
    }

    fn short(filter: u8, shape: u8) -> Result<Self, Error> {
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
            2 => Filter::Delta,
            3 => Filter::Delta2,
            _ => return Err(Error::ReservedFilter),
        };
        let lead = usize::from(shape) - width;
        let masks = Vec::new();
        Ok(Self { lead, planes: width, width, masks, is_big_endian: false, record: 1, filter })
    }

    fn long(input: &mut Input) -> Result<Self, Error> {
        let filter = input.byte()?;
        if filter > 7 {
            return Err(Error::ReservedLongFilter);
        }

        let form = input.byte()?;
        let width = usize::from(form & 15);
        if ![1, 2, 3, 4, 8].contains(&width) {
            return Err(Error::ReservedWidth);
        }
        let is_big_endian = form >> 4 & 1 == 1;
        let has_record_planes = form >> 5 & 1 == 1;
        let mask_count = form >> 6;
        if mask_count == 3 {
            return Err(Error::ReservedForm);
        }

        let lead = usize::from(input.byte()?);
        if lead >= width {
            return Err(Error::LeadNotBelowWidth);
        }

        let record = input.varint(2)?;
        if record == 0 {
            return Err(Error::EmptyRecord);
        }
        if width * record > MAX_RECORD_BYTES {
            return Err(Error::ReservedRecord);
        }

        let mut row = || match input.varint(3)? {
            0 => Err(Error::EmptyRow),
            row => Ok(row),
        };
        let filter = match filter {
            0 => Filter::Plain,
            1 => Filter::Rotate,
            2 => Filter::Delta,
            3 => Filter::Delta2,
            4 => Filter::Second,
            5 => Filter::Up { row: row()? },
            6 => Filter::Gradient { row: row()? },
            _ => Filter::Xor { row: row()? },
        };

        let mut masks = Vec::new();
        for _ in 0..mask_count {
            masks.push(MaskFields::read(input, width)?);
        }

        let planes = if has_record_planes { width * record } else { width };
        Ok(Self { lead, planes, width, masks, is_big_endian, record, filter })
    }

    /// The bytes between the lead and the tail, in what the masks leave of the data.
    pub fn undo(&self, planes: &[Vec<u8>]) -> Vec<u8> {
        let groups = 0..planes[0].len();
        let all_y: Vec<u8> = groups.flat_map(|g| planes.iter().map(move |p| p[g])).collect();

        let mut x = Vec::new();
        for y in all_y.chunks(self.width) {
            let y = y.iter().rev().fold(0, |y, &byte| y * 256 + i128::from(byte));
            x.push(self.unfilter(y, &x));
        }

        let mut bytes = Vec::new();
        for element in x {
            let element = &mut element.to_le_bytes()[..self.width];
            if self.is_big_endian {
                element.reverse();
            }
            bytes.extend_from_slice(element);
        }
        bytes
    }

    /// `x[i]`, from `y[i]` and all earlier elements. No sum overflows `i128`, so only the result wraps.
    fn unfilter(&self, y: i128, earlier: &[i128]) -> i128 {
        let (i, r, bits) = (earlier.len(), self.record, 8 * self.width);
        let back = |distance| if distance > i { 0 } else { earlier[i - distance] };
        let difference = if y % 2 == 0 { y / 2 } else { -(y + 1) / 2 };
        let x = match self.filter {
            Filter::Plain => y,
            Filter::Rotate => y >> 1 | (y & 1) << (bits - 1),
            Filter::Delta => difference + back(r),
            Filter::Delta2 => difference + back(2 * r),
            Filter::Second => difference + 2 * back(r) - back(2 * r),
            Filter::Up { row } => difference + back(row),
            Filter::Gradient { row } => difference + back(r) + back(row) - back(row + r),
            Filter::Xor { row } => y ^ back(row),
        };
        x.rem_euclid(1 << bits)
    }
}
