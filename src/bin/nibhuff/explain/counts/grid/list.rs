//! Counts without symbols: one on each line, all on one line, or as R prints a vector.

use super::{Grid, Record, skip_titles};
use crate::explain::counts::number::is_number;
use crate::explain::counts::words::surely_names_counts;
use crate::explain::counts::{Cause, Error, Guesses, Naming, Table};
use crate::text::is_missing_value;

pub struct List {
    /// How many records stand above it.
    titles: usize,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Column,
    Row,
    /// Each line starts with the place of its first number: `[1] 12 42`.
    Vector,
}

pub fn recognise(sample: &[Record<'_>]) -> Option<List> {
    // A title must not be a count that is missing or mistyped, or a row of symbols.
    let is_title = |row: &&Record<'_>| {
        let starts_with_word =
            row.text.trim_start_matches(['"', ' ']).starts_with(char::is_alphabetic);
        starts_with_word && row.filled().count() == 1 && !is_missing_value(row.cell(0))
    };
    let titles = sample.iter().take_while(is_title).count();
    let kind = match &sample[titles..] {
        [first, ..] if first.cell(0) == "[1]" && first.cells.len() > 2 => Kind::Vector,
        [row] if row.cells.len() > 2 && row.has_only_numbers() => Kind::Row,
        rows @ [first, _, ..]
            if is_number(first.cell(0)) && rows.iter().all(|row| row.filled().eq([0])) =>
        {
            Kind::Column
        }
        _ => return None,
    };
    Some(List { titles, kind })
}

impl List {
    pub fn read(&self, grid: &Grid<'_>, guesses: &mut Guesses) -> Result<Table, Error> {
        let (titles, rows) = grid.sample.split_at(self.titles);
        let name = titles.last().map_or("", |title| title.cell(0));
        // A lone name such as `count` is a header, and no guess.
        if titles.len() > 1 || !surely_names_counts(name) {
            skip_titles(titles, guesses)?;
        }
        let mut table = Table::new(Naming::ByPlace, grid.default_marks(name));
        for (record, line) in grid.records_from(rows[0].line).zip(rows[0].line..) {
            // A count belongs to its symbol only by its place, so not even an empty line is passed over.
            if record.line != line {
                return Err(Cause::NotInList("a line without one".into()).at(line));
            }
            let place = format!("[{}]", table.entries.len() + 1);
            let counts = match self.kind {
                Kind::Column if record.filled().eq([0]) => &record.cells[..1],
                Kind::Row if table.entries.is_empty() => &record.cells[..],
                Kind::Vector if record.cell(0) == place => &record.cells[1..],
                _ => return Err(record.error(Cause::NotInList)),
            };
            counts.iter().try_for_each(|count| table.push_count(line, count.clone()))?;
        }
        Ok(table)
    }
}
