//! Lengths are optimal, codes are canonical, and wrong lengths are refused.

use nibhuff::code::{self, Code, Error, MAX_ALPHABET, Order, Part};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::seeded;

pub fn cost(counts: &[u64], lengths: &[u8]) -> u128 {
    counts.iter().zip(lengths).map(|(&count, &length)| u128::from(count) * u128::from(length)).sum()
}

/// The least cost of any prefix code, by trying every list of lengths that grows as the counts fall.
/// `spare` of the longest codewords stay unused.
pub fn least_cost(counts: &[u64], limit: u8, spare: u64) -> u128 {
    fn search(counts: &[u64], shortest: u8, limit: u8, space: u64) -> Option<u128> {
        let Some((&count, rest)) = counts.split_first() else { return Some(0) };
        let choices = (shortest..=limit).filter_map(|length| {
            let space = space.checked_sub(1 << (limit - length))?;
            Some(u128::from(count) * u128::from(length) + search(rest, length, limit, space)?)
        });
        choices.min()
    }
    let mut counts: Vec<u64> = counts.iter().copied().filter(|&count| count > 0).collect();
    counts.sort_by(|a, b| b.cmp(a));
    search(&counts, 1, limit, (1 << limit) - spare).unwrap()
}

/// The codewords of RFC 1951, 3.2.2: count upward through the symbols by length, then by number.
fn rfc_1951(lengths: &[u8]) -> Vec<u32> {
    let mut symbols: Vec<usize> =
        (0..lengths.len()).filter(|&symbol| lengths[symbol] > 0).collect();
    symbols.sort_by_key(|&symbol| lengths[symbol]);
    let (mut words, mut next, mut length) = (vec![0; lengths.len()], 0, 0);
    for symbol in symbols {
        next <<= lengths[symbol] - length;
        (words[symbol], length) = (next, lengths[symbol]);
        next += 1;
    }
    words
}

/// Counts of every magnitude, with many ties and zeros, of which at least two are not zero.
pub fn any_counts(most: usize) -> impl Strategy<Value = Vec<u64>> {
    let count = prop_oneof![
        0..3u64,
        0..40u64,
        (any::<u64>(), 0..64).prop_map(|(bits, shift)| bits >> shift)
    ];
    vec(count, 2..=most)
        .prop_filter("two symbols", |counts| counts.iter().filter(|&&count| count > 0).count() >= 2)
}

pub fn fibonacci(symbols: usize) -> Vec<u64> {
    std::iter::successors(Some((1, 1)), |&(a, b)| Some((b, a + b)))
        .map(|(a, _)| a)
        .take(symbols)
        .collect()
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn lengths_are_optimal_under_any_limit(counts in any_counts(10), limit in 1..=10u8) {
        let symbols = counts.iter().filter(|&&count| count > 0).count();
        match code::lengths(&counts, limit) {
            Ok(lengths) => {
                prop_assert_eq!(cost(&counts, &lengths), least_cost(&counts, limit, 0));
                prop_assert!(Code::from_lengths(&lengths)?.longest() <= limit);
                prop_assert!(counts.iter().zip(&lengths).all(|(&count, &length)| (count == 0) == (length == 0)));
            }
            Err(error) => {
                let least = (1..).find(|&bits| 1 << bits >= symbols).unwrap();
                prop_assert!(limit < least);
                prop_assert_eq!(error, Error::LimitTooSmall { limit, symbols, least });
            }
        }
    }

    #[test]
    fn ties_go_by_symbol(counts in vec(1..4u64, 2..60), limit in 6..=23u8) {
        let lengths = code::lengths(&counts, limit)?;
        for later in 0..counts.len() {
            prop_assert!((0..later).all(|earlier| counts[earlier] != counts[later] || lengths[earlier] <= lengths[later]));
        }
    }

    #[test]
    fn codewords_are_the_complement_of_rfc_1951s(counts in any_counts(300)) {
        let richards = Code::from_counts(&counts)?;
        let deflate = Code::with_order(richards.lengths(), Order::Deflate)?;
        let expected = rfc_1951(richards.lengths());
        for ((symbol, ours), (_, theirs)) in richards.iter().zip(deflate.iter()) {
            prop_assert_eq!(theirs.bits(), expected[symbol as usize]);
            prop_assert_eq!(ours.bits() ^ theirs.bits(), (1 << ours.length()) - 1);
        }
    }

    #[test]
    fn each_merge_takes_the_two_lightest_nodes(counts in any_counts(40)) {
        let present = (0..counts.len()).filter(|&symbol| counts[symbol] > 0);
        let mut waiting: Vec<_> = present.map(|symbol| (Part::Symbol(symbol as u32), u128::from(counts[symbol]))).collect();
        for (index, merge) in code::merges(&counts)?.into_iter().enumerate() {
            let mut sum = 0;
            for part in merge.parts {
                let (_, weight) = waiting.remove(waiting.iter().position(|&(node, _)| node == part).unwrap());
                prop_assert!(waiting.iter().all(|&(_, other)| weight <= other));
                sum += weight;
            }
            prop_assert_eq!(merge.weight, sum);
            waiting.push((Part::Merged(index), sum));
        }
        prop_assert_eq!(waiting.len(), 1);
    }
}

