//! One symbol at a time on a `bitstream-io` writer or reader, so that codes can mix with raw bits.

use bitstream_io::{BitRead, BitWrite};
use no_std_io2::io;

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
    #[inline]
    pub fn write_symbol(
        &self,
        writer: &mut (impl BitWrite + ?Sized),
        symbol: impl Symbol,
    ) -> Result<(), BitIoError<Error>> {
        let word = self.codeword(symbol).ok_or(Error::NoCodeword { symbol: symbol.into() })?;
        // Bit by bit, since a writer does not say which end of a number it would send first.
        let mut bits = (0..word.length()).rev().map(|place| word.bits() >> place & 1 == 1);
        bits.try_for_each(|bit| writer.write_bit(bit)).map_err(BitIoError::Io)
    }

    /// Reads one codeword, and no bit beyond it.
    ///
    /// Where no other bits lie between the codewords, [`Code::decode`] is several times as fast.
    ///
    /// # Errors
    ///
    /// If the input ends before a codeword does, the bits match no codeword, the symbol does not fit
    /// `S`, or the reader fails.
    #[inline]
    pub fn read_symbol<S: Symbol>(
        &self,
        reader: &mut (impl BitRead + ?Sized),
    ) -> Result<S, BitIoError<Error>> {
        // A reader cannot look ahead. Reading the bits that must follow in one go is no faster, since
        // the time goes into the branches at the ends of bytes and of codewords.
        let mut bits = 0;
        for length in 1..self.longest() + 1 {
            bits = bits << 1 | u32::from(reader.read_bit().map_err(read_failure)?);
            if let Some(rank) = self.ranking.rank(bits, length) {
                return Ok(narrow(self.by_rank[rank])?);
            }
        }
        Err(Error::UnusedCodeword.into())
    }
}

#[cold]
fn read_failure(error: io::Error) -> BitIoError<Error> {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => Error::EndOfInput.into(),
        _ => BitIoError::Io(error),
    }
}
