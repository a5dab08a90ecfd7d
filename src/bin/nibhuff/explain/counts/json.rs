//! The entries of a JSON object or array.
//!
//! The table is walked here, because a parsed object would hide a key that stands twice.

use serde_json::{Deserializer, Map, Value};

use super::number::is_number;
use super::text::Lines;
use super::words::{names_counts, names_symbols};
use super::{Cause, Entry, Error, MAX_LINE_BYTES, Naming, excerpt, push};

/// A bracket may also be the first symbol of a CSV file, but then a count ends that file.
pub fn is_json(text: &str) -> bool {
    text.trim().strip_prefix(['{', '[']).is_some_and(|rest| {
        rest.ends_with(['}', ']']) || rest.trim_start().starts_with(['"', '{', '['])
    })
}

pub fn entries(text: &str) -> Result<(Vec<Entry>, Naming), Error> {
    let mut cursor = Cursor { text, rest: text, lines: Lines::new(text) };
    let entries = table(&mut cursor, true)?;
    if !cursor.rest.trim().is_empty() {
        return Err(Cause::Json("more follows its end".into()).at(cursor.line()));
    }
    Ok(entries)
}

/// The outermost object may hold the table under a key such as `counts`, beside plain values.
fn table(cursor: &mut Cursor<'_>, is_outermost: bool) -> Result<(Vec<Entry>, Naming), Error> {
    let is_object = cursor.eat('{');
    if !is_object {
        cursor.expect('[')?;
    }
    let close = if is_object { '}' } else { ']' };
    let (mut entries, mut naming, mut inner) = (Vec::new(), Naming::ByPlace, None);
    while !cursor.eat(close) {
        let line = cursor.line();
        let misshapen = || Cause::JsonShape.at(line);
        let first = cursor.value()?;
        if is_object || !first.is_number() {
            naming = Naming::Written;
        }
        if is_object {
            cursor.expect(':')?;
            let symbol = scalar(&first).ok_or_else(misshapen)?;
            let has_table = cursor.rest.trim_start().starts_with(['{', '[']);
            if has_table && is_outermost && inner.is_none() && names_table(&symbol) {
                inner = Some(table(cursor, false)?);
            } else {
                let count = scalar(&cursor.value()?).ok_or_else(misshapen)?;
                push(&mut entries, Entry { line, symbol, count })?;
            }
        } else {
            let (symbol, count) = element(&first, entries.len()).ok_or_else(misshapen)?;
            push(&mut entries, Entry { line, symbol, count })?;
        }
        if !cursor.rest.trim_start().starts_with(close) {
            cursor.expect(',')?;
        }
    }
    Ok(inner.unwrap_or((entries, naming)))
}

fn names_table(key: &str) -> bool {
    key == "data" || key.len() > 1 && (names_counts(key).is_some() || names_symbols(key))
}

/// The symbol and the count in an array's element.
fn element(value: &Value, index: usize) -> Option<(String, String)> {
    match value {
        Value::Number(count) => Some((index.to_string(), count.to_string())),
        Value::Array(pair) => match &pair[..] {
            [count @ Value::Number(_), Value::String(symbol)] if !is_number(symbol) => {
                Some((symbol.clone(), count.to_string()))
            }
            [symbol, count] => scalar(symbol).zip(scalar(count)),
            _ => None,
        },
        Value::Object(fields) => named_fields(fields),
        _ => None,
    }
}

fn named_fields(fields: &Map<String, Value>) -> Option<(String, String)> {
    let count = fields.keys().max_by_key(|key| names_counts(key))?;
    names_counts(count)?;
    let mut symbols = fields.keys().filter(|&key| key != count);
    let symbol = symbols.find(|key| fields.len() == 2 || names_symbols(key))?;
    scalar(&fields[symbol]).zip(scalar(&fields[count]))
}

fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

struct Cursor<'a> {
    text: &'a str,
    rest: &'a str,
    lines: Lines<'a>,
}

impl Cursor<'_> {
    /// The line of what comes next.
    fn line(&mut self) -> usize {
        self.rest = self.rest.trim_start();
        self.lines.at(self.text.len() - self.rest.len())
    }

    fn eat(&mut self, mark: char) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, mark: char) -> Result<(), Error> {
        if self.eat(mark) {
            return Ok(());
        }
        Err(Cause::Json(format!("expected `{mark}`")).at(self.line()))
    }

    fn value(&mut self) -> Result<Value, Error> {
        let line = self.line();
        // A parsed value takes many times the memory of its text.
        let end =
            (0..=MAX_LINE_BYTES.min(self.rest.len())).rfind(|&at| self.rest.is_char_boundary(at));
        let (near, far) = self.rest.split_at(end.unwrap_or(0));
        let mut values = Deserializer::from_str(near).into_iter();
        let value =
            values.next().ok_or_else(|| Cause::Json("it ends too early".into()).at(line))?;
        let start = self.rest;
        self.rest = &self.rest[values.byte_offset()..];
        value.map_err(|error| {
            if error.is_eof() && !far.is_empty() {
                return Cause::LongLine.at(line);
            }
            // The parser counts lines from the start of the value.
            let message = error.to_string();
            let what = message.split_once(" at line").map_or(&message[..], |(what, _)| what);
            Cause::Json(format!("{what} in {}", excerpt(start.trim_end())))
                .at(line + error.line().saturating_sub(1))
        })
    }
}
