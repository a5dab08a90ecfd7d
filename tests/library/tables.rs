//! Any lengths survive the nibbles, and wrong nibbles are refused.

use nibhuff::code::MAX_ALPHABET;
use nibhuff::table::{Error, StepKind, Table};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::examples::nibbles;
use crate::seeded;

fn any_lengths() -> impl Strategy<Value = Vec<u8>> {
    let run = (prop_oneof![Just(0), 0..=23u8], prop_oneof![3 => 1..3usize, 1 => 1..400usize]);
    vec(run, 1..40)
        .prop_map(|runs| runs.into_iter().flat_map(|(length, run)| vec![length; run]).collect())
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_lengths_survive(lengths in any_lengths(), after: Vec<u8>) {
        let table = Table::from_lengths(&lengths)?;
        prop_assert_eq!(&Table::from_nibbles(table.nibbles(), None)?, &table);
        prop_assert_eq!(&Table::from_bytes(&[table.to_bytes(), after].concat(), lengths.len())?, &table);
        prop_assert_eq!(table.lengths(), lengths);
    }

    #[test]
    fn the_steps_account_for_every_nibble_and_symbol(lengths in any_lengths()) {
        let table = Table::from_lengths(&lengths)?;
        let (mut told, mut used, mut m) = (Vec::new(), Vec::new(), 23);
        for step in table.steps() {
            prop_assert_eq!(step.symbols.start, told.len());
            if let StepKind::Delta(delta) = step.kind {
                m = (m + 22 + delta) % 23 + 1;
            }
            prop_assert_eq!(step.length, if step.kind == StepKind::Zeros { 0 } else { m as u8 });
            told.resize(step.symbols.end, step.length);
            used.extend_from_slice(step.nibbles);
        }
        prop_assert_eq!((told, &used[..]), (lengths, table.nibbles()));
    }

    #[test]
    fn nibbles_that_are_read_have_no_other_spelling_but_for_m_f(nibbles in vec(0..16u8, 1..30)) {
        if let Ok(table) = Table::from_nibbles(&nibbles, None) {
            let respelt = table.steps().flat_map(|step| if step.nibbles == [4, 15] { &[0] } else { step.nibbles });
            prop_assert_eq!(respelt.copied().collect::<Vec<_>>(), Table::from_lengths(table.lengths())?.nibbles().to_vec());
        }
    }
}

#[test]
fn fifty_z4_nibbles_are_refused_at_the_digit_that_passes_the_end() {
    assert_eq!(
        Table::from_bytes(&[0xFF; 25], 256),
        Err(Error::RunPastEnd { index: 3, end: 340, alphabet: 256 })
    );
    assert!(matches!(
        Table::from_nibbles(&[15; 50], None),
        Err(Error::RunPastEnd { index: 9, .. })
    ));
}

#[test]
fn wrong_tables_each_have_their_error() {
    let error = |hex, alphabet| Table::from_nibbles(&nibbles(hex), alphabet).unwrap_err();
    assert_eq!(error("58", Some(3)), Error::CutShort { index: 2, symbols: 2, alphabet: 3 });
    assert_eq!(error("54", None), Error::MissingOperand { index: 2 });
    assert_eq!(error("585", Some(2)), Error::LeftOver { index: 2, extra: 1, alphabet: 2 });
    assert_eq!(error("", None), Error::AlphabetSize { size: 0 });
    assert_eq!(error("5", Some(MAX_ALPHABET + 1)), Error::AlphabetSize { size: MAX_ALPHABET + 1 });
    assert_eq!(Table::from_nibbles(&[5, 16], None), Err(Error::NotANibble { index: 1, value: 16 }));
    assert_eq!(Table::from_bytes(&[0x51], 1), Err(Error::Padding { index: 1, value: 1 }));
    assert_eq!(Table::from_lengths(&[1, 24]), Err(Error::LengthTooLarge { symbol: 1, length: 24 }));
}

#[test]
fn the_largest_alphabet_is_one_run() {
    let table = Table::from_lengths(&vec![23; MAX_ALPHABET]).unwrap();
    assert_eq!((table.nibbles().len(), table.steps().count()), (10, 1));
    assert!(Table::from_bytes(&table.to_bytes(), MAX_ALPHABET).unwrap() == table);
}
