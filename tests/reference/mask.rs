//! A mask, and how its fill goes back among the kept elements.

use super::{Error, Input, block};

/// The two fields that a long transform has for each mask.
pub struct MaskFields {
    fill: Vec<u8>,
    mask_row: usize,
}

impl MaskFields {
    pub fn read(input: &mut Input, width: usize) -> Result<Self, Error> {
        let fill = input.bytes(width)?.to_vec();
        let mask_row = input.varint(3)?;
        Ok(Self { fill, mask_row })
    }
}

pub struct Mask<'a> {
    fill: &'a [u8],
    /// One for each element: 1 if it is the fill, 0 if it is kept.
    bits: Vec<usize>,
}

impl<'a> Mask<'a> {
    /// Reads the plane of a mask of `n` elements.
    pub fn read(input: &mut Input, fields: &'a MaskFields, n: usize) -> Result<Self, Error> {
        let mut m = block::plane(input, n.div_ceil(8))?;
        if fields.mask_row != 0 {
            for i in fields.mask_row..m.len() {
                m[i] ^= m[i - fields.mask_row];
            }
        }
        let mut m = Input::new(&m, Error::BodyTooShort);
        let bits = (0..n).map(|_| m.high_bit()).collect::<Result<_, _>>()?;
        m.skip_padding(Error::MaskPadding)?;
        Ok(Self { fill: &fields.fill, bits })
    }

    pub fn bytes_taken_out(&self) -> usize {
        self.bits.iter().sum::<usize>() * self.fill.len()
    }

    /// The data as it was before this mask, from what the mask left of it.
    pub fn undo(&self, left: &[u8], lead: usize) -> Vec<u8> {
        let width = self.fill.len();
        let mut kept = left.iter();
        let mut data = Vec::new();
        data.extend(kept.by_ref().take(lead));
        for &bit in &self.bits {
            if bit == 1 {
                data.extend(self.fill);
            } else {
                data.extend(kept.by_ref().take(width));
            }
        }
        data.extend(kept);
        data
    }
}