#[test]
fn thirty_fibonacci_counts_get_the_best_code_within_the_limit() {
    let counts = fibonacci(30);
    let code = Code::from_counts(&counts).unwrap();
    assert_eq!((code.longest(), code::kraft_sum(code.lengths())), (23, 1.0));

    // Exact, level by level: with `open` nodes at this depth, some become the next heaviest leaves.
    let mut least = std::collections::BTreeMap::from([((30, 2), 0)]);
    for _depth in 1..=23 {
        let mut deeper = std::collections::BTreeMap::new();
        for ((left, open), bits) in least {
            let bits = bits + counts[..left].iter().sum::<u64>();
            for leaves in 0..=left.min(open) {
                let state = (left - leaves, (2 * (open - leaves)).min(left - leaves));
                deeper.entry(state).and_modify(|best| *best = bits.min(*best)).or_insert(bits);
            }
        }
        least = deeper;
    }
    assert_eq!(code.payload_bits(&counts), Ok(least[&(0, 0)].into()));
}

#[test]
fn counts_may_add_up_to_more_than_64_bits() {
    let counts = [u64::MAX, u64::MAX, u64::MAX, 1, 1];
    let code = Code::from_counts(&counts).unwrap();
    assert_eq!(code.payload_bits(&counts), Ok(least_cost(&counts, 5, 0)));
    assert!((code::entropy(&counts) - 3f64.log2()).abs() < 1e-9);
}

#[test]
fn no_symbol_and_one_symbol_are_no_errors() {
    assert_eq!(code::lengths(&[0, 0], 23), Ok(vec![0, 0]));
    assert_eq!(code::entropy(&[0, 0]), 0.0);
    for order in [Order::Richards, Order::Deflate] {
        let code = Code::with_order(&code::lengths(&[0, 9], 1).unwrap(), order).unwrap();
        assert_eq!(
            code.iter().map(|(symbol, word)| (symbol, word.to_string())).collect::<Vec<_>>(),
            [(1, "0".into())]
        );
    }
}

#[test]
fn wrong_lengths_each_have_their_error() {
    let error = |lengths: &[u8]| Code::from_lengths(lengths).unwrap_err();
    assert_eq!(error(&[1, 1, 1]), Error::OverSubscribed { numerator: 3, denominator: 2 });
    assert_eq!(error(&[2, 2, 3]), Error::Incomplete { numerator: 5, denominator: 8 });
    assert_eq!(error(&[0, 2]), Error::Incomplete { numerator: 1, denominator: 4 });
    assert_eq!(error(&[0, 0]), Error::Empty);
    assert_eq!(error(&[]), Error::AlphabetSize { size: 0 });
    assert_eq!(error(&[1, 24]), Error::LengthTooLarge { symbol: 1, length: 24 });
    assert_eq!(
        error(&vec![1; MAX_ALPHABET]),
        Error::OverSubscribed { numerator: 1 << 19, denominator: 1 }
    );
    assert_eq!(Code::allowing_incomplete(&[1, 1, 1]).unwrap_err(), error(&[1, 1, 1]));
    assert_eq!(code::lengths(&[1, 1], 24), Err(Error::LimitTooLarge { limit: 24 }));
}

#[test]
fn the_largest_alphabet_works_and_a_larger_one_is_refused() {
    let counts: Vec<u64> = (1..=MAX_ALPHABET as u64).map(|rank| u64::MAX / rank / rank).collect();
    let code = Code::from_counts(&counts).unwrap();
    assert_eq!((code.longest(), code.iter().count()), (23, MAX_ALPHABET));
    assert_eq!(
        code::count::<u32>(&[], MAX_ALPHABET + 1),
        Err(Error::AlphabetSize { size: MAX_ALPHABET + 1 })
    );
    assert_eq!(
        code::count(&[300u16], 300),
        Err(Error::OutsideAlphabet { symbol: 300, alphabet: 300 })
    );
}

#[test]
fn the_example_of_rfc_1951() {
    let code = Code::with_order(&[3, 3, 3, 3, 3, 2, 4, 4], Order::Deflate).unwrap();
    let words: Vec<_> = code.iter().map(|(_, word)| word.to_string()).collect();
    assert_eq!(words, ["010", "011", "100", "101", "110", "00", "1110", "1111"]);
}
