//! A table that runs across: a row of symbols, and below it a row of their counts. Its rows are bare,
//! or each starts with a label.
//!
//! ```text
//! A,E,I         Letter,A,E,I
//! 12,42,9       Count,12,42,9
//!               Share,19%,67%,14%
//! ```

use super::{Grid, Record, Separator, skip_titles};
use crate::explain::counts::choice::{self, Choice, Column, Holds};
use crate::explain::counts::number::is_number;
use crate::explain::counts::words::{
    is_one_character, names_columns, names_counts, names_symbols, surely_names_counts,
};
use crate::explain::counts::{Cause, Error, Guess, Guesses, Naming, Table, Wanted};

/// A table with more labelled rows than this runs down.
const MAX_LABELS: usize = 8;

pub struct Across {
    /// How many records stand above the symbols.
    titles: usize,
    has_labels: bool,
}

pub fn recognise(sample: &[Record<'_>], wanted: Option<&Wanted>) -> Option<Across> {
    // The first row of numbers is the counts, unless no row above it can be the symbols.
    let numbers = sample.iter().position(has_counts)?;
    let titles = numbers - usize::from(numbers > 0 && sample[numbers - 1].filled().count() > 1);
    let (above, rows) = sample.split_at(titles);
    if rows.len() < 2 || above.iter().any(Record::is_header) {
        return None;
    }
    let has_labels = is_labelled(rows, wanted);
    (has_labels || wanted.is_none() && is_bare(rows)).then_some(Across { titles, has_labels })
}

/// The cells without the empty one before Markdown's first bar.
fn cells<'a>(row: &'a Record<'_>) -> &'a [String] {
    &row.cells
        [usize::from(row.text.starts_with('|') && row.cells.len() > 1 && row.cell(0).is_empty())..]
}

fn label<'a>(row: &'a Record<'_>) -> &'a str {
    cells(row)[0].trim()
}

/// Whether all cells are numbers, except perhaps the first.
fn has_counts(row: &Record<'_>) -> bool {
    cells(row).len() > 1 && cells(row)[1..].iter().all(|cell| is_number(cell))
}

fn is_labelled(rows: &[Record<'_>], wanted: Option<&Wanted>) -> bool {
    let (head, below, width) = (&rows[0], &rows[1..], cells(&rows[0]).len());
    if width < 3 || rows.len() > MAX_LABELS || below.iter().any(|row| cells(row).len() != width) {
        return false;
    }
    let (symbols, labels) = (&cells(head)[1..], Vec::from_iter(below.iter().map(label)));
    if let Some(wanted) = wanted {
        return wanted.is_named_in(&labels) && !wanted.is_named_in(symbols);
    }
    let has_corner = label(head).is_empty() || names_symbols(label(head));
    if below.iter().any(|row| surely_names_counts(label(row)) && has_counts(row)) {
        // `count` may also be a word that was counted, in a table that runs down.
        let all_name_counts = labels.iter().all(|label| names_counts(label).is_some());
        let is_likely = all_name_counts || has_corner && width > rows.len();
        return is_likely && !names_columns(symbols);
    }
    // Under other labels: a table that runs down and has just one symbol would be of no use.
    let [counts] = below else { return false };
    let is_label = label(head).is_empty() || !is_number(label(counts)) && width > 3;
    has_corner && is_label && has_counts(counts) && !names_columns(cells(head))
}

fn is_bare(rows: &[Record<'_>]) -> bool {
    let (symbols, counts) = (cells(&rows[0]), cells(&rows[1]));
    let are_numbers = |cells: &[String]| cells.iter().all(|cell| is_number(cell));
    let width = symbols.len() + usize::from(lacks_space(&rows[0], &rows[1]));
    if width != counts.len() || !are_numbers(counts) || names_columns(symbols) {
        return false;
    }
    // R ends each line with a space, and breaks a wide table into several pairs of rows.
    let is_from_r = rows.iter().all(|row| row.text.ends_with(' '));
    let is_wrapped = || {
        let mut pairs = rows.chunks_exact(2);
        pairs.all(|pair| pair[1].has_only_numbers() && (is_from_r || !pair[0].has_only_numbers()))
    };
    if width == 2 {
        // Two words can as well be the header of a table with one row.
        let is_likely = is_from_r || symbols.iter().any(|cell| is_one_character(cell));
        return rows.len() == 2 && is_likely && !rows[0].is_data() && !rows[0].is_header();
    }
    // Numbers can as well be counts. As symbols, they are sorted.
    let is_sorted = symbols.iter().map(|cell| cell.parse::<f64>().ok()).is_sorted_by(|a, b| a < b);
    (is_sorted || !are_numbers(symbols)) && (rows.len() == 2 || rows.len() > 3 && is_wrapped())
}

/// R sorts the space first, and prints it as it is: nothing shows above the first count.
fn lacks_space(symbols: &Record<'_>, counts: &Record<'_>) -> bool {
    let indent = |row: &Record<'_>| row.text.len() - row.text.trim_start().len();
    symbols.cells.len() + 1 == counts.cells.len()
        && counts.text.ends_with(' ')
        && indent(symbols) > indent(counts) + counts.cell(0).len()
}

impl Across {
    pub fn read(
        &self,
        grid: &Grid<'_>,
        wanted: Option<&Wanted>,
        guesses: &mut Guesses,
    ) -> Result<Table, Error> {
        let (titles, rows) = grid.sample.split_at(self.titles);
        skip_titles(titles, guesses)?;
        if self.has_labels {
            return read_labelled(grid, rows[0].line, wanted);
        }
        if rows[0].is_data() {
            guesses.make(rows[0].line, Guess::Across)?;
        }
        let mut table = Table::new(Naming::Written, grid.default_marks(""));
        let mut records = grid.records_from(rows[0].line);
        while let Some(mut symbols) = records.next() {
            let counts = records.next().ok_or_else(|| symbols.error(Cause::NotARow))?;
            if grid.separator == Separator::Words && lacks_space(&symbols, &counts) {
                guesses.make(symbols.line, Guess::Space)?;
                symbols.cells.insert(0, " ".into());
            }
            push_pairs(&mut table, &symbols, &counts, 0)?;
        }
        Ok(table)
    }
}

/// The rows are chosen as columns are, with their labels for names.
fn read_labelled(
    grid: &Grid<'_>,
    first_line: usize,
    wanted: Option<&Wanted>,
) -> Result<Table, Error> {
    let rows: Vec<_> = grid.records_from(first_line).take(MAX_LABELS + 1).collect();
    if let Some(beyond) = rows.get(MAX_LABELS) {
        return Err(beyond.error(Cause::NotARow));
    }
    let holds =
        |at: usize| if at > 0 && has_counts(&rows[at]) { Holds::Numbers } else { Holds::Text };
    let columns = (0..rows.len()).map(|at| Column { at, name: label(&rows[at]), holds: holds(at) });
    let choice = choice::choose(&Vec::from_iter(columns), wanted);
    let Choice { symbol, count } = choice.map_err(|cause| cause.at(first_line))?;
    let mut table = Table::new(Naming::Written, grid.default_marks(label(&rows[count])));
    push_pairs(&mut table, &rows[symbol], &rows[count], 1).map(|()| table)
}

/// Adds the cells of two rows, from the place `first` on.
fn push_pairs(
    table: &mut Table,
    symbols: &Record<'_>,
    counts: &Record<'_>,
    first: usize,
) -> Result<(), Error> {
    let (names, numbers) = (&cells(symbols)[first..], &cells(counts)[first..]);
    if names.len() != numbers.len() || names.iter().any(String::is_empty) {
        return Err(Cause::Unpaired(symbols.line).at(counts.line));
    }
    let mut pairs = names.iter().zip(numbers);
    pairs.try_for_each(|(symbol, count)| table.push(counts.line, symbol.clone(), count.clone()))
}
