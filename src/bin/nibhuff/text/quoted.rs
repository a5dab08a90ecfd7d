//! A string in quotes, with the escapes of JSON and of Python.

use std::str::Chars;

/// The string that `text` starts with, and what follows it. `None` if there is none, if it is not
/// closed on its line, or if it has an unknown escape.
///
/// Python's `b'\xe9'` gives the character with that number. R puts odd names between backticks.
pub fn split(text: &str) -> Option<(String, &str)> {
    let mut rest = without_prefix(text).chars();
    let quote = rest.next().filter(|mark| QUOTES.contains(mark))?;
    let mut string = String::new();
    loop {
        match rest.next()? {
            '\r' | '\n' => return None,
            '\\' => string.push(escaped(&mut rest)?),
            mark if mark == quote => return Some((string, rest.as_str())),
            character => string.push(character),
        }
    }
}

pub const QUOTES: [char; 3] = ['"', '\'', '`'];

/// The quote with which `text` opens a string.
pub fn opening(text: &str) -> Option<char> {
    without_prefix(text).chars().next().filter(|mark| QUOTES.contains(mark))
}

fn without_prefix(text: &str) -> &str {
    text.strip_prefix(['b', 'u']).unwrap_or(text)
}

/// The character that an escape stands for. `rest` starts after the backslash.
fn escaped(rest: &mut Chars<'_>) -> Option<char> {
    match rest.next()? {
        'b' => Some('\x08'),
        'f' => Some('\x0C'),
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'x' => char::from_u32(hex(rest, 2)?),
        'U' => char::from_u32(hex(rest, 8)?),
        'u' => {
            let unit = hex(rest, 4)?;
            // JSON writes a character above U+FFFF as two units of UTF-16: `\ud83d\ude00`.
            char::from_u32(unit).or_else(|| {
                *rest = rest.as_str().strip_prefix("\\u")?.chars();
                char::decode_utf16([unit as u16, hex(rest, 4)? as u16]).next()?.ok()
            })
        }
        itself @ ('\\' | '/' | '"' | '\'' | '`') => Some(itself),
        _ => None,
    }
}

fn hex(rest: &mut Chars<'_>, digits: usize) -> Option<u32> {
    (0..digits).try_fold(0, |value, _| Some(16 * value + rest.next()?.to_digit(16)?))
}
