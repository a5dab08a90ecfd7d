//! The chunks of a file that comes from a reader.

use std::io::{self, Read};
use std::vec::Vec;

use crate::frame::{ChunkHeader, Scanner};

/// No header is longer: a frame's, then a chunk's.
const LONGEST_HEADER: usize = 12;

/// Never waits for a byte beyond the chunk that it is asked for, so a slow pipe is not held up.
pub(crate) struct ChunkReader<R> {
    source: R,
    scanner: Scanner,
    /// Bytes that were read with a header, but are not part of one that has been parsed.
    ahead: Vec<u8>,
}

impl<R: Read> ChunkReader<R> {
    pub fn new(source: R) -> Self {
        Self { source, scanner: Scanner::default(), ahead: Vec::new() }
    }

    /// The next chunk's header, or `None` at the file's proper end. [`ChunkReader::rest`] comes next.
    pub fn header(&mut self) -> io::Result<Option<ChunkHeader>> {
        loop {
            let start = self.scanner.offset();
            if let Some(header) = self.scanner.next_chunk(&self.ahead)? {
                self.ahead.drain(..(header.body_offset - start) as usize);
                return Ok(Some(header));
            }
            let mut more = [0; LONGEST_HEADER];
            match self.source.read(&mut more) {
                Ok(0) => return Ok(self.scanner.finish(&self.ahead).map(|()| None)?),
                Ok(count) => self.ahead.extend_from_slice(&more[..count]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }

    /// Sets `rest` to the body and checksum after `header`. It is shorter if the file is cut short,
    /// which decoding then reports.
    pub fn rest(&mut self, header: &ChunkHeader, rest: &mut Vec<u8>) -> io::Result<()> {
        rest.clear();
        rest.reserve_exact(header.rest_size());
        rest.extend(self.ahead.drain(..self.ahead.len().min(header.rest_size())));
        let missing = header.rest_size() - rest.len();
        self.source.by_ref().take(missing as u64).read_to_end(rest).map(drop)
    }
}
