//! A gaps block, and how its fillers go back among the kept bytes.

use std::iter::repeat_n;

use super::{Error, Input, block};

pub struct Gaps {
    filler: u8,
    keep: Vec<usize>,
    gap: Vec<usize>,
}

impl Gaps {
    /// Reads what follows the header of a block that takes `size` bytes out of its plane.
    pub fn read(input: &mut Input, size: usize, plane_size: usize) -> Result<Self, Error> {
        let filler = input.byte()?;
        let count = input.varint(3)?;
        if count == 0 {
            return Err(Error::EmptyLists);
        }
        if count > plane_size {
            return Err(Error::CountPastPlane);
        }
        let keep: Vec<_> = block::list(input, count)?.into_iter().map(length).collect();
        let gap: Vec<_> = block::list(input, count)?.into_iter().map(length).collect();
        if gap.iter().sum::<usize>() != size {
            return Err(Error::WrongGapSum);
        }
        if keep.iter().sum::<usize>() > plane_size - size {
            return Err(Error::KeepPastKept);
        }
        Ok(Self { filler, keep, gap })
    }

    pub fn rebuild(&self, kept: Vec<u8>) -> Vec<u8> {
        let mut kept = kept.into_iter();
        let mut plane = Vec::new();
        for (&keep, &gap) in self.keep.iter().zip(&self.gap) {
            plane.extend(kept.by_ref().take(keep));
            plane.extend(repeat_n(self.filler, gap));
        }
        plane.extend(kept);
        plane
    }
}

fn length(v: u8) -> usize {
    let v = usize::from(v);
    if v < 240 { v } else { (v - 239) * 240 }
}
