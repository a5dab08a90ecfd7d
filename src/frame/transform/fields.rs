//! A transform in a chunk's header: a short one is all in the head, and a long one has fields of its own.

use super::{Filter, Transform, Width};
use crate::frame::{ErrorKind, varint};

/// The bits of the head that announce a long transform.
const LONG: u8 = 0x70;

/// The filters that fit in the head.
const SHORT_FILTERS: usize = 4;

/// The flags of the form byte, above the width.
const BIG_ENDIAN: u8 = 0x10;
const RECORD_PLANES: u8 = 0x20;

const RECORD_BYTES: usize = 2;
const ROW_BYTES: usize = 3;

/// What the low seven bits of a chunk's head say.
#[derive(Clone, Copy)]
pub(in crate::frame) enum Head {
    Short(Transform),
    Long,
}

impl Head {
    pub fn read(bits: u8) -> Result<Self, ErrorKind> {
        let (filter, shape) = (usize::from(bits >> 4), usize::from(bits & 15));
        let width = shape.checked_ilog2().and_then(|log| Width::of(1 << log));
        match (width, Filter::ALL[..SHORT_FILTERS].get(filter)) {
            (Some(width), Some(&filter)) => Ok(Self::Short(Transform::new(width, shape, filter))),
            _ if bits == LONG => Ok(Self::Long),
            _ => Err(ErrorKind::UnknownTransform { transform: bits }),
        }
    }
}

/// Reads a long transform's fields from the front of `bytes`, and steps over them. `None` means that
/// `bytes` are too few to tell.
pub(in crate::frame) fn read_long(bytes: &mut &[u8]) -> Result<Option<Transform>, ErrorKind> {
    let reserved = || ErrorKind::UnknownTransform { transform: LONG };
    let Some(&[filter, form, lead]) = bytes.split_off(..3) else { return Ok(None) };
    let filter = *Filter::ALL.get(usize::from(filter)).ok_or_else(reserved)?;
    let width =
        Width::of(usize::from(form & !(BIG_ENDIAN | RECORD_PLANES))).ok_or_else(reserved)?;
    if lead >= width as u8 {
        return Err(ErrorKind::LeadPastElement { lead: lead.into(), width: width as usize });
    }

    let mut read_count = |max_bytes, if_zero| match varint::read(bytes, max_bytes) {
        Ok(0) => Err(if_zero),
        Ok(count) => Ok(Some(count)),
        Err(varint::Fault::CutShort) => Ok(None),
        Err(varint::Fault::TooLong) => Err(ErrorKind::Varint),
    };
    let Some(record) = read_count(RECORD_BYTES, ErrorKind::EmptyRecord)? else { return Ok(None) };
    let transform = Transform::new(width, lead.into(), filter);
    let transform = transform.with_record_size(width as usize * record).ok_or_else(reserved)?;
    let row = if filter.uses_row() { read_count(ROW_BYTES, ErrorKind::EmptyRow)? } else { Some(1) };
    Ok(row.map(|row| Transform {
        is_big_endian: form & BIG_ENDIAN != 0,
        has_record_planes: form & RECORD_PLANES != 0,
        row: row as u32,
        ..transform
    }))
}

impl Transform {
    pub(in crate::frame) fn is_short(self) -> bool {
        (self.filter as usize) < SHORT_FILTERS
            && self.width != Width::Three
            && self == Self::new(self.width, self.lead(), self.filter)
    }

    /// The low seven bits of the chunk's head.
    pub(in crate::frame) fn head_bits(self) -> u8 {
        if self.is_short() {
            (self.filter as u8) << 4 | (self.width as u8 + self.lead)
        } else {
            LONG
        }
    }

    /// What follows the chunk's coded size: nothing, if the transform is short.
    pub(in crate::frame) fn long_fields(self) -> impl Iterator<Item = u8> {
        let form = self.width as u8
            | if self.is_big_endian { BIG_ENDIAN } else { 0 }
            | if self.has_record_planes { RECORD_PLANES } else { 0 };
        let fields = [self.filter as u8, form, self.lead]
            .into_iter()
            .chain(varint::bytes(self.record()))
            .chain(self.row().into_iter().flat_map(varint::bytes));
        (!self.is_short()).then_some(fields).into_iter().flatten()
    }
}
