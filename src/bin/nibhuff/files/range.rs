//! `--range`: a part of a file's data, for which only the chunks that hold it are decoded.

use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::str::FromStr;

use nibhuff::stream::Decoder;

use super::padding::trailing_data;

#[derive(Clone, Copy)]
pub struct Range {
    start: u64,
    length: u64,
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (start, length) =
            text.split_once(':').ok_or("expected START:LENGTH, such as 4096:100 or 5G:1M")?;
        let length = if length.is_empty() { u64::MAX } else { parse_size(length)? };
        Ok(Self { start: parse_size(start)?, length })
    }
}

fn parse_size(text: &str) -> Result<u64, String> {
    let unit = text.trim_start_matches(|digit: char| digit.is_ascii_digit());
    let shift = match &*unit.to_ascii_uppercase() {
        "" => Some(0),
        "K" | "KIB" => Some(10),
        "M" | "MIB" => Some(20),
        "G" | "GIB" => Some(30),
        "T" | "TIB" => Some(40),
        _ => None,
    };
    let number = text[..text.len() - unit.len()].parse::<u64>().ok();
    number.zip(shift).and_then(|(number, shift)| number.checked_mul(1 << shift)).ok_or_else(|| {
        format!("{text:?} is not a size: a whole number below 2^64, perhaps with K, M, G or T")
    })
}

impl Range {
    pub fn copy(self, mut data: Decoder<impl Read + Seek>, out: impl Write) -> io::Result<()> {
        self.go_to_start(&mut data)?;
        // Many tiny chunks share a write; a full one passes straight through.
        let mut out = io::BufWriter::new(out);
        let copied = copy_all(data.take(self.length), &mut out);
        out.flush().and(copied)
    }

    fn go_to_start(self, data: &mut Decoder<impl Read + Seek>) -> io::Result<()> {
        let refuse = |why: &str| {
            let what = format!("the range starts at {}, but {why}", self.start);
            Err(io::Error::new(io::ErrorKind::InvalidInput, what))
        };
        match data.seek(SeekFrom::Start(self.start)) {
            Err(error) if self.start > 0 && trailing_data(&error).is_some() => {
                return refuse(&format!("the data has no such byte, and {error}"));
            }
            sought => sought?,
        };
        if !data.fill_buf()?.is_empty() {
            return Ok(());
        }
        match data.seek(SeekFrom::End(0))? {
            size if size < self.start => refuse(&format!("the data has only {size} bytes")),
            _ => Ok(()),
        }
    }
}

/// As `io::copy`, without a buffer between the two.
fn copy_all(mut data: impl BufRead, out: &mut impl Write) -> io::Result<()> {
    loop {
        let piece = data.fill_buf()?;
        let count = piece.len();
        if count == 0 {
            return Ok(());
        }
        out.write_all(piece)?;
        data.consume(count);
    }
}
