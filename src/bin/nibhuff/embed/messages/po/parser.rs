//! The syntax of a `.po`. Line ends matter only to comments, and strings that meet are joined:
//!
//! ```text
//! entry = comment* [msgctxt string] msgid string (msgstr string | msgid_plural string form+)
//! form  = msgstr "[" number "]" string
//! ```

use encoding_rs::Encoding;

use super::super::{Entry, Key, ZERO_BYTE};
use crate::text::{Lines, excerpt};

pub(super) struct Parser<'a> {
    size: usize,
    rest: &'a str,
    lines: Lines<'a>,
    /// Of the bytes that escapes such as `\351` stand for.
    encoding: &'static Encoding,
}

impl Iterator for Parser<'_> {
    type Item = Result<Entry, String>;

    fn next(&mut self) -> Option<Self::Item> {
        self.entry().map_err(|what| format!("line {}: {what}", self.line())).transpose()
    }
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, encoding: &'static Encoding) -> Self {
        Self { size: text.len(), rest: text, lines: Lines::new(text), encoding }
    }

    fn entry(&mut self) -> Result<Option<Entry>, String> {
        let mut flags = self.comments();
        while self.field("domain")?.is_some() {
            flags = self.comments();
        }
        if self.rest.is_empty() {
            return Ok(None);
        }
        let line = self.line();
        let context = self.field("msgctxt")?;
        let text = self.field("msgid")?.ok_or_else(|| self.expected("msgid"))?;
        let plural = self.field("msgid_plural")?;
        let mut texts = Vec::new();
        while (plural.is_some() || texts.is_empty()) && self.take("msgstr") {
            let form = texts.len().to_string();
            if plural.is_some() && !(self.take("[") && self.take(&form) && self.take("]")) {
                return Err(self.expected(&format!("[{form}] after msgstr")));
            }
            texts.push(Some(self.string()?).filter(|text| !text.is_empty()));
        }
        let has_flag = |wanted| flags.split([',', ' ', '\t']).any(|flag| flag == wanted);
        let is_header = context.is_none() && text.is_empty();
        let first = texts.first().ok_or_else(|| self.expected("msgstr"))?;
        if first.is_none() || has_flag("fuzzy") && !is_header {
            texts.fill(None);
        }
        let (key, may_be_format) = (Key::Source { context, text }, !has_flag("no-c-format"));
        Ok(Some(Entry { key, line: Some(line), texts, plural, may_be_format }))
    }

    /// Skips comments and obsolete entries, and returns the flags of the entry that follows.
    fn comments(&mut self) -> &'a str {
        let mut flags = "";
        while self.take("#") {
            let comment;
            (comment, self.rest) = self.rest.split_once(['\r', '\n']).unwrap_or((self.rest, ""));
            if let Some(list) = comment.strip_prefix([',', '!']) {
                flags = list;
            } else if comment.starts_with('~') {
                // The flags so far were those of this obsolete entry.
                flags = "";
            }
        }
        flags
    }

    fn field(&mut self, keyword: &str) -> Result<Option<String>, String> {
        self.take(keyword).then(|| self.string()).transpose()
    }

    fn string(&mut self) -> Result<String, String> {
        if !self.take("\"") {
            return Err(self.expected("a string in quotes"));
        }
        // One character can be several escapes, even in several strings: `"\303" "\251"`.
        let (mut string, mut escaped) = (String::new(), Vec::new());
        loop {
            let end = self.rest.find(['"', '\\', '\n']);
            let end = end.filter(|&end| !self.rest[end..].starts_with('\n'));
            let (plain, rest) = self.rest.split_at(end.ok_or("the string is not closed")?);
            if !plain.is_empty() {
                string += &(self.decode(&mut escaped)? + plain);
            }
            self.rest = &rest[1..];
            if rest.starts_with('\\') {
                escaped.extend(self.escape()?);
            } else if let Some(next) = self.rest.trim_ascii_start().strip_prefix('"') {
                self.rest = next;
            } else {
                return Ok(string + &self.decode(&mut escaped)?);
            }
        }
    }

    /// Reads what follows a backslash. With a line end, it stands for nothing.
    fn escape(&mut self) -> Result<Option<u8>, String> {
        const LETTERS: &str = "abfnrtv\\\"";
        const BYTES: &[u8] = b"\x07\x08\x0C\n\r\t\x0B\\\"";
        let letter = self.rest.chars().next().unwrap_or(' ');
        if letter == '\n' || LETTERS.contains(letter) {
            self.rest = &self.rest[1..];
            return Ok(LETTERS.find(letter).map(|place| BYTES[place]));
        }
        // As in C, there are up to three octal digits or any number of hexadecimal ones.
        let (radix, most, number) = match self.rest.strip_prefix('x') {
            Some(number) => (16, usize::MAX, number),
            None => (8, 3, self.rest),
        };
        let digits = number.chars().take(most).map_while(|digit| digit.to_digit(radix));
        let (count, value) =
            digits.fold((0, 0), |(count, value), digit| (count + 1, (value * radix + digit) % 256));
        match (count, value) {
            (0, _) => Err(format!("unknown escape: a backslash before {letter:?}")),
            (_, 0) => Err(ZERO_BYTE.into()),
            _ => {
                self.rest = &number[count..];
                Ok(Some(value as u8))
            }
        }
    }

    /// Empties `bytes`.
    fn decode(&self, bytes: &mut Vec<u8>) -> Result<String, String> {
        let bytes = std::mem::take(bytes);
        let text = self.encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        let name = self.encoding.name();
        text.map(String::from).ok_or_else(|| format!("the escapes are not valid {name}"))
    }

    /// Skips white space, and then `token` if it is next.
    fn take(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expected(&self, what: &str) -> String {
        let found = self.rest.lines().next().map_or("the end of the file".into(), excerpt);
        format!("expected {what}, but found {found}")
    }

    fn line(&mut self) -> usize {
        self.lines.at(self.size - self.rest.len())
    }
}
