//! Lists of lengths and strings of hex, as people type and paste them.
//!
//! A length belongs to a symbol only by its place, so nothing that could be a length is passed over.

use nibhuff::code::{MAX_ALPHABET, MAX_LENGTH};

use crate::explain::counts::excerpt;
use crate::explain::counts::text::Lines;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("line {0}: {1} is not a length from 0 to {MAX_LENGTH}")]
    NotALength(usize, String),
    #[error("line {0}: a cell is empty; write 0 for a symbol without a code")]
    EmptyCell(usize),
    #[error("line {0}: {1} heads several columns; give the lengths alone")]
    Columns(usize, String),
    #[error("more than {MAX_ALPHABET} lengths")]
    TooMany,
    #[error("found no lengths")]
    NoLengths,
    #[error("not a JSON array of lengths: {0}")]
    Json(#[from] serde_json::Error),
    #[error("{0:?} is not a hex digit")]
    NotHex(char),
    #[error("found no hex digits")]
    NoNibbles,
}

const SEPARATORS: [char; 3] = [',', ';', '\t'];

pub fn lengths(text: &str, mut note: impl FnMut(String)) -> Result<Vec<u8>, Error> {
    if text.trim_start().starts_with('[') {
        return Ok(serde_json::from_str(text)?);
    }
    let (mut lengths, mut lines, mut offset) = (Vec::new(), Lines::new(text), 0);
    let mut heading = None;
    for row in text.split_inclusive(['\r', '\n']) {
        let line = lines.at(offset);
        offset += row.len();
        let row = row.trim_end_matches(|c: char| c.is_whitespace() || SEPARATORS.contains(&c));
        let row = row.trim_start();
        if row.is_empty() {
            continue;
        }
        if lengths.is_empty() && is_heading(row) {
            note(format!("line {line}: skipped {} as a heading", excerpt(row)));
            heading = Some((line, row));
            continue;
        }
        let before = lengths.len();
        read_row(row, line, &mut lengths)?;
        // Below `symbol,length`, every other number would be a symbol.
        if let Some((line, heading)) = heading.take()
            && lengths.len() - before > 1
            && (heading.contains(SEPARATORS)
                || lengths.len() - before == 2 && heading.contains(' '))
        {
            return Err(Error::Columns(line, excerpt(heading)));
        }
    }
    if lengths.is_empty() { Err(Error::NoLengths) } else { Ok(lengths) }
}

/// Words, and no number that could be a length.
fn is_heading(row: &str) -> bool {
    let words = || row.split(|character: char| !character.is_alphanumeric());
    words().any(|word| word.chars().filter(|letter| letter.is_alphabetic()).count() > 3)
        && !words().any(|word| word.parse::<u8>().is_ok_and(|number| number <= MAX_LENGTH))
}

fn read_row(row: &str, line: usize, lengths: &mut Vec<u8>) -> Result<(), Error> {
    // With one separator to a row, `3,0;1,0` is refused, and not taken for four lengths.
    let separator = [';', ',', '\t'].into_iter().find(|&mark| row.contains(mark)).unwrap_or(',');
    for cell in row.split(separator) {
        if cell.trim().is_empty() {
            return Err(Error::EmptyCell(line));
        }
        for word in cell.split_whitespace() {
            let digits = word.trim_matches('"');
            let length = digits.strip_suffix(".0").unwrap_or(digits).parse().ok();
            let length = length.filter(|&length| length <= MAX_LENGTH);
            if lengths.len() == MAX_ALPHABET {
                return Err(Error::TooMany);
            }
            lengths.push(length.ok_or_else(|| Error::NotALength(line, excerpt(word)))?);
        }
    }
    Ok(())
}

pub fn nibbles(hex: &str) -> Result<Vec<u8>, Error> {
    let words = hex.split(|c: char| c.is_whitespace() || [',', ':', '_'].contains(&c));
    let digits = words.flat_map(|word| {
        word.strip_prefix("0x").or_else(|| word.strip_prefix("0X")).unwrap_or(word).chars()
    });
    let nibbles = digits.map(|digit| Ok(digit.to_digit(16).ok_or(Error::NotHex(digit))? as u8));
    let nibbles = nibbles.collect::<Result<Vec<_>, Error>>()?;
    if nibbles.is_empty() { Err(Error::NoNibbles) } else { Ok(nibbles) }
}
