//! A canonical code over numbered symbols. The Python class knows what the numbers stand for, and passes
//! that to each call.

use nibhuff::code;
use nibhuff::table::Table;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::buffer::Buffer;
use crate::errors::value_error;
use crate::gil::detach_if_long;
use crate::integers::{Format, Numbering};
use crate::natural::{Integer, natural};

#[pyclass(frozen, module = "nibhuff._native")]
pub struct Code {
    code: code::Code,
    table: Table,
}

#[pymethods]
impl Code {
    #[staticmethod]
    fn from_counts(py: Python<'_>, counts: Vec<u64>, max_length: u8) -> PyResult<Self> {
        let lengths = py.detach(|| code::lengths(&counts, max_length));
        Self::from_lengths(lengths.map_err(value_error)?)
    }

    #[staticmethod]
    fn from_lengths(lengths: Vec<u8>) -> PyResult<Self> {
        Self::of(Table::from_lengths(&lengths))
    }

    #[staticmethod]
    fn from_table(table: Buffer, alphabet: Option<Integer>) -> PyResult<Self> {
        if let Some(alphabet) = alphabet {
            return Self::of(Table::from_bytes(table.bytes(), natural("alphabet", alphabet)?));
        }
        // A last nibble of 0 may be padding. Read as a step, it would add a codeword to a code that has
        // no room for one, so only one of the two readings can succeed.
        let nibbles: Vec<_> =
            table.bytes().iter().flat_map(|byte| [byte >> 4, byte & 15]).collect();
        let read = |nibbles| Self::of(Table::from_nibbles(nibbles, None));
        read(&nibbles).or_else(|error| nibbles.strip_suffix(&[0]).map_or(Err(error), read))
    }

    #[getter]
    fn lengths(&self) -> &[u8] {
        self.code.lengths()
    }

    #[getter]
    fn table(&self) -> Vec<u8> {
        self.table.to_bytes()
    }

    #[getter]
    fn codewords(&self) -> Vec<(u32, String)> {
        self.code.iter().map(|(symbol, word)| (symbol, word.to_string())).collect()
    }

    fn encode_numbers(&self, py: Python<'_>, symbols: Vec<u32>) -> PyResult<Vec<u8>> {
        detach_if_long(py, symbols.len(), || self.code.encode(&symbols)).map_err(value_error)
    }

    /// `numbering` is of code points.
    fn encode_text(&self, py: Python<'_>, text: &str, numbering: &Numbering) -> PyResult<Vec<u8>> {
        detach_if_long(py, text.len(), || {
            self.code.encode(&numbering.symbols_of_text(text)?).map_err(value_error)
        })
    }

    fn encode_integers(
        &self,
        py: Python<'_>,
        array: Buffer,
        format: Format,
        numbering: &Numbering,
    ) -> PyResult<Vec<u8>> {
        let array = array.bytes();
        detach_if_long(py, array.len() / format.size, || {
            self.code.encode(&numbering.symbols(array, format)?).map_err(value_error)
        })
    }

    /// `alphabet` has the object of each number.
    fn decode_objects<'py>(
        &self,
        packed: Buffer,
        count: Integer,
        alphabet: &Bound<'py, PyTuple>,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, packed, count) = (alphabet.py(), packed.bytes(), natural("count", count)?);
        let symbols = detach_if_long(py, count, || self.code.decode::<u32>(packed, count))
            .map_err(value_error)?;
        let object = |symbol| {
            alphabet.get_borrowed_item(symbol as usize).expect("the alphabet is that of the code")
        };
        PyList::new(py, symbols.into_iter().map(object))
    }

    /// Returns how many bytes of `packed` it used.
    fn decode_integers(
        &self,
        py: Python<'_>,
        packed: Buffer,
        mut out: Buffer,
        format: Format,
        numbering: &Numbering,
    ) -> PyResult<usize> {
        let packed = packed.bytes();
        let out = out.bytes_mut(packed)?;
        let count = out.len() / format.size;
        detach_if_long(py, count, || {
            let mut symbols = vec![0; count];
            let used = self.code.decode_into(packed, &mut symbols).map_err(value_error)?;
            numbering.store(&symbols, out, format).map(|()| used)
        })
    }
}

impl Code {
    fn of(table: Result<Table, nibhuff::table::Error>) -> PyResult<Self> {
        let table = table.map_err(value_error)?;
        Ok(Self { code: code::Code::from_lengths(table.lengths()).map_err(value_error)?, table })
    }
}
