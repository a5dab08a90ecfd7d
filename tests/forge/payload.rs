//! Writes each kind of payload bit by bit, as `spec/format.md` words it.

use std::collections::BTreeMap;

use super::Code;

pub fn serial(code: &Code, block: &[u8]) -> Vec<u8> {
    let bits: Vec<bool> = block.iter().flat_map(|&symbol| code.word(symbol)).copied().collect();
    from_high_bit(&bits)
}

pub fn pivot(code: &Code, block: &[u8]) -> Vec<u8> {
    let all: Vec<&[bool]> = (0..=255).map(|s| code.word(s)).filter(|w| !w.is_empty()).collect();
    let used: Vec<&[bool]> = block.iter().map(|&symbol| code.word(symbol)).collect();
    let mut bits = Vec::new();
    node(&all, &used, &mut bits);
    from_high_bit(&bits).into_iter().map(u8::reverse_bits).collect()
}

/// `all` has the table's codewords that start with the node, and `used` those of the node's symbols,
/// each without the node's own bits.
fn node(all: &[&[bool]], used: &[&[bool]], bits: &mut Vec<bool>) {
    if all.iter().all(|word| word.len() == all[0].len()) {
        bits.extend(used.iter().flat_map(|word| word.iter().rev()));
    } else {
        bits.extend(used.iter().map(|word| word[0]));
        for bit in [false, true] {
            let [all, used] = [all, used].map(|words| {
                words.iter().filter_map(|word| word.strip_prefix(&[bit])).collect::<Vec<_>>()
            });
            node(&all, &used, bits);
        }
    }
}

/// The lengths of the runs of `block`, starting with zeros.
pub fn run_lengths(block: &[u8]) -> Vec<usize> {
    let mut lengths = vec![0];
    for bit in block.iter().flat_map(|byte| (0..8).rev().map(move |at| byte >> at & 1)) {
        if lengths.len() % 2 == usize::from(bit) {
            lengths.push(0);
        }
        *lengths.last_mut().unwrap() += 1;
    }
    lengths
}

/// The symbol for a run, and the number of its extra bits.
pub fn run_symbol(length: usize) -> (u8, u32) {
    if length < 64 {
        return (length as u8, 0);
    }
    let e = length.ilog2() - 3;
    (8 * (e as u8 + 5) + (length >> e) as u8 - 8, e)
}

pub fn runs(codes: &[Code; 2], lengths: &[usize]) -> Vec<u8> {
    let mut bits = Vec::new();
    for (&length, code) in lengths.iter().zip(codes.iter().cycle()) {
        let (symbol, extra_bits) = run_symbol(length);
        bits.extend(code.word(symbol));
        bits.extend((0..extra_bits).rev().map(|at| length >> at & 1 == 1));
    }
    from_high_bit(&bits)
}

/// The payload is the sum of all that the decoder subtracts from `value`, which so ends as 0.
pub fn arithmetic(code: &Code, block: &[u8]) -> Vec<u8> {
    let mut sum = vec![0_u8; 4];
    let mut range = u64::from(u32::MAX);
    let mut estimates = BTreeMap::<u32, (u64, u64)>::new();
    for &symbol in block {
        let mut node = 1;
        for &bit in code.word(symbol) {
            let (p, seen) = estimates.entry(node).or_insert((1 << 23, 16));
            let bound = (range * *p) >> 24;
            if bit {
                add(&mut sum, bound);
                range -= bound;
                *p -= *p >> seen.ilog2();
            } else {
                range = bound;
                *p += ((1 << 24) - *p) >> seen.ilog2();
            }
            *seen = 512.min(*seen + 1);
            while range < 1 << 24 {
                range <<= 8;
                sum.push(0);
            }
            node = node << 1 | u32::from(bit);
        }
    }
    sum
}

fn add(big_endian: &mut [u8], mut carry: u64) {
    for byte in big_endian.iter_mut().rev() {
        carry += u64::from(*byte);
        (*byte, carry) = (carry as u8, carry >> 8);
        if carry == 0 {
            break;
        }
    }
}

fn from_high_bit(bits: &[bool]) -> Vec<u8> {
    let byte = |bits: &[bool]| (0..).zip(bits).map(|(at, &bit)| u8::from(bit) << (7 - at)).sum();
    bits.chunks(8).map(byte).collect()
}
