//! The table in nested data. This file tells its shapes apart, `frames.rs` has those with named columns,
//! and each shape hands its rows of fields to `row.rs`.

mod frames;
mod row;

use std::collections::HashSet;

use nibhuff::code::MAX_ALPHABET;

use super::number::is_number;
use super::words::{names_counts, names_symbols};
use super::{
    Cause, DefaultMarks, Error, Guess, Guesses, MAX_LINE_BYTES, Naming, Table, Wanted, excerpt,
};
use crate::text::literal::{self, Group, Item, Value};

/// The nested data that `text` is, or `None` if it is lines of text.
pub fn recognise(text: &str) -> Result<Option<Group<'_>>, Error> {
    match literal::parse(text) {
        Ok(group) => Ok(Some(group)),
        Err(error) if is_meant_as_nested(text.trim()) => Err(error.into()),
        Err(_) => Ok(None),
    }
}

/// A bracket may also be the first symbol of a CSV file, but then a count ends that file. And R prints
/// a vector after `[1]`.
fn is_meant_as_nested(text: &str) -> bool {
    if let Some(rest) = text.strip_prefix(['{', '[']) {
        let opens_another = rest.trim_start().starts_with(['"', '{', '[']);
        return opens_another || rest.ends_with(['}', ']']) && !rest.starts_with("1] ");
    }
    let call = text.trim_start_matches(|found: char| found.is_alphabetic() || "._".contains(found));
    call.starts_with('(') && call.contains(['{', '[']) && call.ends_with(')')
}

pub fn read(
    group: Group<'_>,
    wanted: Option<&Wanted>,
    guesses: &mut Guesses,
) -> Result<Table, Error> {
    let mut reader =
        Reader { table: Table::new(Naming::ByPlace, DefaultMarks::PROGRAM), wanted, guesses };
    reader.table_in(group)?;
    Ok(reader.table)
}

struct Reader<'a> {
    table: Table,
    wanted: Option<&'a Wanted>,
    guesses: &'a mut Guesses,
}

impl Reader<'_> {
    fn table_in(&mut self, group: Group<'_>) -> Result<(), Error> {
        let items = items(group)?;
        let is_dict = items.first().is_some_and(|item| item.key.is_some());
        if let Some(odd) = items.iter().find(|item| item.key.is_some() != is_dict) {
            return Err(Cause::Shape.at(odd.line));
        }
        if is_dict { self.dict(items) } else { self.list(&items) }
    }

    /// `[12, 42]`, `[["A", 12]]`, `[{"symbol": "A", "count": 12}]`, or symbols and counts as two lists.
    fn list(&mut self, list: &[Item<'_>]) -> Result<(), Error> {
        if let [symbols, counts] = list
            && self.wanted.is_none()
            && self.runs_across(symbols, counts)?
        {
            return self.columns(list);
        }
        list.iter().try_for_each(|item| match &item.value {
            Value::Group(row) => self.row(item.line, &fields(*row)?),
            Value::Word(count) if is_number(count) && self.wanted.is_none() => {
                self.table.push_count(item.line, count.to_string())
            }
            _ => self.row(item.line, std::slice::from_ref(item)),
        })
    }

    /// Whether two items are like the result of `np.unique(return_counts=True)`, and not two rows.
    fn runs_across(&mut self, symbols: &Item<'_>, counts: &Item<'_>) -> Result<bool, Error> {
        let (Some(first), Some(second)) = (symbols.value.group(), counts.value.group()) else {
            return Ok(false);
        };
        let is_count = |item: Item<'_>| item.key.is_none() && is_a_number(&item.value);
        if !second.items().all(is_count) {
            return Ok(false);
        }
        // An array is a column, and so is a list with text where a row would have its count.
        let is_text = |item: Item<'_>| item.value.text().is_some_and(|text| !is_number(text));
        let is_wide = second.items().count() > 2;
        let is_count_first = !is_wide && first.items().next().is_some_and(is_count);
        if first.is_wrapped || first.items().last().is_some_and(is_text) && !is_count_first {
            return Ok(true);
        }
        if is_wide {
            self.guesses.make(symbols.line, Guess::Across)?;
        }
        Ok(is_wide)
    }

    /// `{"A": 12}`, a table under a key such as `counts`, or a data frame.
    fn dict(&mut self, dict: Vec<Item<'_>>) -> Result<(), Error> {
        if dict.iter().all(|item| item.value.group().is_none()) {
            return dict.into_iter().try_for_each(|Item { line, key, value }| {
                let symbol = Value::String(key.unwrap_or_default());
                self.row(line, &[symbol, value].map(|value| Item { line, key: None, value }))
            });
        }
        check_keys(&dict)?;
        // pandas's `to_json` with `orient="table"` or `orient="split"`.
        let get = |wanted| dict.iter().find(|item| key(item) == wanted)?.value.group();
        match (get("data"), get("index"), get("columns")) {
            (Some(data), None, None) if get("schema").is_some() => return self.table_in(data),
            (None, ..) | (_, None, None) => {}
            (Some(data), index, names) => return self.split(index, names, data),
        }
        // Plain values beside the table, such as a title, are no part of it. But if no key names a
        // table, they are counts, and the group is a faulty one.
        let (groups, plain): (Vec<_>, Vec<_>) =
            dict.into_iter().partition(|item| item.value.group().is_some());
        let is_named = groups.iter().any(|group| names_table(key(group)));
        match &groups[..] {
            [first, ..] if !is_named && !plain.is_empty() => Err(Cause::Shape.at(first.line)),
            [only @ Item { value: Value::Group(table), .. }] if is_named || has_keys(only) => {
                self.table_in(*table)
            }
            _ => self.frame(&groups),
        }
    }
}

fn names_table(key: &str) -> bool {
    key == "data" || key.len() > 1 && (names_counts(key).is_some() || names_symbols(key))
}

fn items(group: Group<'_>) -> Result<Vec<Item<'_>>, Error> {
    let items: Vec<_> = group.items().take(MAX_ALPHABET + 1).collect();
    match items.get(MAX_ALPHABET) {
        Some(beyond) => Err(Cause::TooManySymbols.at(beyond.line)),
        None => Ok(items),
    }
}

fn fields(row: Group<'_>) -> Result<Vec<Item<'_>>, Error> {
    if row.inside.len() > MAX_LINE_BYTES {
        return Err(Cause::LongLine.at(row.line));
    }
    let fields: Vec<_> = row.items().collect();
    check_keys(&fields).map(|()| fields)
}

fn check_keys(items: &[Item<'_>]) -> Result<(), Error> {
    let mut seen = HashSet::new();
    let again = items.iter().find(|item| item.key.as_ref().is_some_and(|key| !seen.insert(key)));
    again.map_or(Ok(()), |item| Err(Cause::FieldTwice(excerpt(key(item))).at(item.line)))
}

fn key<'a>(item: &'a Item<'_>) -> &'a str {
    item.key.as_deref().unwrap_or_default()
}

fn is_a_number(value: &Value<'_>) -> bool {
    matches!(value, Value::Word(word) if is_number(word))
}

fn children<'a>(item: &Item<'a>) -> impl Iterator<Item = Item<'a>> + use<'a> {
    item.value.group().into_iter().flat_map(Group::items)
}

fn has_keys(item: &Item<'_>) -> bool {
    children(item).next().is_some_and(|first| first.key.is_some())
}
