//! A table that runs down, with a symbol on each line.

use super::header::Top;
use super::{Grid, Record, Separator, printed};
use crate::explain::counts::choice::{Choice, Column};
use crate::explain::counts::number::is_number;
use crate::explain::counts::words::names_blanks;
use crate::explain::counts::{Cause, Entry, Error, Guess, Guesses, Naming, Table, Wanted};
use crate::text::excerpt;

pub fn read(
    mut grid: Grid<'_>,
    wanted: Option<&Wanted>,
    guesses: &mut Guesses,
) -> Result<Table, Error> {
    printed::name_the_index(&mut grid.sample, &grid.separator);
    let top = Top::find(&grid.sample, &grid.separator, wanted, guesses)?;
    let columns = top.columns(wanted.is_some());
    let choice = top.choose(&columns, &grid.separator, wanted, guesses)?;

    let shape = Shape::new(&top, &columns, choice, &grid.separator);

    let name_of_counts = top.header.map_or("", |header| header.cell(choice.count));
    let mut table = Table::new(Naming::Written, grid.default_marks(name_of_counts));
    for mut record in grid.records_from(top.rows[0].line) {
        if shape.is_remark(&record) && guesses.are_allowed() {
            continue;
        }
        if names_blanks(record.cell(choice.symbol)) && record.filled().count() == 1 {
            guesses.make(record.line, Guess::NoCount(excerpt(record.cell(choice.symbol))))?;
            continue;
        }
        shape.check(&record)?;
        let [mut symbol, count] =
            [choice.symbol, choice.count].map(|at| std::mem::take(&mut record.cells[at]));
        if let Separator::Aligned(_) = grid.separator {
            symbol = printed::symbol(&symbol, record.line, guesses)?;
        }
        if let Separator::Python(_) = grid.separator {
            // These rows are a dict's items. A total that was printed below them has no quotes.
            table.may_end_in_total = !record.text.contains(['\'', '"']);
        }
        table.push(record.line, symbol, count)?;
    }
    if matches!(grid.separator, Separator::Uniq(_)) && guesses.are_allowed() {
        drop_padding(&mut table.entries, guesses)?;
    }
    Ok(table)
}

/// What every row must look like.
struct Shape<'a> {
    choice: Choice,
    /// The places of all columns, sorted. A cell outside them is an error.
    places: Vec<usize>,
    separator: &'a Separator,
    /// The cells up to the last that is a number. Only remarks can be left out.
    least_width: usize,
}

impl<'a> Shape<'a> {
    fn new(
        top: &Top<'_>,
        columns: &[Column<'_>],
        choice: Choice,
        separator: &'a Separator,
    ) -> Self {
        let named = top.header.into_iter().flat_map(Record::filled);
        let mut places: Vec<_> = columns.iter().map(|column| column.at).chain(named).collect();
        places.sort_unstable();
        let last_number = top.model.cells.iter().rposition(|cell| is_number(cell));
        Self { choice, places, separator, least_width: last_number.map_or(0, |at| at + 1) }
    }

    fn is_inside(&self, record: &Record<'_>) -> bool {
        record.filled().all(|at| self.places.binary_search(&at).is_ok())
    }

    /// Whether `record` has neither symbol nor count, but only text in the table's other columns.
    fn is_remark(&self, record: &Record<'_>) -> bool {
        let Choice { symbol, count } = self.choice;
        let is_blank = record.cell(symbol).is_empty() && record.cell(count).is_empty();
        is_blank && self.is_inside(record) && *self.separator != Separator::Words
    }

    fn check(&self, record: &Record<'_>) -> Result<(), Error> {
        let [symbol, count] = [self.choice.symbol, self.choice.count].map(|at| record.cell(at));
        // A line end may be a symbol. Among other text, it means that a stray quote has swallowed rows.
        let spans_rows = |cell: &str| cell.contains(['\r', '\n']) && !cell.trim().is_empty();
        let is_python = matches!(self.separator, Separator::Python(_));
        if !is_python && (spans_rows(symbol) || spans_rows(count)) {
            return Err(Cause::OpenQuote.at(record.line));
        }
        if !self.is_inside(record) {
            return Err(record.error(Cause::ExtraCells));
        }
        // `uniq -c` counts empty lines too, and Python shows the empty string.
        let may_be_empty = is_python || matches!(self.separator, Separator::Uniq(_));
        let lacks_symbol =
            symbol.is_empty() && !(may_be_empty && record.cells.len() > self.choice.symbol);
        // Between spaces, a missing cell shifts the others.
        let is_shifted =
            *self.separator == Separator::Words && record.cells.len() < self.least_width;
        if lacks_symbol || count.is_empty() || is_shifted {
            return Err(record.error(Cause::NotARow));
        }
        Ok(())
    }
}

/// `uniq -c` keeps the spaces that end a line. They are padding only if every line has them.
fn drop_padding(entries: &mut [Entry], guesses: &mut Guesses) -> Result<(), Error> {
    let is_padded =
        |Entry { symbol, .. }: &Entry| (1..symbol.len()).contains(&symbol.trim_end().len());
    if entries.len() > 1 && entries.iter().all(is_padded) {
        entries.iter_mut().for_each(|entry| entry.symbol.truncate(entry.symbol.trim_end().len()));
        guesses.make(entries[0].line, Guess::Padding)?;
    }
    Ok(())
}
