//! Tuned lengths are complete, within their limit, and never worse than plain ones.

use nibhuff::code::{self, Code};
use nibhuff::table::{Table, tuned_lengths};
use proptest::prelude::*;

use crate::codes::any_counts;
use crate::{data, seeded};

/// Fails unless the code is complete and every symbol that occurs has a codeword.
fn total_bits(counts: &[u64], lengths: &[u8]) -> u128 {
    let table = Table::from_lengths(lengths).unwrap();
    4 * table.nibbles().len() as u128
        + Code::from_lengths(lengths).unwrap().payload_bits(counts).unwrap()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn tuning_never_loses(counts in prop_oneof![any_counts(200), proptest::collection::vec(0..4u64, 30..200)], limit in 8..=23u8) {
        let tuned = tuned_lengths(&counts, limit)?;
        prop_assert!(total_bits(&counts, &tuned) <= total_bits(&counts, &code::lengths(&counts, limit)?));
        prop_assert!(tuned.iter().all(|&length| length <= limit));
    }
}

/// The least bits of any complete code that starts with `lengths`, by trying all with lengths up to 5.
fn least_bits(counts: &[u64], lengths: &mut Vec<u8>, free: u32) -> Option<u128> {
    let Some(&count) = counts.get(lengths.len()) else {
        return (free == 0).then(|| total_bits(counts, lengths));
    };
    let choices = (u8::from(count > 0)..=5).filter_map(|length| {
        let free = free.checked_sub(if length == 0 { 0 } else { 32 >> length })?;
        lengths.push(length);
        let bits = least_bits(counts, lengths, free);
        lengths.pop();
        bits
    });
    choices.min()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_tiny_alphabet_gets_the_best_lengths_there_are(
        counts in proptest::collection::vec(prop_oneof![0..2u64, 1..8u64, 1..60u64], 7),
    ) {
        prop_assume!(counts.iter().filter(|&&count| count > 0).count() >= 2);
        let tuned = total_bits(&counts, &tuned_lengths(&counts, 5)?);
        prop_assert_eq!(Some(tuned), least_bits(&counts, &mut Vec::new(), 32));
    }
}

#[test]
fn an_absent_symbol_gets_a_code_where_that_joins_two_runs() {
    let mut counts = [1; 32];
    counts[13] = 0;
    assert_eq!(tuned_lengths(&counts, 23).unwrap(), [5; 32]);
}

#[test]
fn tuning_saves_a_tenth_of_a_small_table() {
    let counts = code::count(&data::skewed(500, b' ', 90), 256).unwrap();
    let plain = code::lengths(&counts, 23).unwrap();
    let saved =
        total_bits(&counts, &plain) - total_bits(&counts, &tuned_lengths(&counts, 23).unwrap());
    assert!(
        10 * saved >= 8 * Table::from_lengths(&plain).unwrap().byte_len() as u128,
        "{saved} bits"
    );
}

#[test]
fn a_large_alphabet_is_tuned_too() {
    let mut random = data::Random(5);
    let counts: Vec<u64> = (0..20_000).map(|_| random.below(4) as u64).collect();
    let plain = total_bits(&counts, &code::lengths(&counts, 23).unwrap());
    assert!(total_bits(&counts, &tuned_lengths(&counts, 23).unwrap()) < plain);
}

#[test]
fn fewer_than_two_symbols_are_left_alone() {
    assert_eq!(tuned_lengths(&[0, 0], 23), Ok(vec![0, 0]));
    assert_eq!(tuned_lengths(&[0, 5, 0], 23), Ok(vec![0, 1, 0]));
}
