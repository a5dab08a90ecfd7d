//! Symbols, how often each occurs, and the entropy of that.

use alloc::{vec, vec::Vec};

use super::{Error, check_alphabet};

/// A type that symbols can have: `u8`, `u16` or `u32`.
pub trait Symbol: Copy + Default + Into<u32> + TryFrom<u32> + sealed::Sealed {}

mod sealed {
    pub trait Sealed {}
    impl Sealed for u8 {}
    impl Sealed for u16 {}
    impl Sealed for u32 {}
}

impl Symbol for u8 {}
impl Symbol for u16 {}
impl Symbol for u32 {}

/// A decoded symbol in the type that the caller asked for.
#[inline]
pub(super) fn narrow<S: Symbol>(symbol: u32) -> Result<S, Error> {
    S::try_from(symbol)
        .map_err(|_| Error::SymbolTooWide { symbol, bits: 8 * size_of::<S>() as u32 })
}

/// Counts how often each symbol of an alphabet of `alphabet` symbols occurs.
///
/// # Errors
///
/// If the alphabet's size is out of range, or a symbol lies outside it.
pub fn count<S: Symbol>(symbols: &[S], alphabet: usize) -> Result<Vec<u64>, Error> {
    check_alphabet(alphabet)?;
    let mut counts = vec![0; alphabet];
    for &symbol in symbols {
        let symbol = symbol.into();
        match counts.get_mut(symbol as usize) {
            Some(count) => *count += 1,
            None => return Err(Error::OutsideAlphabet { symbol, alphabet }),
        }
    }
    Ok(counts)
}

/// The entropy in bits a symbol: the mean length that no code can beat. It is 0 without symbols.
///
/// ```
/// assert_eq!(nibhuff::code::entropy(&[2, 1, 0, 1]), 1.5);
/// ```
pub fn entropy(counts: &[u64]) -> f64 {
    let total = total(counts) as f64;
    let present = counts.iter().filter(|&&count| count > 0);
    present.fold(0.0, |sum, &count| sum + count as f64 / total * libm::log2(total / count as f64))
}

pub(super) fn total(counts: &[u64]) -> u128 {
    counts.iter().map(|&count| u128::from(count)).sum()
}
