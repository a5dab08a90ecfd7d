//! Arrays of integers to the numbers of their symbols, and back, with no Python object for each.

use pyo3::prelude::*;

use crate::errors::value_error;

/// How an array stores an integer.
#[derive(Clone, Copy, FromPyObject)]
pub struct Format {
    /// In bytes: 1, 2, 4 or 8.
    pub size: usize,
    is_signed: bool,
    is_big_endian: bool,
}

impl Format {
    fn read<const SIZE: usize>(self, bytes: &[u8; SIZE]) -> i128 {
        let mut padded = [0; 8];
        padded[..SIZE].copy_from_slice(bytes);
        // With the integer at the top of a word, the shift down extends its sign.
        let spare = 64 - 8 * SIZE;
        let word = u64::from_le_bytes(padded);
        let top = if self.is_big_endian { word.swap_bytes() } else { word << spare };
        if self.is_signed { (top as i64 >> spare).into() } else { (top >> spare).into() }
    }

    /// The bytes of `value`, if it fits.
    fn write<const SIZE: usize>(self, value: i128) -> Option<[u8; SIZE]> {
        let mut bytes = *value.to_le_bytes().first_chunk()?;
        if self.is_big_endian {
            bytes.reverse();
        }
        (self.read(&bytes) == value).then_some(bytes)
    }
}

/// The widest span of values that gets a table with an entry for each. Others are searched.
const WIDEST_TABLE: usize = 1 << 20;

/// Stands in the table for a value that has no code.
const ABSENT: u32 = u32::MAX;

/// An alphabet of integers: symbol `n` of a code stands for `values[n]`.
#[pyclass(frozen, module = "nibhuff._native")]
pub struct Numbering {
    /// In rising order.
    values: Vec<i128>,
    has_code: Vec<bool>,
    least: i128,
    /// The symbol of `least + n`, at `n`.
    table: Vec<u32>,
}

#[pymethods]
impl Numbering {
    #[new]
    fn new(values: Vec<i128>, lengths: Vec<u8>) -> Self {
        let has_code: Vec<_> = lengths.iter().map(|&length| length > 0).collect();
        let least = values.first().copied().unwrap_or(0);
        let mut table = Vec::new();
        for ((&value, &has_code), symbol) in values.iter().zip(&has_code).zip(0..) {
            if has_code && value.abs_diff(least) < WIDEST_TABLE as u128 {
                table.resize(value.abs_diff(least) as usize, ABSENT);
                table.push(symbol);
            }
        }
        Self { values, has_code, least, table }
    }
}

impl Numbering {
    /// The symbols of the integers in `array`.
    pub fn symbols(&self, array: &[u8], format: Format) -> PyResult<Vec<u32>> {
        match format.size {
            1 => self.symbols_of(array.as_chunks::<1>().0, format),
            2 => self.symbols_of(array.as_chunks::<2>().0, format),
            4 => self.symbols_of(array.as_chunks::<4>().0, format),
            _ => self.symbols_of(array.as_chunks::<8>().0, format),
        }
    }

    /// The symbols of the code points in `text`.
    pub fn symbols_of_text(&self, text: &str) -> PyResult<Vec<u32>> {
        let mut symbols = Vec::with_capacity(text.len());
        for character in text.chars() {
            symbols.push(self.symbol(u32::from(character).into())?);
        }
        Ok(symbols)
    }

    /// Fills `array` with the integers of `symbols`.
    pub fn store(&self, symbols: &[u32], array: &mut [u8], format: Format) -> PyResult<()> {
        match format.size {
            1 => self.store_in(symbols, array.as_chunks_mut::<1>().0, format),
            2 => self.store_in(symbols, array.as_chunks_mut::<2>().0, format),
            4 => self.store_in(symbols, array.as_chunks_mut::<4>().0, format),
            _ => self.store_in(symbols, array.as_chunks_mut::<8>().0, format),
        }
    }

    fn symbols_of<const SIZE: usize>(
        &self,
        array: &[[u8; SIZE]],
        format: Format,
    ) -> PyResult<Vec<u32>> {
        let mut symbols = vec![0; array.len()];
        for (symbol, bytes) in symbols.iter_mut().zip(array) {
            *symbol = self.symbol(format.read(bytes))?;
        }
        Ok(symbols)
    }

    #[inline(always)]
    fn symbol(&self, value: i128) -> PyResult<u32> {
        let place = usize::try_from(value.wrapping_sub(self.least)).ok();
        match place.and_then(|place| self.table.get(place)) {
            Some(&symbol) if symbol != ABSENT => Ok(symbol),
            _ => self.search(value),
        }
    }

    #[cold]
    fn search(&self, value: i128) -> PyResult<u32> {
        match self.values.binary_search(&value) {
            Ok(symbol) if self.has_code[symbol] => Ok(symbol as u32),
            _ => Err(value_error(format!("symbol {value} has no code"))),
        }
    }

    fn store_in<const SIZE: usize>(
        &self,
        symbols: &[u32],
        array: &mut [[u8; SIZE]],
        format: Format,
    ) -> PyResult<()> {
        for (&symbol, bytes) in symbols.iter().zip(array) {
            let value = self.values[symbol as usize];
            let too_wide = || value_error(format!("symbol {value} does not fit the output's type"));
            *bytes = format.write(value).ok_or_else(too_wide)?;
        }
        Ok(())
    }
}
