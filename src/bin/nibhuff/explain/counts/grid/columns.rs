//! The columns of a table that runs down: what each holds, and which two are symbol and count.

use std::collections::HashSet;

use super::header::Top;
use super::separator::GNU_UNIQ;
use super::{Record, Separator};
use crate::explain::counts::choice::{self, Choice, Column, Holds};
use crate::explain::counts::number::is_number;
use crate::explain::counts::words::{
    is_one_character, names_columns, names_counts, names_symbols, names_title,
};
use crate::explain::counts::{Cause, Error, Guess, Guesses, Wanted};
use crate::text::excerpt;

impl<'a> Top<'a> {
    /// The columns that the first row fills. Unless these are just two, also those that have a name.
    pub fn columns(&self, wants_all: bool) -> Vec<Column<'a>> {
        let width = self.header.map_or(usize::MAX, |header| header.cells.len());
        let mut places: Vec<_> = self.model.filled().filter(|&at| at < width).collect();
        let name = |at: usize| self.header.map_or("", |header| header.cell(at).trim());
        // The first row may lack its count.
        let lacks_count = self.header.is_some_and(Record::is_header)
            && !places.iter().any(|&at| names_counts(name(at)).is_some());
        if places.len() != 2 || lacks_count || wants_all {
            places.extend(self.header.into_iter().flat_map(Record::filled));
            places.sort_unstable();
            places.dedup();
        }
        let column = |&at: &usize| {
            let name = name(at);
            let numbers = self.rows.iter().filter(|row| is_number(row.cell(at))).count();
            let holds = if 2 * numbers <= self.rows.len() {
                Holds::Text
            } else if places.len() > 2 && at == places[0] && self.is_index(at, name) {
                Holds::Index
            } else {
                Holds::Numbers
            };
            Column { at, name, holds }
        };
        places.iter().map(column).collect()
    }

    /// Sorting a data frame shuffles its index, which is then known only by its lack of a name.
    fn is_index(&self, at: usize, name: &str) -> bool {
        let is_unnamed = self.header.is_some() && name.is_empty();
        is_unnamed && is_distinct(self.rows, at) || numbers_the_rows(self.rows, at)
    }

    pub fn choose(
        &self,
        columns: &[Column<'_>],
        separator: &Separator,
        wanted: Option<&Wanted>,
        guesses: &mut Guesses,
    ) -> Result<Choice, Error> {
        let is_uniq =
            *separator == GNU_UNIQ && self.rows.iter().any(|row| row.text.starts_with(' '));
        let choice = match (wanted, columns) {
            (Some(_), _) => {
                choice::choose(columns, wanted).map_err(|cause| cause.at(self.line()))?
            }
            (None, [count, symbol]) if is_uniq => Choice { symbol: symbol.at, count: count.at },
            (None, &[left, right]) => self.of_two(left, right, separator, guesses)?,
            (None, _) => self.of_many(columns, guesses)?,
        };
        if !self.is_marked && !is_uniq && guesses.are_allowed() {
            self.check_first_row(choice)?;
        }
        Ok(choice)
    }

    fn line(&self) -> usize {
        self.header.unwrap_or(self.model).line
    }

    fn of_many(&self, columns: &[Column<'_>], guesses: &mut Guesses) -> Result<Choice, Error> {
        // Most likely, such a table runs across, and one of its counts is faulty.
        let names: Vec<_> = columns.iter().map(|column| column.name).collect();
        let is_one_wide_row = self.header.is_some() && self.rows.len() == 1 && columns.len() > 3;
        if is_one_wide_row && !names_columns(&names) {
            return Err(Cause::OneRow(choice::listing(columns), self.model.line).at(self.line()));
        }
        let choice = choice::choose(columns, None).map_err(|cause| match self.header {
            Some(header) => cause.at(header.line),
            None => self.model.error(Cause::ExtraCells),
        })?;
        if let [first, _, ..] = choice::named_counts(columns)[..] {
            guesses.make(self.line(), Guess::CountColumn(excerpt(first.name)))?;
        }
        if self.header.is_none() {
            guesses.make(self.line(), Guess::Index)?;
        }
        Ok(choice)
    }

    fn of_two(
        &self,
        left: Column<'_>,
        right: Column<'_>,
        separator: &Separator,
        guesses: &mut Guesses,
    ) -> Result<Choice, Error> {
        let symbol_first = Choice { symbol: left.at, count: right.at };
        let count_first = Choice { symbol: right.at, count: left.at };
        let count = choice::named_count(&[left, right]);
        let symbol = choice::named_symbol(&[left, right], count);
        if let (Some(symbol), Some(count)) = (symbol, count) {
            return Ok(Choice { symbol, count });
        }
        let is_left_an_index = left.name.is_empty() && matches!(separator, Separator::Aligned(_));
        if left.holds == Holds::Text
            || count == Some(right.at)
            || is_left_an_index && self.header.is_some()
        {
            return Ok(symbol_first);
        }
        if right.holds == Holds::Text {
            return Ok(count_first);
        }
        // Both are numbers. Most programs put the symbol first, but `uniq -c`, with its spaces, does not.
        let is_plain = count.is_none() && !separator.is_blank();
        if is_plain && symbol == Some(left.at) {
            return Ok(symbol_first);
        }
        let is_first = is_plain || is_symbol_first(self.rows, left.at, right.at)?;
        let (choice, which) =
            if is_first { (symbol_first, "first") } else { (count_first, "second") };
        guesses.make(self.rows[0].line, Guess::SymbolColumn(which)).map(|()| choice)
    }

    /// `Letter,2024` above single characters has the form of a row, but is hardly one.
    fn check_first_row(&self, Choice { symbol, count }: Choice) -> Result<(), Error> {
        let [first, rest @ ..] = self.rows else { return Ok(()) };
        let name = first.cell(symbol);
        let stands_out = !is_one_character(name)
            && rest.len() > 1
            && rest.iter().all(|row| is_one_character(row.cell(symbol)));
        let is_year = matches!(first.cell(count).parse::<u32>(), Ok(1900..=2099));
        if stands_out && (is_year || names_symbols(name) || names_title(name)) {
            return Err(first.error(Cause::MaybeHeader));
        }
        Ok(())
    }
}

/// Tells two columns of numbers apart: symbols are whole and distinct, and often count up.
fn is_symbol_first(rows: &[Record<'_>], left: usize, right: usize) -> Result<bool, Error> {
    let [left_counts_up, right_counts_up] =
        [left, right].map(|at| rows.len() > 2 && counts_up(rows, at));
    match (is_distinct(rows, left), is_distinct(rows, right)) {
        (true, false) => Ok(true),
        (true, true) if left_counts_up && !right_counts_up => Ok(true),
        (_, true) if right_counts_up && !left_counts_up => Ok(false),
        _ => Err(Cause::TwoNumbers.at(rows[0].line)),
    }
}

/// Whether the column is 0, 1, 2 and so on, or the same from 1.
pub fn numbers_the_rows(rows: &[Record<'_>], at: usize) -> bool {
    rows.len() > 1 && matches!(rows[0].cell(at), "0" | "1") && counts_up(rows, at)
}

fn counts_up(rows: &[Record<'_>], at: usize) -> bool {
    let follows =
        |pair: &[Record<'_>]| Some(whole(&pair[0], at)?.checked_add(1)? == whole(&pair[1], at)?);
    rows.windows(2).all(|pair| follows(pair) == Some(true))
}

/// Whether the column has a whole number in each row, and none twice.
pub fn is_distinct(rows: &[Record<'_>], at: usize) -> bool {
    rows.iter().filter_map(|row| whole(row, at)).collect::<HashSet<_>>().len() == rows.len()
}

fn whole(row: &Record<'_>, at: usize) -> Option<i64> {
    row.cell(at).parse().ok()
}
