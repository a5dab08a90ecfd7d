//! How many values a digit has, and characters to write digits with.

use alloc::{string::String, vec::Vec};

use super::Error;

/// The number of values that a digit has: 2 to 256.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Radix(u16);

impl Radix {
    /// A digit is a bit.
    pub const BITS: Self = Self(2);

    /// A digit is a byte.
    pub const BYTES: Self = Self(256);

    /// The radix with this many values.
    ///
    /// # Errors
    ///
    /// If `radix` is not 2 to 256.
    pub const fn new(radix: u16) -> Result<Self, Error> {
        match radix {
            2..=256 => Ok(Self(radix)),
            _ => Err(Error::Radix { radix }),
        }
    }

    /// The number of values.
    pub const fn get(self) -> u16 {
        self.0
    }

    pub(super) fn check(self, digits: &[u8]) -> Result<(), Error> {
        match digits.iter().position(|&digit| u16::from(digit) >= self.0) {
            Some(index) => Err(Error::Digit { index, digit: digits[index], radix: self.0 }),
            None => Ok(()),
        }
    }
}

/// A character for each digit of a radix, for messages that travel as text.
///
/// ```
/// use nibhuff::arithmetic::Numerals;
///
/// assert_eq!(Numerals::BASE94.spell(&[0, 32, 93])?, "!A~");
/// assert_eq!(Numerals::BASE36.parse("9Az")?, [9, 10, 35]);
/// # Ok::<(), nibhuff::arithmetic::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Numerals(&'static [u8]);

impl Numerals {
    /// `0` to `9`, then `A` to `Z`. Lower case is read as upper case.
    pub const BASE36: Self = Self(b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ");

    /// Printable ASCII without the space: `!` to `~`.
    pub const BASE94: Self = Self(
        b"!\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ\
          [\\]^_`abcdefghijklmnopqrstuvwxyz{|}~",
    );

    /// The number of characters. They serve any smaller radix too.
    pub const fn radix(self) -> Radix {
        Radix(self.0.len() as u16)
    }

    /// The characters for `digits`.
    ///
    /// # Errors
    ///
    /// If a digit is not below [`Numerals::radix`].
    pub fn spell(self, digits: &[u8]) -> Result<String, Error> {
        self.radix().check(digits)?;
        Ok(digits.iter().map(|&digit| char::from(self.0[usize::from(digit)])).collect())
    }

    /// The digits that `text` spells.
    ///
    /// # Errors
    ///
    /// If a character is none of the numerals.
    pub fn parse(self, text: &str) -> Result<Vec<u8>, Error> {
        // The numerals are in ASCII order.
        let find = |character: char| self.0.binary_search(&u8::try_from(character).ok()?).ok();
        let digits = text.chars().enumerate().map(|(index, character)| {
            let digit = find(character).or_else(|| find(character.to_ascii_uppercase()));
            digit.map(|digit| digit as u8).ok_or(Error::Numeral { index, character })
        });
        digits.collect()
    }
}
