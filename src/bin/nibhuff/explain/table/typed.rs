//! Lists of lengths and strings of hex, as people type and paste them.
//!
//! A length belongs to a symbol only by its place, so nothing that could be a length is skipped.

use nibhuff::code::{MAX_ALPHABET, MAX_LENGTH};

use crate::text::{Lines, excerpt, is_missing_value, literal};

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
    #[error("the JSON object has no key \"lengths\" with an array")]
    NoLengthsKey,
    #[error("line {0}: the field \"lengths\" stands twice")]
    LengthsTwice(usize),
    #[error(transparent)]
    Json(#[from] literal::Error),
    #[error("{0:?} is not a hex digit")]
    NotHex(char),
    #[error("found no hex digits")]
    NoNibbles,
}

const SEPARATORS: [char; 3] = [',', ';', '\t'];

pub fn lengths(text: &str, mut note: impl FnMut(String)) -> Result<Vec<u8>, Error> {
    if text.trim_start().strip_prefix('{').is_some_and(|rest| rest.contains("\":")) {
        return json_lengths(text);
    }
    // In JSON, a line may also start with its comma.
    if let Ok(lengths) = serde_json::from_str(text) {
        return Ok(lengths);
    }
    let (mut offset, list) = inside_brackets(text);
    let (mut lengths, mut lines, mut heading) = (Vec::new(), Lines::new(text), None);
    let mut rows = list.split_inclusive(['\r', '\n']);
    while let Some(row) = rows.next() {
        let line = lines.at(offset);
        offset += row.len();
        let row = without_comment(row)
            .trim_end_matches(|c: char| c.is_whitespace() || SEPARATORS.contains(&c));
        let row = row.trim_start();
        // CSV writes an empty row of one column as `""`. Below the last heading, it may be a length.
        let is_above_heading = || rows.clone().take(4).any(is_heading);
        if row.is_empty() || row == "\"\"" && lengths.is_empty() && is_above_heading() {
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

/// The lengths in an object as `table decode --json` prints it.
fn json_lengths(text: &str) -> Result<Vec<u8>, Error> {
    let mut fields =
        literal::parse(text)?.items().filter(|item| item.key.as_deref() == Some("lengths"));
    let array = fields.next().and_then(|field| field.value.group()).ok_or(Error::NoLengthsKey)?;
    if let Some(again) = fields.next() {
        return Err(Error::LengthsTwice(again.line));
    }
    let mut lengths = Vec::new();
    for item in array.items() {
        let word = item.value.text().filter(|_| item.key.is_none());
        push(&mut lengths, word.unwrap_or(array.inside), item.line)?;
    }
    Ok(lengths)
}

/// The items of an array in source code, or else all of `text`, and their offset in it.
fn inside_brackets(text: &str) -> (usize, &str) {
    let start = text.len() - without_declaration(text.trim_start()).trim_start().len();
    let array = text[start..].trim_end().trim_end_matches(';');
    let mut brackets = [('[', ']'), ('{', '}'), ('(', ')')].into_iter();
    let items = brackets.find_map(|(open, close)| array.strip_prefix(open)?.strip_suffix(close));
    items.map_or((0, text), |items| (start + 1, items))
}

/// What follows the `=` of a first line such as `const uint8_t lengths[4] = {`.
fn without_declaration(text: &str) -> &str {
    let is_declaration =
        |left: &str| left.starts_with(char::is_alphabetic) && !left.contains(['\r', '\n']);
    text.split_once('=').filter(|(left, _)| is_declaration(left)).map_or(text, |(_, value)| value)
}

/// `#N/A` is a spreadsheet's missing value, and no comment.
fn without_comment(row: &str) -> &str {
    ["# ", "//"]
        .into_iter()
        .fold(row, |row, mark| row.split_once(mark).map_or(row, |(code, _)| code))
}

/// Words, and no number that could be a length.
fn is_heading(row: &str) -> bool {
    let words = || row.split(|character: char| !character.is_alphanumeric());
    words().any(|word| word.chars().filter(|letter| letter.is_alphabetic()).count() > 2)
        && !row.split(SEPARATORS).any(|cell| is_missing_value(cell.trim()))
        && !words().any(|word| word.parse::<u8>().is_ok_and(|number| number <= MAX_LENGTH))
}

fn read_row(row: &str, line: usize, lengths: &mut Vec<u8>) -> Result<(), Error> {
    // With one separator to a row, `3,0;1,0` is refused, and not taken for four lengths.
    let separator = [';', ',', '\t'].into_iter().find(|&mark| row.contains(mark)).unwrap_or(',');
    for cell in row.split(separator) {
        if cell.trim().is_empty() {
            return Err(Error::EmptyCell(line));
        }
        cell.split_whitespace().try_for_each(|word| push(lengths, word, line))?;
    }
    Ok(())
}

fn push(lengths: &mut Vec<u8>, word: &str, line: usize) -> Result<(), Error> {
    if lengths.len() == MAX_ALPHABET {
        return Err(Error::TooMany);
    }
    lengths.push(length(word).ok_or_else(|| Error::NotALength(line, excerpt(word)))?);
    Ok(())
}

/// Programs that keep numbers as floats write `3.0` or `3e+00`.
fn length(word: &str) -> Option<u8> {
    let value: f64 = word.trim_matches('"').parse().ok()?;
    (0..=MAX_LENGTH).find(|&length| f64::from(length) == value)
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
