//! Whole slices of symbols to bytes and back: the fast way to use a [`Code`].

use alloc::{vec, vec::Vec};

use super::counts::narrow;
use super::groups::Groups;
use super::msb_bits::BATCH_BITS;
use super::{BitSink, BitSource, Code, Error, Symbol};

impl Code {
    /// The codewords of `symbols`, padded with zeros to a whole byte.
    ///
    /// These are the bits that [`Code::write_symbol`] gives a big-endian writer. There is no table and
    /// no checksum, and the caller keeps the number of symbols, since padding can look like codewords.
    /// It suits many short messages as well as a long one.
    ///
    /// ```
    /// use nibhuff::code::{self, Code};
    ///
    /// let samples: [u16; 6] = [700, 701, 700, 700, 3, 700];
    /// let code = Code::from_counts(&code::count(&samples, 1024)?)?;
    /// let packed = code.encode(&samples)?;
    /// assert_eq!(packed, [0b1_00_1_1_01_1]);
    /// assert_eq!(code.decode::<u16>(&packed, samples.len())?, samples);
    /// # Ok::<(), code::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a symbol has no code. [`Code::from_counts`] shows how to give one to unseen symbols.
    pub fn encode<S: Symbol>(&self, symbols: &[S]) -> Result<Vec<u8>, Error> {
        let mut packed = vec![0; self.encoded_size(symbols)?];
        self.pack(symbols, &mut packed);
        Ok(packed)
    }

    /// [`Code::encode`] into the front of `out`. Returns the size in bytes, and changes no other byte.
    ///
    /// # Errors
    ///
    /// If a symbol has no code, or `out` is too small. Nothing is written then.
    pub fn encode_into<S: Symbol>(&self, symbols: &[S], out: &mut [u8]) -> Result<usize, Error> {
        let (needed, room) = (self.encoded_size(symbols)?, out.len());
        self.pack(symbols, out.get_mut(..needed).ok_or(Error::OutputTooSmall { needed, room })?);
        Ok(needed)
    }

    /// The bits that the codewords of `symbols` take, without padding.
    ///
    /// # Errors
    ///
    /// If a symbol has no code.
    pub fn encoded_bits<S: Symbol>(&self, symbols: &[S]) -> Result<u64, Error> {
        let length = |symbol: S| self.lengths.get(symbol.into() as usize).copied().unwrap_or(0);
        // Length 0, less 1, wraps to 0xFF, while other lengths leave the top bit clear. So `marks` tells
        // whether some symbol has no code, and the loop needs no branch for that.
        let (bits, marks) = symbols.iter().fold((0, 0), |(bits, marks), &symbol| {
            (bits + u64::from(length(symbol)), marks | length(symbol).wrapping_sub(1))
        });
        let suspects = if marks < 0x80 { &[] } else { symbols };
        match suspects.iter().find(|&&symbol| length(symbol) == 0) {
            Some(&symbol) => Err(Error::NoCodeword { symbol: symbol.into() }),
            None => Ok(bits),
        }
    }

    /// The first `count` symbols of `packed`, as [`Code::encode`] writes them.
    ///
    /// `count` may come from outside: no memory is taken for more symbols than `packed` has bits.
    ///
    /// # Errors
    ///
    /// As for [`Code::decode_into`].
    pub fn decode<S: Symbol>(&self, packed: &[u8], count: usize) -> Result<Vec<S>, Error> {
        if count.div_ceil(8) > packed.len() {
            return Err(Error::EndOfInput);
        }
        let mut symbols = vec![S::default(); count];
        self.decode_into(packed, &mut symbols)?;
        Ok(symbols)
    }

    /// Fills `symbols` from the front of `packed`, and returns how many bytes of that it used. Other
    /// data may follow them, and the padding may be any bits.
    ///
    /// # Errors
    ///
    /// If `packed` ends too soon or has bits that match no codeword, or a symbol does not fit `S`.
    pub fn decode_into<S: Symbol>(&self, packed: &[u8], symbols: &mut [S]) -> Result<usize, Error> {
        let mut source = BitSource::new(packed);
        let outcome = self.unpack(&mut source, symbols);
        // The zeros beyond the end can cause another error, so the end is reported first.
        if source.is_overrun() {
            return Err(Error::EndOfInput);
        }
        outcome.map(|()| source.bytes_read())
    }

    fn encoded_size<S: Symbol>(&self, symbols: &[S]) -> Result<usize, Error> {
        Ok(usize::try_from(self.encoded_bits(symbols)?.div_ceil(8)).unwrap_or(usize::MAX))
    }

    /// Every symbol has a code, and `out` has exactly their size.
    fn pack<S: Symbol>(&self, symbols: &[S], out: &mut [u8]) {
        match BATCH_BITS / self.longest() {
            4.. => self.pack_in_batches::<4, S>(symbols, out),
            _ => self.pack_in_batches::<2, S>(symbols, out),
        }
    }

    /// `BATCH` of the longest codewords fit between two flushes.
    fn pack_in_batches<const BATCH: usize, S: Symbol>(&self, symbols: &[S], out: &mut [u8]) {
        // Slicing both arrays to one size lets a single bounds check serve both.
        let (lengths, bits) = (&self.lengths[..], &self.bits[..self.lengths.len()]);
        let mut sink = BitSink::new(out);
        let mut pack = |batch: &[S]| {
            for &symbol in batch {
                let symbol = symbol.into() as usize;
                sink.push(bits[symbol], lengths[symbol]);
            }
            sink.flush();
        };
        let (batches, rest) = symbols.as_chunks::<BATCH>();
        batches.iter().for_each(|batch| pack(batch));
        pack(rest);
    }

    #[inline(always)]
    fn unpack<S: Symbol>(
        &self,
        source: &mut BitSource<'_>,
        symbols: &mut [S],
    ) -> Result<(), Error> {
        let rest = match Groups::if_worthwhile(self, symbols.len()) {
            Some(groups) => groups.unpack_most(source, symbols)?,
            None => symbols,
        };
        match BATCH_BITS / self.longest() {
            4.. => self.unpack_in_batches::<4, S>(source, rest),
            _ => self.unpack_in_batches::<2, S>(source, rest),
        }
    }

    /// `BATCH` of the longest codewords fit between two refills.
    #[inline(always)]
    fn unpack_in_batches<const BATCH: usize, S: Symbol>(
        &self,
        source: &mut BitSource<'_>,
        symbols: &mut [S],
    ) -> Result<(), Error> {
        let (batches, rest) = symbols.as_chunks_mut::<BATCH>();
        for batch in batches {
            self.unpack_batch(source, batch)?;
        }
        self.unpack_batch(source, rest)
    }

    #[inline(always)]
    fn unpack_batch<S: Symbol>(
        &self,
        source: &mut BitSource<'_>,
        batch: &mut [S],
    ) -> Result<(), Error> {
        source.refill();
        for symbol in batch {
            *symbol = self.unpack_one(source)?;
        }
        Ok(())
    }

    /// The caller has refilled `source`.
    #[inline(always)]
    pub(super) fn unpack_one<S: Symbol>(&self, source: &mut BitSource<'_>) -> Result<S, Error> {
        let rank = self.lookup.read(&self.ranking, source).ok_or(Error::UnusedCodeword)?;
        narrow(self.by_rank[rank])
    }
}
