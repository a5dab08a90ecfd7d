//! The arithmetic coder: round trips in every radix, carries, endings, and counts at their extremes.

use nibhuff::arithmetic::{Error, Model, Numerals, Radix};
use nibhuff::code::{self, MAX_ALPHABET};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

const VOWELS: [u64; 5] = [12, 42, 9, 30, 7];
const IOU: [u8; 3] = [2, 3, 4];

fn every_radix() -> impl Iterator<Item = Radix> {
    (2..=256).map(|radix| Radix::new(radix).unwrap())
}

fn model(counts: &[u64]) -> Model {
    Model::from_counts(counts).unwrap()
}

/// Counts of every magnitude, zeros among them. The first is never zero.
fn counts() -> impl Strategy<Value = Vec<u64>> {
    let count = prop_oneof![Just(0), Just(u64::MAX), 1..50u64, any::<u64>()];
    (1..=u64::MAX, vec(count, 0..20)).prop_map(|(first, rest)| [vec![first], rest].concat())
}

fn message(counts: &[u64], picks: &[Index]) -> Vec<u16> {
    let present: Vec<_> = (0..).zip(counts).filter(|&(_, &count)| count > 0).collect();
    picks.iter().map(|pick| pick.get(&present).0).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn messages_round_trip_near_their_information(
        counts in counts(),
        picks in vec(any::<Index>(), 0..60),
    ) {
        let (model, message) = (model(&counts), message(&counts, &picks));
        let total = model.total() as f64;
        let cost = |&symbol: &u16| (total / counts[usize::from(symbol)] as f64).log2();
        let information: f64 = message.iter().map(cost).sum();
        for radix in every_radix() {
            let digits = model.encode(&message, radix)?;
            prop_assert_eq!(&model.decode::<u16>(&digits, radix, message.len())?, &message);
            let enough = (information + 1e-6) / f64::from(radix.get()).log2();
            prop_assert!(digits.len() as f64 <= enough.ceil());
        }
    }

    #[test]
    fn an_end_symbol_ends_the_message(
        mut counts in counts(),
        picks in vec(any::<Index>(), 0..40),
        end_count in 1..100u64,
    ) {
        let (message, end) = (message(&counts, &picks), counts.len() as u16);
        counts.push(end_count);
        let model = model(&counts);
        for radix in every_radix() {
            let digits = model.encode_with_end(&message, end, radix)?;
            prop_assert_eq!(&model.decode_to_end(&digits, end, radix, message.len())?, &message);
        }
    }

    /// The message that a short fraction decodes to keeps that fraction inside its interval. The low
    /// end then reads `d, top, top, top, ...`, and the ending must carry through all of it.
    #[test]
    fn a_carry_runs_through_a_long_chain(counts in vec(1..50u64, 2..8), digit in any::<Index>()) {
        let model = model(&counts);
        for radix in every_radix() {
            let fraction = [1 + digit.index(usize::from(radix.get()) - 1) as u8];
            let message: Vec<u8> = model.decode(&fraction, radix, 400)?;
            let digits = model.encode(&message, radix)?;
            prop_assert!(digits.len() <= 1);
            prop_assert_eq!(model.decode::<u8>(&digits, radix, 400)?, message);
        }
    }

    #[test]
    fn any_digits_decode_and_none_are_shorter_than_ours(
        counts in counts(),
        bytes in vec(prop_oneof![Just(0), Just(255), any::<u8>()], 0..40),
        length in 0..80usize,
    ) {
        let model = model(&counts);
        for radix in every_radix() {
            let scale = |&byte: &u8| (u16::from(byte) * radix.get() / 256) as u8;
            let digits: Vec<_> = bytes.iter().map(scale).collect();
            let message: Vec<u32> = model.decode(&digits, radix, length)?;
            let ours = model.encode(&message, radix)?;
            prop_assert!(ours.len() <= digits.len());
            prop_assert_eq!(model.decode::<u32>(&ours, radix, length)?, message);
        }
    }
}

