//! Readers and writers that cut a stream anywhere, and a decoder that is sent all over its file.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use nibhuff::stream::Decoder;

use crate::forge::choices::{Choices, Noise};

/// Passes on a random part of each read or write, and is sometimes interrupted.
pub struct Choppy<T> {
    pub inner: T,
    noise: Noise,
    most: usize,
}

impl<T> Choppy<T> {
    /// `size` is roughly how many bytes will pass. A large stream is not cut into single bytes.
    pub fn new(inner: T, size: usize, choices: &mut Choices) -> Self {
        Self { inner, noise: choices.noise(), most: size / 64 + choices.size(1 << 21) }
    }

    fn part_of(&mut self, size: usize) -> io::Result<usize> {
        match self.noise.below(16) {
            0 => Err(io::ErrorKind::Interrupted.into()),
            _ => Ok(size.min(1 + self.noise.below(self.most))),
        }
    }
}

impl<T: Read> Read for Choppy<T> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let size = self.part_of(out.len())?;
        self.inner.read(&mut out[..size])
    }
}

impl<T: Write> Write for Choppy<T> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let size = self.part_of(data.len())?;
        self.inner.write(&data[..size])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

impl<T: Seek> Seek for Choppy<T> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}

/// Panics unless a decoder of `file` answers reads and seeks as a cursor over `data` does.
pub fn assert_reads_like_a_cursor(file: &[u8], data: &[u8], choices: &mut Choices) {
    // The file need not start where its reader does.
    let start = choices.below(3);
    let mut source = Cursor::new([&vec![0; start], file].concat());
    source.set_position(start as u64);
    let mut decoder = Decoder::new(Choppy::new(source, file.len(), choices));
    let mut cursor = Cursor::new(data);

    for _ in 0..choices.below(8) {
        let near = choices.below(data.len() + 3) as i64;
        let step = choices.pick(&[near, -near, near, -near, 0, i64::MAX, i64::MIN]);
        let to = [SeekFrom::Start(step as u64), SeekFrom::Current(step), SeekFrom::End(step)];
        let to = choices.pick(&to);
        assert_eq!(decoder.seek(to).ok(), cursor.seek(to).ok(), "{to:?}");
        let size = choices.size(data.len() + 1) as u64 - 1;
        assert!(read(&mut decoder, size) == read(&mut cursor, size), "{size} bytes after {to:?}");
    }
    assert!(read(&mut decoder, u64::MAX) == read(&mut cursor, u64::MAX), "the rest differs");
}

fn read(reader: impl Read, most: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.take(most).read_to_end(&mut bytes).expect("the file is valid");
    bytes
}
