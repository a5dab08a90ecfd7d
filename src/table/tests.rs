//! The quick reader and writer of a block's table against the plain ones, on every kernel.

use std::vec;
use std::vec::Vec;

use proptest::collection::vec as vec_of;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Table, read_byte_code, write_padded};
use crate::Kernel;
use crate::code::{ByteLengths, Order, PerLength, RankedBytes, Ranking};

/// Reads `bytes` on every kernel, into a `code` that earlier reads have used, and compares with the plain way.
fn check_reading(bytes: &[u8], code: &mut RankedBytes) {
    let plain = Table::from_bytes(bytes, 256);
    for kernel in Kernel::available() {
        let read = read_byte_code(kernel, bytes, code);
        let Ok(table) = &plain else {
            assert_eq!(read.err(), plain.clone().err(), "{kernel:?}");
            continue;
        };
        let (mut count, mut by_rank) = (PerLength::default(), Vec::new());
        for length in (1..=23).rev() {
            for byte in (0..=255).rev().filter(|&byte| table.lengths()[usize::from(byte)] == length)
            {
                count[usize::from(length)] += 1;
                by_rank.push(byte);
            }
        }
        assert_eq!(read, Ok((table.byte_len(), Ranking::check_complete(&count))), "{kernel:?}");
        assert_eq!(code.ranking, Ranking::new(count, Order::Richards), "{kernel:?}");
        assert_eq!(code.starting_at(0)[..by_rank.len()], by_rank, "{kernel:?}");
    }
}

/// Runs of one length, up to `longest_run` long. Steps of 8 make rows of the nibble 4.
fn some_lengths() -> impl Strategy<Value = ByteLengths> {
    let length = prop_oneof![Just(0), 0..=23u8, 7..10u8, prop::sample::select(vec![1, 9, 17])];
    let runs = vec_of((length, 0..256usize, 0..4usize), 256);
    (runs, prop::sample::select(vec![1, 3, 30, 256])).prop_map(|(runs, longest_run)| {
        let runs = runs.into_iter().flat_map(|(length, run, die)| {
            vec![length; if die == 0 { 1 + run % longest_run } else { 1 }]
        });
        runs.take(256).collect::<Vec<_>>().try_into().unwrap()
    })
}

#[test]
fn one_byte_repeated_is_read_as_the_plain_way_does() {
    let mut code = RankedBytes::BLANK;
    for byte in 0..=255 {
        for size in [0, 1, 31, 32, 33, 128, 256, 300] {
            check_reading(&vec![byte; size], &mut code);
        }
    }
}

#[test]
fn a_run_may_cross_from_one_group_of_nibbles_to_the_next() {
    let mut code = RankedBytes::BLANK;
    for deltas in 55..70 {
        for length in [0, 5] {
            let lengths: ByteLengths =
                core::array::from_fn(
                    |byte| if byte < deltas { 1 + byte as u8 % 2 } else { length },
                );
            check_reading(&Table::from_lengths(&lengths).unwrap().to_bytes(), &mut code);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn tables_are_written_and_read_as_the_plain_way_does(lengths in some_lengths(), after: Vec<u8>, at: usize, junk: u8) {
        let table = Table::from_lengths(&lengths)?.to_bytes();
        let mut written = vec![0xA5; table.len()];
        prop_assert_eq!(write_padded(&lengths, &mut written[1..]), None);
        prop_assert_eq!(write_padded(&lengths, &mut written), Some(table.len()));
        prop_assert_eq!(&written, &table);

        let (mut code, at) = (RankedBytes::BLANK, at % table.len());
        let mut damaged = [&table[..], &after].concat();
        check_reading(&damaged, &mut code);
        damaged[at] = junk;
        check_reading(&damaged, &mut code);
        check_reading(&table[..at], &mut code);
        check_reading(&table, &mut code);
    }
}
