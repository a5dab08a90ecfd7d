//! From nibbles to lengths, and from lengths to the code tree, as `spec/table.md` has it.

use super::{Error, Input};

const ALPHABET: usize = 256;
const MAX_LENGTH: usize = 23;

/// A node of the code tree, with all that is below it.
pub enum Node {
    Leaf(u8),
    /// The nodes that add a 0 and a 1 to this one.
    Inner(Box<[Node; 2]>),
}

/// Reads a table and its padding, and returns the root of its code.
pub fn read(input: &mut Input) -> Result<Node, Error> {
    let lengths = lengths(input)?;
    input.skip_padding(Error::TablePadding)?;
    tree(&lengths)
}

fn lengths(input: &mut Input) -> Result<Vec<usize>, Error> {
    let mut lengths = Vec::new();
    let mut m = MAX_LENGTH;
    // If the nibble before was a digit: whether it was a Z, and how much each of it counted.
    let mut last_digit = None;
    while lengths.len() < ALPHABET {
        let nibble = input.high_bits(4)?;
        if nibble < 8 {
            // To add 23 changes nothing, and keeps the steps down from being negative.
            m += if nibble == 4 { input.high_bits(4)? + 4 } else { MAX_LENGTH + nibble - 4 };
            m = (m - 1) % MAX_LENGTH + 1;
            lengths.push(m);
            last_digit = None;
        } else {
            let is_z = nibble >= 0xC;
            let weight = match last_digit {
                Some((was_z, weight)) if was_z == is_z => 4 * weight,
                _ => 1,
            };
            let end = lengths.len() + (nibble % 4 + 1) * weight;
            if end > ALPHABET {
                return Err(Error::RunPastAlphabet);
            }
            lengths.resize(end, if is_z { 0 } else { m });
            last_digit = Some((is_z, weight));
        }
    }
    Ok(lengths)
}

fn tree(lengths: &[usize]) -> Result<Node, Error> {
    let kraft_sum: usize = lengths.iter().filter(|&&l| l > 0).map(|l| 1 << (MAX_LENGTH - l)).sum();
    if kraft_sum > 1 << MAX_LENGTH {
        return Err(Error::OverSubscribed);
    }
    if kraft_sum < 1 << MAX_LENGTH {
        return Err(Error::Incomplete);
    }
    // `level[v]` is the node of `length` bits whose value is `v`. The parents of the longer codes
    // come first, so the symbols start at `smallest[length]`.
    let mut level = Vec::new();
    for length in (1..=MAX_LENGTH).rev() {
        let symbols = (0..=255).rev().filter(|&symbol| lengths[usize::from(symbol)] == length);
        level.extend(symbols.map(Node::Leaf));
        let mut children = std::mem::take(&mut level).into_iter();
        while let (Some(zero), Some(one)) = (children.next(), children.next()) {
            level.push(Node::Inner(Box::new([zero, one])));
        }
    }
    Ok(level.remove(0))
}

impl Node {
    /// Goes down to a leaf, by the bit that `next_bit` gives at each node on the way.
    pub fn symbol(&self, mut next_bit: impl FnMut() -> Result<usize, Error>) -> Result<u8, Error> {
        let mut node = self;
        loop {
            match node {
                Node::Leaf(symbol) => return Ok(*symbol),
                Node::Inner(children) => node = &children[next_bit()?],
            }
        }
    }

    /// How many bits longer than this node its codewords are, if they all have one length.
    pub fn flat_bits(&self) -> Option<usize> {
        match self {
            Node::Leaf(_) => Some(0),
            Node::Inner(children) => {
                let k = children[0].flat_bits()?;
                (children[1].flat_bits()? == k).then_some(k + 1)
            }
        }
    }
}
