//! Which two fields of a row in nested data are its symbol and its count.

use super::{Reader, is_a_number, key};
use crate::explain::counts::choice::{self, Choice, Column, Holds};
use crate::explain::counts::number::is_number;
use crate::explain::counts::words::{names_counts, names_symbols};
use crate::explain::counts::{Cause, Error, Naming};
use crate::text::literal::{Item, Value};

impl Reader<'_> {
    pub fn row(&mut self, line: usize, fields: &[Item<'_>]) -> Result<(), Error> {
        let obvious = || by_keys(fields).or_else(|| of_pair(fields));
        let Choice { symbol, count } = match self.wanted.is_none().then(obvious).flatten() {
            Some(choice) => choice,
            None if fields.len() < 2 && self.wanted.is_none() => return Err(Cause::Shape.at(line)),
            None => {
                choice::choose(&columns_of(fields), self.wanted).map_err(|cause| cause.at(line))?
            }
        };
        self.table.naming = Naming::Written;
        // A symbol in a named field is a cell of a data frame. Any other is a key, or stands for one.
        self.table.may_end_in_total = fields[symbol].key.is_some();
        self.table.push(line, text(&fields[symbol].value, line)?, text(&fields[count].value, line)?)
    }
}

/// The fields whose keys name symbol and count. The order of keys has no meaning, so the alphabet
/// settles a tie.
fn by_keys(fields: &[Item<'_>]) -> Option<Choice> {
    let keys =
        || fields.iter().enumerate().filter_map(|(at, field)| Some((field.key.as_deref()?, at)));
    let (_, _, count) = keys().filter_map(|(key, at)| Some((names_counts(key)?, key, at))).max()?;
    let is_symbol =
        |&(key, at): &(&str, usize)| at != count && (fields.len() == 2 || names_symbols(key));
    Some(Choice { symbol: keys().filter(is_symbol).min()?.1, count })
}

/// The symbol is first, unless only the first is a number.
fn of_pair(fields: &[Item<'_>]) -> Option<Choice> {
    let [first @ Item { key: None, .. }, second] = fields else { return None };
    let is_text = matches!(&second.value, Value::String(text) if !is_number(text));
    let count = usize::from(!(is_a_number(&first.value) && is_text));
    Some(Choice { symbol: 1 - count, count })
}

fn columns_of<'a>(fields: &'a [Item<'_>]) -> Vec<Column<'a>> {
    let column = |(at, field): (usize, &'a Item<'_>)| {
        let is_whole = field.value.text().is_some_and(|text| text.parse::<u64>().is_ok());
        let is_unnamed = field.key.is_none() && fields.iter().any(|field| field.key.is_some());
        let holds = match is_a_number(&field.value) {
            _ if at == 0 && is_whole && (is_unnamed || key(field) == "index") => Holds::Index,
            true => Holds::Numbers,
            false => Holds::Text,
        };
        Column { at, name: key(field), holds }
    };
    fields.iter().enumerate().map(column).collect()
}

fn text(value: &Value<'_>, line: usize) -> Result<String, Error> {
    let is_null = matches!(value, Value::Word(word) if word == "null");
    value.text().filter(|_| !is_null).map(Into::into).ok_or(Cause::Shape.at(line))
}
