//! Takes any value out of a chunk, in all of its places or only in some, with rows of any length.

use super::Choices;
use super::fields::varint;
use super::transform::{MAX_ROW, Transform};

pub struct Mask {
    /// Its part of the long transform.
    pub fields: Vec<u8>,
    pub plane: Vec<u8>,
    /// What it leaves of the data.
    pub left: Vec<u8>,
}

impl Mask {
    pub fn any(transform: &Transform, data: &[u8], choices: &mut Choices) -> Self {
        let (lead, rest) = data.split_at(transform.lead);
        let chunks = rest.chunks_exact(transform.width);
        let (tail, elements): (_, Vec<&[u8]>) = (chunks.remainder(), chunks.collect());
        let fill = if elements.is_empty() || choices.one_in(16) {
            (0..transform.width).map(|_| choices.byte()).collect()
        } else {
            choices.pick(&elements).to_vec()
        };

        let (keeps_some, mut noise) = (choices.one_in(3), choices.noise());
        let (mut bits, mut left) = (vec![0; elements.len().div_ceil(8)], lead.to_vec());
        for (i, &element) in elements.iter().enumerate() {
            if element == fill && !(keeps_some && noise.below(4) == 0) {
                bits[i / 8] |= 0x80 >> (i % 8);
            } else {
                left.extend(element);
            }
        }
        left.extend(tail);

        let some = choices.size(bits.len() + 1);
        let row = choices.pick(&[0, 0, 1, some, some, MAX_ROW]);
        let above = |i: usize| i.checked_sub(row).filter(|_| row > 0).map_or(0, |at| bits[at]);
        let plane = (0..bits.len()).map(|i| bits[i] ^ above(i)).collect();
        Self { fields: [fill, varint(row)].concat(), plane, left }
    }
}
