//! Names as they are printed. A name may hold any bytes, and must neither break a line nor send control
//! sequences to the terminal.

use std::ffi::OsStr;
use std::fmt::{self, Write};

/// Shows a name with control characters as `\n` or `\u{1b}`, and bytes that are not UTF-8 as `\xFF`.
pub struct Escaped<T>(pub T);

impl<T: AsRef<OsStr>> fmt::Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for piece in self.0.as_ref().as_encoded_bytes().utf8_chunks() {
            for character in piece.valid().chars() {
                if character.is_control() || reorders_text(character) {
                    text.extend(character.escape_default());
                } else {
                    text.push(character);
                }
            }
            piece.invalid().iter().try_for_each(|byte| write!(text, "\\x{byte:02X}"))?;
        }
        f.pad(&text)
    }
}

/// Unicode's line separators, and its overrides of the writing direction.
fn reorders_text(character: char) -> bool {
    matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}
