//! What generated C and Rust have in common: the bundle as an array, and the items as comments.

use std::fmt::Write;

use nibhuff::bundle::Bundle;

use super::names::Constant;
use super::report;
use crate::typeset::counted;

/// The first words of a generated file, after the mark of a comment and a space.
pub const BANNER: &str = "Made by `nibhuff embed`.";

/// A longer item is shown by its first characters.
const EXCERPT: usize = 72;

pub struct Source<'a> {
    pub bytes: &'a [u8],
    pub bundle: &'a Bundle<'a>,
    pub items: &'a [&'a [u8]],
    pub constants: Vec<Constant<'a>>,
}

impl Source<'_> {
    pub fn max_size(&self) -> usize {
        self.items.iter().map(|item| item.len()).max().unwrap_or(0)
    }

    /// `2 items of 1,200 bytes in all, in a bundle of 750 bytes`.
    pub fn summary(&self) -> String {
        let size: usize = self.items.iter().map(|item| item.len()).sum();
        let (items, coded) = (counted(self.items.len(), "item"), counted(self.bytes.len(), "byte"));
        format!("{items} of {} in all, in a bundle of {coded}", counted(size, "byte"))
    }

    /// A line for each item, with its index and its start, after `lead`.
    pub fn listing(&self, lead: &str) -> String {
        let digits = self.items.len().saturating_sub(1).to_string().len();
        let line =
            |(index, item): (usize, &&[u8])| format!("{lead}{index:digits$} {}\n", excerpt(item));
        self.items.iter().enumerate().map(line).collect()
    }

    /// What stands between an array's brackets, with a comment at each part of the bundle.
    pub fn elements(&self) -> String {
        let (mut text, mut rest) = (String::new(), self.bytes);
        for (name, size) in report::parts(self.bundle) {
            let part;
            (part, rest) = rest.split_at(size);
            text += &format!("    /* {name} */\n");
            for line in part.chunks(16) {
                text += "   ";
                line.iter().for_each(|byte| _ = write!(text, " 0x{byte:02X},"));
                text += "\n";
            }
        }
        text
    }
}

/// The start of an item, as [`quoted`] gives it.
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

/// A backslash parts each pair that would open or close a comment, or start a trigraph. The closing
/// quote keeps a last backslash from joining the next line to this one.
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
