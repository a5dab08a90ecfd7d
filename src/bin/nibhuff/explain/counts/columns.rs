//! Where a table starts, below its title and header, and which columns hold symbol and count.

use std::collections::HashSet;

use super::number::is_number;
use super::records::{GNU_UNIQ, Record, Separator};
use super::words::{
    CountName, is_missing_value, is_one_character, names_counts, names_symbols, names_title,
};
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
            let row = sample.get(sample.iter().rposition(Record::is_header).map_or(0, |at| at + 1));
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
            (_, None, &[left, right]) if !has_spaces => {
                if named_symbol != Some(left) {
                    notes.push(symbol_column_note("first"));
                }
                (left, right)
            }
            (_, _, &[left, right]) => tell_numbers_apart(rows, left, right, notes)?,
            _ => return Err(model.error(Cause::ExtraCells)),
        };
        if header_at.is_none() && !is_uniq {
            check_first_row(rows, symbol, count)?;
        }
        all.extend(header.into_iter().flat_map(Record::filled));
        let count_name = names_counts(name(count));
        Ok(Self { first_line: rows[0].line, symbol, count, all, count_name })
    }

    /// Whether `record` has neither symbol nor count, but only text in the table's other columns.
    pub fn is_only_a_remark(&self, record: &Record<'_>) -> bool {
        record.filled().all(|column| {
            ![self.symbol, self.count].contains(&column) && self.all.contains(&column)
        })
    }
}

/// The columns of symbol and count, where spaces part two numbers. `uniq -c` puts the count first, and
/// most other programs the symbol. But symbols are whole and distinct, and often count up.
fn tell_numbers_apart(
    rows: &[Record<'_>],
    left: usize,
    right: usize,
    notes: &mut Vec<String>,
) -> Result<(usize, usize), Error> {
    let whole = |column| rows.iter().map(move |row| row.cell(column).parse::<i64>().ok());
    let is_distinct = |column| whole(column).flatten().collect::<HashSet<_>>().len() == rows.len();
    let counts_up = |column| {
        let next = whole(column).map(|number| number?.checked_add(1));
        rows.len() > 2 && next.take(rows.len() - 1).eq(whole(column).skip(1))
    };
    let (columns, which) = match (is_distinct(left), is_distinct(right)) {
        (true, false) => ((left, right), "first"),
        (true, true) if counts_up(left) && !counts_up(right) => ((left, right), "first"),
        (_, true) if counts_up(right) && !counts_up(left) => ((right, left), "second"),
        _ => return Err(Cause::TwoNumbers.at(rows[0].line)),
    };
    notes.push(symbol_column_note(which));
    Ok(columns)
}

fn symbol_column_note(which: &str) -> String {
    format!("took the {which} number of each line as its symbol")
}

/// Whether the first of `records` is data, and not a title like `Chapter one, 2024` above a header.
fn starts_data(records: &[Record<'_>]) -> bool {
    let is_phrase = records[0].text.split_whitespace().filter(|word| word.len() > 2).count() > 1;
    let is_phrase = is_phrase || names_title(records[0].cell(0));
    let below = records[1..].iter().take_while(|record| !record.is_data());
    records[0].is_data() && !(is_phrase && below.take(5).any(Record::is_header))
}

/// Without a known header, a title could as well be a row whose count is missing or mistyped.
fn check_titles(
    titles: &[Record<'_>],
    rows: &[Record<'_>],
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    let is_word = |cell: &String| cell.chars().nth(1).is_some() && !is_number(cell);
    let has_words = rows.iter().any(|row| row.cells.iter().any(is_word));
    let has_header = titles.last().is_some_and(|last| last.filled().count() > 1);
    for title in titles {
        let words = title.text.split_whitespace().count();
        let is_like_a_cell = |cell: &String| {
            let has_digit = cell.contains(|character: char| character.is_ascii_digit());
            is_one_character(cell) || is_missing_value(cell) || has_digit && words < 3
        };
        if title.cells.iter().any(is_like_a_cell) {
            return Err(title.error(Cause::NotARow));
        }
        let is_lone_word = words == 1 && title.filled().count() == 1;
        let is_known = names_counts(title.text).is_some() || names_symbols(title.text);
        if is_lone_word && has_words && !has_header && !is_known {
            return Err(title.error(Cause::MaybeTitle));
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
    if stands_out
        && (is_year || names_symbols(first.cell(symbol)) || names_title(first.cell(symbol)))
    {
        return Err(first.error(Cause::MaybeTitle));
    }
    Ok(())
}