#[test]
fn a_chain_in_mid_message_is_carried_through_or_left_standing() {
    let model = model(&VOWELS);
    for radix in every_radix() {
        let top = (radix.get() - 1) as u8;
        let just_above = [vec![1], vec![0; 300], vec![1]].concat();
        let just_below = [vec![0], vec![top; 301]].concat();
        for digits in [just_above, just_below] {
            let message: Vec<u8> = model.decode(&digits, radix, 2000).unwrap();
            assert_eq!(model.encode(&message, radix).unwrap(), digits, "{radix:?}");
        }
    }
}

#[test]
fn iou_takes_nine_bits_and_no_eight_would_do() {
    let model = model(&VOWELS);
    // 193/512 lies in [0.37630, 0.37819).
    assert_eq!(model.encode(&IOU, Radix::BITS).unwrap(), [0, 1, 1, 0, 0, 0, 0, 0, 1]);
    for byte in 0..=255u8 {
        let bits: Vec<_> = (0..8).map(|bit| byte >> bit & 1).collect();
        assert_ne!(model.decode::<u8>(&bits, Radix::BITS, 3).unwrap(), IOU);
    }
}

#[test]
fn a_count_of_one_keeps_its_share_beside_the_largest_total() {
    let mut counts = vec![u64::MAX; MAX_ALPHABET];
    let message = [0, 77, MAX_ALPHABET as u32 - 1, 5, 77, 0];
    for rare in [0, 77, MAX_ALPHABET - 1] {
        counts[rare] = 1;
    }
    let model = model(&counts);
    for radix in every_radix() {
        let digits = model.encode(&message, radix).unwrap();
        assert_eq!(model.decode::<u32>(&digits, radix, message.len()).unwrap(), message);
    }
}

#[test]
fn an_empty_message_and_a_lone_symbol_take_no_digits() {
    for message in [&b""[..], b"aaaaaaaa"] {
        let model = model(&code::count(message, 256).unwrap());
        assert_eq!(model.encode(message, Radix::BYTES).unwrap(), b"");
        assert_eq!(model.decode::<u8>(&[], Radix::BYTES, message.len()).unwrap(), message);
    }
}

#[test]
fn numerals_spell_every_digit_and_read_it_back() {
    let printable: String = ('!'..='~').collect();
    let alphanumeric: String = ('0'..='9').chain('A'..='Z').collect();
    for (numerals, text) in [(Numerals::BASE94, printable), (Numerals::BASE36, alphanumeric)] {
        let digits: Vec<_> = (0..numerals.radix().get() as u8).collect();
        assert_eq!(numerals.spell(&digits).unwrap(), text);
        assert_eq!(numerals.parse(&text).unwrap(), digits);
    }
    assert_eq!(Numerals::BASE36.parse("Aé"), Err(Error::Numeral { index: 1, character: 'é' }));
    assert_eq!(Numerals::BASE36.spell(&[36]), Err(Error::Digit { index: 0, digit: 36, radix: 36 }));
}

#[test]
fn each_misuse_has_its_error() {
    let (gap, bits) = (model(&[1, 0, 1]), Radix::BITS);
    assert_eq!(Model::from_counts(&[]), Err(Error::AlphabetSize { size: 0 }));
    for radix in [0, 1, 257] {
        assert_eq!(Radix::new(radix), Err(Error::Radix { radix }));
    }
    for symbol in [1, 3, u32::MAX] {
        assert_eq!(gap.encode(&[symbol], bits), Err(Error::AbsentSymbol { symbol }));
        assert_eq!(gap.decode_to_end(&[], symbol, bits, 9), Err(Error::AbsentSymbol { symbol }));
    }
    assert_eq!(gap.encode_with_end(&[0u8, 2], 2, bits), Err(Error::EarlyEnd { index: 1 }));
    assert_eq!(gap.decode_to_end(&[], 0u8, bits, 1000), Err(Error::NoEnd { max_length: 1000 }));
    assert_eq!(
        gap.decode::<u8>(&[1, 2], bits, 1),
        Err(Error::Digit { index: 1, digit: 2, radix: 2 })
    );
    assert_eq!(model(&[0]).decode::<u8>(&[], bits, 1), Err(Error::Empty));
    let too_wide = Error::SymbolTooWide { symbol: 299, bits: 8 };
    assert_eq!(model(&[1; 300]).decode::<u8>(&[], bits, 1), Err(too_wide));
}
