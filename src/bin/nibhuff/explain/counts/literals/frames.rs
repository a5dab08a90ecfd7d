//! A data frame in nested data, in each of the ways that pandas writes one.

use nibhuff::code::MAX_ALPHABET;

use super::{Reader, children, fields, has_keys, is_a_number, items, key};
use crate::explain::counts::words::{names_columns, names_counts, names_symbols};
use crate::explain::counts::{Cause, Error};
use crate::text::literal::{Group, Item, Value};

impl Reader<'_> {
    /// `groups` are the values of a dict, and either its columns or its rows.
    pub fn frame(&mut self, groups: &[Item<'_>]) -> Result<(), Error> {
        if self.is_one_row(groups) {
            let cell =
                |column| Some(Item { key: Some(key(column).into()), ..children(column).next()? });
            self.dict(groups.iter().filter_map(cell).collect())
        } else if has_keys(&groups[0]) && self.keys_name_rows(groups) {
            self.keyed_rows(groups)
        } else {
            self.columns(groups)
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
    pub fn columns(&mut self, columns: &[Item<'_>]) -> Result<(), Error> {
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
    pub fn split(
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
}

/// The key of a row or a cell, as a field of its own.
fn index_field(item: &Item<'_>) -> Item<'static> {
    Item { line: item.line, key: None, value: Value::String(key(item).into()) }
}
