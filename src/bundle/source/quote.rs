//! Any bytes as text that is safe in a comment of C or Rust.

use std::format;
use std::string::{String, ToString};

/// A longer item is shown by its first characters.
const EXCERPT: usize = 72;

/// The start of an item as one line of visible text in quotes, as the comments of generated source have it.
pub fn excerpt(item: &[u8]) -> String {
    let mut shown = String::new();
    // No character has more than four bytes, so the rest of a long item need not be looked at.
    for piece in pieces(&item[..item.len().min(4 * (EXCERPT + 1))]) {
        if shown.chars().count() + piece.chars().count() > EXCERPT {
            return in_quotes(&shown) + "...";
        }
        shown += &piece;
    }
    in_quotes(&shown)
}

/// Any bytes as one line of visible text, which stays text within a comment of either language.
pub fn quoted(bytes: &[u8]) -> String {
    in_quotes(&pieces(bytes).collect::<String>())
}

/// Each character, or its escape, and the escape of each byte that is no UTF-8.
fn pieces(bytes: &[u8]) -> impl Iterator<Item = String> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let characters = chunk.valid().chars().map(|character| match character {
            '\'' => character.into(),
            _ => character.escape_debug().to_string(),
        });
        characters.chain(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")))
    })
}

/// A backslash goes between any two characters that would open or close a comment, or start a trigraph. The closing quote keeps a last backslash from joining the next line to this one.
fn in_quotes(text: &str) -> String {
    let mut line = String::from('"');
    for character in text.chars() {
        let pair = (line.chars().next_back(), character);
        if matches!(pair, (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?')) {
            line.push('\\');
        }
        line.push(character);
    }
    line + "\""
}
