//! From bytes to text, in UTF-8, UTF-16 or Windows-1252, and from offsets to line numbers.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Cause, Error, MAX_BYTES};

pub fn decode<'a>(bytes: &'a [u8], notes: &mut Vec<String>) -> Result<Cow<'a, str>, Error> {
    if bytes.len() > MAX_BYTES {
        return Err(Error::TooLarge);
    }
    if let [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] = bytes {
        return Err(Error::Utf32);
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let line_of = |wanted: fn(char) -> bool| Some(Lines::new(&text).at(text.find(wanted)?));
    if let Some(line) = line_of(|character| character == '\0') {
        return Err(Cause::NotText.at(line));
    }
    if is_malformed && let Some(line) = line_of(|found| found == char::REPLACEMENT_CHARACTER) {
        return Err(Cause::Encoding(encoding.name()).at(line));
    }
    if encoding == WINDOWS_1252
        && let Some(line) = line_of(|character| !character.is_ascii())
    {
        notes.push(format!("line {line}: not UTF-8, so read as Windows-1252"));
    }
    Ok(match text {
        Cow::Borrowed(text) => trim_marks(text).into(),
        Cow::Owned(text) => trim_marks(&text).to_owned().into(),
    })
}

/// Some programs add a second byte-order mark, and DOS ends a file with Ctrl-Z.
fn trim_marks(text: &str) -> &str {
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A');
    let text = inside_fence(text).unwrap_or(text);
    below_comment(text).unwrap_or(text)
}

/// A table copied from Markdown, without its fence. The lines keep their numbers.
fn inside_fence(text: &str) -> Option<&str> {
    let fenced = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
    let inside = fenced.map(|rest| rest.trim_start_matches(char::is_alphabetic));
    inside.filter(|rest| rest.starts_with(['\r', '\n']))
}

/// JSON below a line that starts with `//`. The lines keep their numbers.
fn below_comment(text: &str) -> Option<&str> {
    let rest = text.strip_prefix("//")?.trim_start_matches(|found| !matches!(found, '\r' | '\n'));
    rest.trim().strip_prefix(['{', '['])?.ends_with(['}', ']']).then_some(rest)
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // Digits and line ends are ASCII, so UTF-16 has a zero in many of its high bytes.
    let start = &bytes[..bytes.len().min(4096)];
    let has_zeros = |side: usize| {
        start.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count() > start.len() / 8
    };
    // One character in UTF-8 is enough: in Windows-1252 it would be something like `Ã©`.
    let has_utf8 = || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    match (has_zeros(0), has_zeros(1)) {
        (true, false) => UTF_16BE,
        (false, true) => UTF_16LE,
        _ if bytes.is_ascii() || has_utf8() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Counts lines, which end in LF, CR LF or CR, while a reader moves through a text.
pub struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    line: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1 }
    }

    /// The line of `offset`, from 1. Offsets must not go down from call to call.
    pub fn at(&mut self, offset: usize) -> usize {
        let ends_line = |&at: &usize| match self.text[at..] {
            [b'\r', b'\n', ..] => false,
            [first, ..] => matches!(first, b'\r' | b'\n'),
            [] => false,
        };
        self.line += (self.offset..offset).filter(ends_line).count();
        self.offset = offset;
        self.line
    }
}
