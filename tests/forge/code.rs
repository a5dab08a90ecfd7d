//! Complete codes of any shape, however badly they suit the data, and their tables.

use super::Choices;

const MAX_LENGTH: u8 = 23;

#[derive(Clone)]
pub struct Code {
    lengths: [u8; 256],
    /// The bits of each symbol's codeword.
    words: Vec<Vec<bool>>,
    /// Whether the table says `M F` for `-4`, as no writer should and every reader must allow.
    long_winded: bool,
}

impl Code {
    /// The Kraft sum of `lengths` is 1.
    pub fn new(lengths: [u8; 256]) -> Self {
        let mut words = vec![Vec::new(); 256];
        let mut next = 0_u32;
        for length in (1..=MAX_LENGTH).rev() {
            for symbol in (0..256).rev().filter(|&symbol| lengths[symbol] == length) {
                words[symbol] = (0..length).rev().map(|bit| next >> bit & 1 == 1).collect();
                next += 1;
            }
            next /= 2;
        }
        assert_eq!(next, 1, "the code is complete");
        Self { lengths, words, long_winded: false }
    }

    /// Some code that has all of `needed`, and perhaps symbols that never occur.
    pub fn covering(needed: &[u8], choices: &mut Choices) -> Self {
        let mut counts = [0; 256];
        needed.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
        let occurring = counts.iter().filter(|&&count| count > 0).count();
        let size = (occurring + choices.pick(&[0, 0, 1, 5, 24, 60, 256])).clamp(2, 256);

        let mut noise = choices.noise();
        let ties: [u64; 256] = std::array::from_fn(|_| noise.word());
        let mut symbols: Vec<usize> = (0..256).collect();
        symbols.sort_by_key(|&symbol| (std::cmp::Reverse(counts[symbol]), ties[symbol]));
        symbols.truncate(size);
        // The first symbols get the shortest codes.
        match choices.below(4) {
            0 => {}
            1 => symbols.reverse(),
            2 => symbols.sort(),
            _ => symbols.sort_by_key(|&symbol| ties[symbol]),
        }

        let mut lengths = [0; 256];
        for (symbol, depth) in symbols.into_iter().zip(depths(size, choices)) {
            lengths[symbol] = depth;
        }
        Self { long_winded: choices.one_in(4), ..Self::new(lengths) }
    }

    pub fn covers(&self, symbols: &[u8]) -> bool {
        symbols.iter().all(|&symbol| !self.word(symbol).is_empty())
    }

    pub fn word(&self, symbol: u8) -> &[bool] {
        &self.words[usize::from(symbol)]
    }

    pub fn table(&self) -> Vec<u8> {
        let mut nibbles = Vec::new();
        let mut m = MAX_LENGTH;
        for run in self.lengths.chunk_by(|a, b| a == b) {
            let (length, mut n) = (run[0], run.len());
            if length != 0 && length != m {
                match (length + MAX_LENGTH - m) % MAX_LENGTH {
                    up @ 1..=3 => nibbles.push(4 + up),
                    19 if self.long_winded => nibbles.extend([4, 15]),
                    up @ 19.. => nibbles.push(up - 19),
                    up => nibbles.extend([4, up - 4]),
                }
                (m, n) = (length, n - 1);
            }
            while n > 0 {
                nibbles.push(if length == 0 { 0xC } else { 0x8 } + ((n - 1) % 4) as u8);
                n = (n - 1) / 4;
            }
        }
        nibbles.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0)).collect()
    }
}

/// The depths of a tree's leaves, in rising order. The tree grows by splitting one leaf at a time.
fn depths(leaves: usize, choices: &mut Choices) -> Vec<u8> {
    let (habit, mut noise) = (choices.below(5), choices.noise());
    let mut depths = vec![1, 1];
    while depths.len() < leaves {
        let splittable = depths.partition_point(|&depth| depth < MAX_LENGTH);
        let leaf = match if habit < 3 { habit } else { noise.below(habit - 1) } {
            0 => 0,
            1 => splittable - 1,
            _ => noise.below(splittable),
        };
        let depth = depths.remove(leaf) + 1;
        let place = depths.partition_point(|&other| other < depth);
        depths.splice(place..place, [depth; 2]);
    }
    depths
}
