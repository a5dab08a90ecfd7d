//! The arithmetic coder, with any counts and radix. Any digits stand for a message, and a message comes
//! back from digits that are as few as can be.

#![no_main]

use nibhuff::arithmetic::{Error, Model, Numerals, Radix};
use nibhuff_fuzz::forge::Choices;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choices = &mut Choices::new(bytes);
    let radix = Radix::new(2 + choices.below(255) as u16).unwrap();
    let counts: Vec<u64> = (0..choices.size(300)).map(|_| count(choices)).collect();
    let model = Model::from_counts(&counts).unwrap();
    let occurring: Vec<u16> = (0..).zip(&counts).filter(|(_, n)| **n > 0).map(|(s, _)| s).collect();
    let length = choices.size(100) - 1;
    if occurring.is_empty() {
        return assert_eq!(model.decode::<u16>(&[], radix, length + 1), Err(Error::Empty));
    }

    if choices.one_in(2) {
        let digits: Vec<u8> =
            (0..choices.size(100)).map(|_| choices.below(radix.get().into()) as u8).collect();
        let message = model.decode(&digits, radix, length).unwrap();
        assert!(round_trip(&model, &message, radix).len() <= digits.len());
    } else {
        let message: Vec<u16> = (0..length).map(|_| choices.pick(&occurring)).collect();
        let digits = round_trip(&model, &message, radix);
        for numerals in [Numerals::BASE36, Numerals::BASE94] {
            match numerals.spell(&digits) {
                Ok(text) => assert_eq!(numerals.parse(&text).as_ref(), Ok(&digits)),
                Err(_) => assert!(radix.get() > numerals.radix().get()),
            }
        }
        round_trip_with_end(&model, message, choices.pick(&occurring), radix);
    }
});

/// Zero, tiny and huge counts side by side are what strains the coder's precision.
fn count(choices: &mut Choices) -> u64 {
    let power = 1 << choices.below(64);
    let any = u64::from(choices.byte());
    choices.pick(&[any, 0, 1, power, power - 1, u64::MAX - any])
}

fn round_trip(model: &Model, message: &[u16], radix: Radix) -> Vec<u8> {
    let digits = model.encode(message, radix).unwrap();
    assert_eq!(model.decode::<u16>(&digits, radix, message.len()).unwrap(), message);
    digits
}

fn round_trip_with_end(model: &Model, mut message: Vec<u16>, end: u16, radix: Radix) {
    message.retain(|&symbol| symbol != end);
    let digits = model.encode_with_end(&message, end, radix).unwrap();
    assert_eq!(model.decode_to_end(&digits, end, radix, message.len()).as_ref(), Ok(&message));
    if let Some(max_length) = message.len().checked_sub(1) {
        let capped = model.decode_to_end(&digits, end, radix, max_length);
        assert_eq!(capped, Err(Error::NoEnd { max_length }));
    }
}
