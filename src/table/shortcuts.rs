//! A [`Code`] to the bytes of its table and back, for those who need nothing in between.

use alloc::vec::Vec;

use super::{Error, Table};
use crate::code::{self, Code, Order};

impl Code {
    /// Reads the table at the start of `bytes`. Returns its code, in Richards's order, and the table's
    /// size in bytes. Other data may follow.
    ///
    /// ```
    /// use nibhuff::code::Code;
    ///
    /// let code = Code::from_counts(&[45, 13, 12, 16, 9, 5])?;
    /// let table = code.to_table_bytes()?;
    /// assert_eq!(table, [0x56, 0x95, 0x80]);
    /// assert_eq!(Code::from_table_bytes(&table, 6)?, (code, 3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Table::from_bytes`] and [`Code::from_lengths`].
    pub fn from_table_bytes(bytes: &[u8], alphabet: usize) -> Result<(Self, usize), Error> {
        let table = Table::from_bytes(bytes, alphabet)?;
        Ok((Self::from_lengths(table.lengths())?, table.byte_len()))
    }

    /// The table of this code, padded to a whole byte, as [`Code::from_table_bytes`] reads it.
    ///
    /// # Errors
    ///
    /// If the code is not in Richards's order, since the reader would get other codewords. A format
    /// that knows its order can send the lengths with [`Table::from_lengths`].
    pub fn to_table_bytes(&self) -> Result<Vec<u8>, Error> {
        match self.order() {
            Order::Richards => Ok(Table::from_lengths(self.lengths())?.to_bytes()),
            found => Err(code::Error::WrongOrder { needed: Order::Richards, found }.into()),
        }
    }
}
