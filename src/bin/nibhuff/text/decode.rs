//! From bytes to text: in the encoding that is marked or given, or else in the likeliest.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Lines, MAX_BYTES};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("larger than {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("UTF-32 is not supported; save the file as UTF-8")]
    Utf32,
    #[error("line {line}: a zero byte, so this is not text; save a spreadsheet as CSV")]
    NotText { line: usize },
    #[error("line {line}: not valid {encoding}; save the file as UTF-8")]
    Malformed { line: usize, encoding: &'static str },
}

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// If the encoding was guessed and is not UTF-8: which it is, and the first line that depends on it.
    pub guess: Option<(&'static Encoding, usize)>,
}

/// Takes the labels of the WHATWG's Encoding Standard, also as Python and gettext spell them:
/// `latin-1`, `euc_kr`, `CP932`.
pub fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    let name = match &*name.to_ascii_lowercase() {
        "cp874" => "windows-874",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ => name,
    };
    let spellings = [name.into(), name.replace('_', "-"), name.replace(['_', '-'], "")];
    let found =
        spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    found.ok_or("not a known encoding; some are utf-8, utf-16le, windows-1251, shift_jis and gbk")
}

/// As [`decode_verbatim`], but without the fence or the comment that pasted data may have around it.
pub fn decode<'a>(bytes: &'a [u8], given: Option<&'static Encoding>) -> Result<Decoded<'a>, Error> {
    let Decoded { text, guess } = decode_verbatim(bytes, given)?;
    Ok(Decoded { text: trimmed(text, trim_wrapping), guess })
}

/// A byte-order mark overrules the `given` encoding, as it does in a browser.
pub fn decode_verbatim<'a>(
    bytes: &'a [u8],
    given: Option<&'static Encoding>,
) -> Result<Decoded<'a>, Error> {
    if bytes.len() > MAX_BYTES {
        return Err(Error::TooLarge);
    }
    if let [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] = bytes {
        return Err(Error::Utf32);
    }
    let known = Encoding::for_bom(bytes).or(given.map(|encoding| (encoding, 0)));
    let (encoding, mark_size) = known.unwrap_or_else(|| (guess(bytes), 0));
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark_size..]);

    let line_of = |wanted: fn(char) -> bool| Some(Lines::new(&text).at(text.find(wanted)?));
    if let Some(line) = line_of(|character| character == '\0') {
        return Err(Error::NotText { line });
    }
    if is_malformed && let Some(line) = line_of(|found| found == char::REPLACEMENT_CHARACTER) {
        return Err(Error::Malformed { line, encoding: encoding.name() });
    }
    let guess = (known.is_none() && encoding != UTF_8)
        .then(|| (encoding, line_of(|character| !character.is_ascii()).unwrap_or(1)));
    Ok(Decoded { text: trimmed(text, trim_marks), guess })
}

fn trimmed(text: Cow<'_, str>, trim: fn(&str) -> &str) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => trim(text).into(),
        Cow::Owned(text) => trim(&text).to_owned().into(),
    }
}

/// Some programs add a second byte-order mark, and DOS ends a file with Ctrl-Z.
fn trim_marks(text: &str) -> &str {
    text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A')
}

fn trim_wrapping(text: &str) -> &str {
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
