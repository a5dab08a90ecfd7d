//! One symbol at a time on a `bitstream-io` writer or reader, so that codes can mix with raw bits.

use bitstream_io::{BitRead, BitWrite};
use no_std_io2::io;

use super::counts::narrow;
#[cfg(feature = "std")]
use super::endianness::{self, Endianness};
use super::{BitIoError, Code, Codeword, Error, Ranking, Symbol};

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
        write_codeword(writer, word).map_err(BitIoError::Io)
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
        let Ranking { smallest, count, first_rank, longest } = &self.ranking;
        let mut bits = 0;
        for length in (1..smallest.len()).take(usize::from(*longest)) {
            bits = bits << 1 | u32::from(reader.read_bit().map_err(read_failure)?);
            let nth = bits.wrapping_sub(smallest[length]);
            if nth < count[length] {
                return Ok(narrow(self.by_rank[(first_rank[length] + nth) as usize])?);
            }
        }
        Err(Error::UnusedCodeword.into())
    }
}

#[inline]
fn write_codeword(writer: &mut (impl BitWrite + ?Sized), word: Codeword) -> io::Result<()> {
    let (bits, length) = (word.bits(), u32::from(word.length()));
    #[cfg(feature = "std")]
    match endianness::of(writer)? {
        Some(Endianness::Big) => return writer.write_unsigned_var(length, bits),
        Some(Endianness::Little) => {
            return writer.write_unsigned_var(length, bits.reverse_bits() >> (u32::BITS - length));
        }
        None => {}
    }
    (0..length).rev().try_for_each(|bit| writer.write_bit(bits >> bit & 1 == 1))
}

#[cold]
fn read_failure(error: io::Error) -> BitIoError<Error> {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => Error::EndOfInput.into(),
        _ => BitIoError::Io(error),
    }
}
