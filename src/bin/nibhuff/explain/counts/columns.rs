//! Where a table starts, below its title and header, and which columns hold symbol and count.

use super::number::is_number;
use super::records::{GNU_UNIQ, Record, Separator};
use super::words::{CountName, is_missing_value, is_one_character, names_counts, names_symbols};
use super::{Cause, Error, excerpt};

pub struct Columns {
    /// The line of the first symbol.
    pub first_line: usize,
    pub symbol: usize,
    pub count: usize,
    /// Every column of the table. A cell outside them is an error.
    pub all: Vec<usize>,
    pub count_name: Option<CountName>,
}

impl Columns {
    /// `sample` is the first records of the file.
    pub fn find(
        sample: &[Record<'_>],
        separator: Separator,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let Some(first_data) = (0..sample.len()).find(|&at| starts_data(&sample[at..])) else {
            let row = sample.iter().find(|record| !record.is_header());
            return Err(row.map_or(Error::Nothing, |row| row.error(Cause::NotARow)));
        };
        let header_at = sample[..first_data].iter().rposition(Record::is_header);
        let (above, rows) = sample.split_at(header_at.map_or(first_data, |at| at + 1));
        if header_at.is_none() {
            check_titles(above, rows, notes)?;
        }

        // Between spaces, a name of two words would shift the columns.
        let model = &sample[first_data];
        let header = header_at
            .map(|at| &sample[at])
            .filter(|header| !separator.is(b' ') || header.cells.len() == model.cells.len());
        let width = header.map_or(usize::MAX, |header| header.cells.len());
        let mut all: Vec<_> = model.filled().filter(|&column| column < width).collect();
        let name = |column: usize| header.map_or("", |header| header.cell(column));
        if all.len() != 2 {
            all.extend(header.into_iter().flat_map(Record::filled));
            all.sort_unstable();
            all.dedup();
        }

        let numbers = |column| rows.iter().filter(|row| is_number(row.cell(column))).count();
        let is_numeric = |column| 2 * numbers(column) > rows.len();
        let named_count = (all.iter().rev().copied())
            .filter(|&column| names_counts(name(column)).is_some() && is_numeric(column))
            .max_by_key(|&column| names_counts(name(column)));
        let others = || all.iter().copied().filter(|&column| Some(column) != named_count);
        let named_symbol = others().find(|&column| names_symbols(name(column)));

        let is_uniq = separator == GNU_UNIQ && rows.iter().any(|row| row.text.starts_with(' '));
        let has_spaces = separator.is(b' ') || matches!(separator, Separator::Uniq(_));
        let (symbol, count) = match (named_symbol, named_count, &all[..]) {
            (Some(symbol), Some(count), _) => (symbol, count),
            (_, _, &[left, right]) if is_uniq => (right, left),
            (_, _, &[left, right]) if !is_numeric(left) || named_count == Some(right) => {
                (left, right)
            }
            (_, _, &[left, right]) if !is_numeric(right) => (right, left),
            (_, None, &[left, right]) if !has_spaces => (left, right),
            (_, _, &[_, _]) => return Err(Cause::TwoNumbers.at(model.line)),
            _ => return Err(model.error(Cause::ExtraCells)),
        };
        if header_at.is_none() && !is_uniq {
            check_first_row(rows, symbol, count)?;
        }
        all.extend(header.into_iter().flat_map(Record::filled));
        let count_name = names_counts(name(count));
        Ok(Self { first_line: rows[0].line, symbol, count, all, count_name })
    }
}

/// Whether the first of `records` is data, and not a title like `Chapter one, 2024` above a header.
fn starts_data(records: &[Record<'_>]) -> bool {
    let is_phrase = records[0].text.split_whitespace().filter(|word| word.len() > 2).count() > 1;
    let below = records[1..].iter().take_while(|record| !record.is_data());
    records[0].is_data() && !(is_phrase && below.take(5).any(Record::is_header))
}

/// Without a known header, a title could as well be a row whose count is missing or mistyped.
fn check_titles(
    titles: &[Record<'_>],
    rows: &[Record<'_>],
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    let has_letters = rows.iter().all(|row| row.cells.iter().any(|cell| is_one_character(cell)));
    let has_header = titles.last().is_some_and(|last| last.filled().count() > 1);
    for title in titles {
        let words = title.text.split_whitespace().count();
        let is_like_a_cell = |cell: &String| {
            let has_digit = cell.contains(|character: char| character.is_ascii_digit());
            is_one_character(cell) || is_missing_value(cell) || has_digit && words < 3
        };
        let is_lone_word = words == 1 && title.filled().count() == 1;
        if title.cells.iter().any(is_like_a_cell) || is_lone_word && !has_letters && !has_header {
            return Err(title.error(Cause::NotARow));
        }
        notes.push(format!("line {}: skipped {} as a heading", title.line, excerpt(title.text)));
    }
    Ok(())
}

/// `Letter,2024` above single characters has the form of a row, but is hardly one.
fn check_first_row(rows: &[Record<'_>], symbol: usize, count: usize) -> Result<(), Error> {
    let [first, rest @ ..] = rows else { return Ok(()) };
    let stands_out = !is_one_character(first.cell(symbol))
        && rest.len() > 1
        && rest.iter().all(|row| is_one_character(row.cell(symbol)));
    let is_year = matches!(first.cell(count).parse(), Ok(1900..=2099));
    if stands_out && (is_year || names_symbols(first.cell(symbol))) {
        return Err(first.error(Cause::MaybeTitle));
    }
    Ok(())
}
