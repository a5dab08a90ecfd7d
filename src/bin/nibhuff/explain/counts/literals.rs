//! The table in nested data. Each shape is turned into rows of fields, and two fields of a row are chosen.

use std::collections::HashSet;

use nibhuff::code::MAX_ALPHABET;

use super::choice::{self, Choice, Column, Holds};
use super::number::is_number;
use super::words::{names_columns, names_counts, names_symbols};
use super::{Cause, Error, Guess, Guesses, Habits, MAX_LINE_BYTES, Naming, Table, Wanted, excerpt};
use crate::explain::text::literal::{self, Group, Item, Value};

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
        Reader { table: Table::new(Naming::ByPlace, Habits::PROGRAM), wanted, guesses };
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
            count if is_a_number(count) && self.wanted.is_none() => {
                self.table.push_count(item.line, text(count, item.line)?)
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
        let last = first.items().last();
        let ends_in_text =
            last.is_some_and(|last| last.value.text().is_some_and(|text| !is_number(text)));
        let is_wide = second.items().count() > 2;
        let starts_with_count = first.items().next().is_some_and(is_count);
        if first.is_wrapped || ends_in_text && (is_wide || !starts_with_count) {
            return Ok(true);
        }
        if is_wide {
            self.guesses.make(symbols.line, Guess::Across)?;
        }
        Ok(is_wide)
    }

    /// `{"A": 12}`, a table under a key such as `counts`, or a data frame as pandas writes it.
    fn dict(&mut self, dict: Vec<Item<'_>>) -> Result<(), Error> {
        if dict.iter().all(|item| item.value.group().is_none()) {
            return dict.into_iter().try_for_each(|Item { line, key, value }| {
                let symbol = Value::String(key.unwrap_or_default());
                self.row(line, &[symbol, value].map(|value| Item { line, key: None, value }))
            });
        }
        check_keys(&dict)?;
        let get = |wanted| dict.iter().find(|item| key(item) == wanted)?.value.group();
        if let Some(data) = get("data") {
            match (get("index"), get("columns")) {
                (None, None) if get("schema").is_some() => return self.table_in(data),
                (None, None) => {}
                (index, names) => return self.split(index, names, data),
            }
        }
        // Plain values beside the table, such as a title, are no part of it. But beside a count, a
        // group under some other key is a faulty count.
        let (groups, plain): (Vec<_>, Vec<_>) =
            dict.into_iter().partition(|item| item.value.group().is_some());
        let inner = groups[0].value.group().filter(|_| groups.len() == 1);
        let has_keys =
            |item: &Item<'_>| children(item).next().is_some_and(|first| first.key.is_some());
        let is_named = groups.iter().any(|group| names_table(key(group)));
        match inner {
            Some(table) if is_named => self.table_in(table),
            _ if !is_named && !plain.is_empty() => Err(Cause::Shape.at(groups[0].line)),
            Some(table) if has_keys(&groups[0]) => self.table_in(table),
            _ if self.is_one_row(&groups) => {
                let cell = |column| {
                    Some(Item { key: Some(key(column).into()), ..children(column).next()? })
                };
                self.dict(groups.iter().filter_map(cell).collect())
            }
            _ if has_keys(&groups[0]) && self.keys_name_rows(&groups) => self.keyed_rows(&groups),
            _ => self.columns(&groups),
        }
    }

    /// `{"A": [12], "E": [42]}` or `{"A": {"0": 12}, "E": {"0": 42}}`
    fn is_one_row(&self, columns: &[Item<'_>]) -> bool {
        let has_one_number =
            |column| children(column).map(|cell| is_a_number(&cell.value)).eq([true]);
        self.wanted.is_none()
            && columns.len() > 1
            && columns.iter().all(has_one_number)
            && !names_columns(&Vec::from_iter(columns.iter().map(key)))
    }

    /// In a dict of dicts, the columns are on the level whose keys look more like their names.
    fn keys_name_rows(&self, outer: &[Item<'_>]) -> bool {
        let inner: Vec<_> = children(&outer[0]).take(MAX_ALPHABET).collect();
        let share_of_names = |items: &[Item<'_>]| {
            let keys: Vec<_> = items.iter().map(key).collect();
            if self.wanted.is_some_and(|wanted| wanted.is_named_in(&keys)) {
                return f64::INFINITY;
            }
            let is_name = |key: &str| names_counts(key).is_some() || names_symbols(key);
            keys.iter().filter(|key| is_name(key)).count() as f64 / keys.len() as f64
        };
        let (of_outer, of_inner) = (share_of_names(outer), share_of_names(&inner));
        // Failing names: a column holds values of one kind.
        let numbers = inner.iter().filter(|item| is_a_number(&item.value)).count();
        of_inner > of_outer || of_inner == of_outer && (1..inner.len()).contains(&numbers)
    }

    /// `{"0": {"letter": "A", "count": 12}}`
    fn keyed_rows(&mut self, rows: &[Item<'_>]) -> Result<(), Error> {
        rows.iter().try_for_each(|row| {
            let mut fields = row.value.group().map_or(Ok(Vec::new()), fields)?;
            fields.insert(0, index_field(row));
            self.row(row.line, &fields)
        })
    }

    /// `{"letter": ["A"], "count": [12]}` or `{"letter": {"0": "A"}, "count": {"0": 12}}`
    fn columns(&mut self, columns: &[Item<'_>]) -> Result<(), Error> {
        let mut cells: Vec<_> = columns.iter().map(|column| children(column).peekable()).collect();
        while let Some(first) = cells[0].peek().cloned() {
            let mut fields = Vec::from_iter(first.key.is_some().then(|| index_field(&first)));
            for (column, cells) in columns.iter().zip(&mut cells) {
                let cell = cells.next_if(|cell| cell.key == first.key);
                let cell = cell.ok_or(Cause::Uneven.at(column.line))?;
                fields.push(Item { key: column.key.clone(), ..cell });
            }
            self.row(first.line, &fields)?;
        }
        let longer = cells.iter_mut().position(|rest| rest.peek().is_some());
        longer.map_or(Ok(()), |at| Err(Cause::Uneven.at(columns[at].line)))
    }

    /// `{"columns": ["letter", "count"], "index": [0], "data": [["A", 12]]}`
    fn split(
        &mut self,
        index: Option<Group<'_>>,
        names: Option<Group<'_>>,
        data: Group<'_>,
    ) -> Result<(), Error> {
        let names = names.map_or(Ok(Vec::new()), fields)?;
        let (labels, rows) = (index.map(items).transpose()?, items(data)?);
        if labels.as_ref().is_some_and(|labels| labels.len() != rows.len()) {
            return Err(Cause::Uneven.at(data.line));
        }
        let mut labels = labels.into_iter().flatten();
        rows.into_iter().try_for_each(|row| {
            let line = row.line;
            let mut fields = row.value.group().map_or(Ok(vec![row]), fields)?;
            for (field, name) in fields.iter_mut().zip(&names) {
                field.key = name.value.text().map(Into::into);
            }
            fields.splice(..0, labels.next());
            self.row(line, &fields)
        })
    }

    fn row(&mut self, line: usize, fields: &[Item<'_>]) -> Result<(), Error> {
        let obvious = || by_keys(fields).or_else(|| of_pair(fields));
        let Choice { symbol, count } = match self.wanted.is_none().then(obvious).flatten() {
            Some(choice) => choice,
            None if fields.len() < 2 && self.wanted.is_none() => return Err(Cause::Shape.at(line)),
            None => {
                choice::choose(&columns_of(fields), self.wanted).map_err(|cause| cause.at(line))?
            }
        };
        self.table.naming = Naming::Written;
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

fn children<'a>(item: &Item<'a>) -> impl Iterator<Item = Item<'a>> + use<'a> {
    item.value.group().into_iter().flat_map(Group::items)
}

fn key<'a>(item: &'a Item<'_>) -> &'a str {
    item.key.as_deref().unwrap_or_default()
}

/// The key of a row or a cell, as a field of its own.
fn index_field(item: &Item<'_>) -> Item<'static> {
    Item { line: item.line, key: None, value: Value::String(key(item).into()) }
}

fn is_a_number(value: &Value<'_>) -> bool {
    matches!(value, Value::Word(word) if is_number(word))
}

fn text(value: &Value<'_>, line: usize) -> Result<String, Error> {
    let is_null = matches!(value, Value::Word(word) if word == "null");
    value.text().filter(|_| !is_null).map(Into::into).ok_or(Cause::Shape.at(line))
}
