//! One symbol at a time on a `bitstream-io` writer or reader, so that codes can mix with raw bits.

use bitstream_io::{BitRead, BitWrite};
use no_std_io2::io::ErrorKind;

use super::counts::narrow;
use super::{BitIoError, Code, Error, Symbol};

impl Code {
    /// Writes the codeword of `symbol`, first bit first, whatever the writer's endianness.
    ///
    /// Where no other bits lie between the codewords, [`Code::encode`] is several times as fast.
    ///
    /// ```
    /// use nibhuff::bitstream_io::{BigEndian, BitRead, BitReader, BitWrite, BitWriter};
    /// use nibhuff::code::Code;
    ///
    /// let code = Code::from_lengths(&[1, 2, 2])?;
    /// let mut writer = BitWriter::endian(Vec::new(), BigEndian);
    /// code.write_symbol(&mut writer, 1u8)?;
    /// writer.write::<6, u8>(33)?;
    /// let bytes = writer.into_writer();
    /// assert_eq!(bytes, [0b01_100001]);
    ///
    /// let mut reader = BitReader::endian(&bytes[..], BigEndian);
    /// assert_eq!(code.read_symbol::<u8>(&mut reader)?, 1);
    /// assert_eq!(reader.read::<6, u8>()?, 33);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the symbol has no code, in which case nothing is written, or if the writer fails.
    pub fn write_symbol(
        &self,
        writer: &mut (impl BitWrite + ?Sized),
        symbol: impl Symbol,
    ) -> Result<(), BitIoError<Error>> {
        let word = self.codeword(symbol).ok_or(Error::NoCodeword { symbol: symbol.into() })?;
        // Bit by bit, because a little-endian writer would turn a whole number around.
        (0..word.length())
            .rev()
            .try_for_each(|bit| writer.write_bit(word.bits() >> bit & 1 == 1))
            .map_err(BitIoError::Io)
    }

    /// Reads one codeword, and no bit beyond it.
    ///
    /// Where no other bits lie between the codewords, [`Code::decode`] is several times as fast.
    ///
    /// # Errors
    ///
    /// If the input ends before a codeword does, the bits match no codeword, the symbol does not fit
    /// `S`, or the reader fails.
    pub fn read_symbol<S: Symbol>(
        &self,
        reader: &mut (impl BitRead + ?Sized),
    ) -> Result<S, BitIoError<Error>> {
        let mut bits = 0;
        for length in 1..=self.longest() {
            let bit = reader.read_bit().map_err(|error| match error.kind() {
                ErrorKind::UnexpectedEof => Error::EndOfInput.into(),
                _ => BitIoError::Io(error),
            })?;
            bits = bits << 1 | u32::from(bit);
            if let Some(rank) = self.layout.rank(bits, length) {
                return Ok(narrow(self.by_rank[rank])?);
            }
        }
        Err(Error::UnusedCodeword.into())
    }
}
