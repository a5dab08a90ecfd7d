//! Text cut into rows of cells.

use super::Separator;
use crate::explain::counts::number::is_number;
use crate::explain::counts::words::{is_one_character, names_counts};
use crate::explain::counts::{Cause, Error};
use crate::text::{Lines, excerpt, quoted};

/// A row that is not empty, a comment or a ruled line.
pub struct Record<'a> {
    pub line: usize,
    pub text: &'a str,
    pub cells: Vec<String>,
}

impl Record<'_> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The columns whose cells are not empty.
    pub fn filled(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|&column| !self.cells[column].is_empty())
    }

    /// Whether it could be a symbol and its count.
    pub fn is_data(&self) -> bool {
        self.filled().count() >= 2 && self.cells.iter().any(|cell| is_number(cell))
    }

    pub fn has_only_numbers(&self) -> bool {
        self.cells.iter().all(|cell| is_number(cell))
    }

    /// Whether it names a column of counts.
    pub fn is_header(&self) -> bool {
        let has_name = self.cells.iter().any(|cell| names_counts(cell).is_some());
        // `n,` is a row that lacks its count, and `count;` may be a title.
        let has_columns = self.filled().any(|column| column > 0);
        has_name && has_columns && !self.is_data() && !self.lacks_count()
    }

    fn lacks_count(&self) -> bool {
        is_one_character(self.cell(0)) && names_counts(self.cell(1)).is_none()
    }

    pub fn error(&self, cause: fn(String) -> Cause) -> Error {
        cause(excerpt(self.text)).at(self.line)
    }

    /// Whether it only lays the table out: it is empty, a ruled line, Excel's `sep=;`, or R's types.
    fn is_filler(&self) -> bool {
        let is_rule = |cell: &str| cell.len() >= 3 && cell.bytes().all(|b| b"-=:+|".contains(&b));
        let is_type = |cell: &String| ["<chr>", "<fct>", "<int>", "<dbl>"].contains(&&cell[..]);
        self.cells.iter().all(|cell| cell.trim().is_empty() || is_rule(cell))
            || self.text.bytes().all(|byte| b",;".contains(&byte))
            || self.text.starts_with("sep=") && self.text.len() == 5 && !self.is_data()
            || self.cells.len() > 1 && self.cells.iter().all(is_type)
    }

    /// Whether it is like `|-|:-:|`. Only in a table's second row is that surely Markdown's rule.
    fn is_like_a_markdown_rule(&self) -> bool {
        let is_dashes = |cell: &str| {
            let dashes = cell.trim().trim_matches(':');
            !dashes.is_empty() && dashes.bytes().all(|byte| byte == b'-')
        };
        self.text.trim().trim_matches('|').split('|').all(is_dashes)
    }

    /// `# 5` and `# , 5` give the count of the symbol `#`.
    fn is_comment(&self, separator: &Separator) -> bool {
        let Some(rest) = self.text.strip_prefix("# ") else { return false };
        let is_wide_row = matches!(separator, Separator::Words | Separator::Aligned(_))
            && self.cells[1..].iter().all(|cell| is_number(cell));
        let is_row = self.is_data() && (self.cells.len() == 2 || is_wide_row);
        !(is_row || self.is_header() || rest.trim().starts_with([',', ';', ':']))
    }
}

pub fn cut<'a>(
    text: &'a str,
    separator: &Separator,
    has_comments: bool,
) -> impl Iterator<Item = Record<'a>> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).quoting(matches!(separator, Separator::Quoting(_)));
    builder.delimiter(match *separator {
        Separator::Quoting(byte) | Separator::Raw(byte) => byte,
        // The text has no zero byte, so the reader gives whole lines.
        _ => 0,
    });
    let mut reader = builder.from_reader(text.as_bytes());
    let (mut fields, mut lines) = (csv::StringRecord::new(), Lines::new(text));
    let records = std::iter::from_fn(move || {
        let start = reader.position().byte() as usize;
        // Rows of any width, from text in memory: the reader has no way to fail.
        reader.read_record(&mut fields).ok().filter(|&found| found)?;
        let end = reader.position().byte() as usize;
        let row = text[start..end].trim_start_matches(['\r', '\n']);
        let line = lines.at(end - row.len());
        let text = row.trim_end_matches(['\r', '\n']);
        let cells = match separator {
            Separator::Quoting(_) | Separator::Raw(_) => Some(csv_cells(&fields, text, separator)),
            &Separator::Uniq(width) => uniq_cells(text, width),
            &Separator::Python(mark) => {
                Some(python_cells(text, mark).map(|(cell, _)| cell).collect())
            }
            Separator::Words => Some(python_cells(text, b' ').map(|(cell, _)| cell).collect()),
            Separator::Aligned(starts) => starts.cells(text),
        };
        Some(Record { line, text, cells: cells.unwrap_or_else(|| vec![text.into()]) })
    });
    let mut rows_with_bars = 0;
    records.filter(move |record| {
        if has_comments && record.is_comment(separator) {
            return false;
        }
        let has_bar = record.text.contains('|');
        rows_with_bars += usize::from(has_bar);
        !(record.is_filler() || has_bar && rows_with_bars == 2 && record.is_like_a_markdown_rule())
    })
}

fn csv_cells(fields: &csv::StringRecord, row: &str, separator: &Separator) -> Vec<String> {
    let fields = fields.iter().filter(|field| !(separator.is(b' ') && field.is_empty()));
    let mut cells: Vec<_> =
        fields.map(|field| unpadded(field, row, separator).to_owned()).collect();
    while cells.len() > 2 && cells.last().is_some_and(|cell| cell.trim().is_empty()) {
        cells.pop();
    }
    cells
}

/// Spaces around a cell are padding, unless they are quoted or all that it holds.
fn unpadded<'a>(field: &'a str, row: &str, separator: &Separator) -> &'a str {
    let trimmed = field.trim();
    let was_quoted = || row.contains(&format!("\"{}\"", field.replace('"', "\"\"")));
    if trimmed.len() == field.len() || trimmed.is_empty() || was_quoted() {
        return field;
    }
    // After padding, the CSV reader takes quotes for text.
    let inside = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.filter(|_| matches!(separator, Separator::Quoting(_))).unwrap_or(trimmed)
}

fn uniq_cells(line: &str, width: usize) -> Option<Vec<String>> {
    let (count, symbol) = line.trim_start_matches(' ').split_once(' ')?;
    let is_aligned = line.len() - symbol.len() - 1 == count.len().max(width);
    let is_count = is_aligned && count.bytes().all(|byte| byte.is_ascii_digit());
    is_count.then(|| vec![count.into(), symbol.into()])
}

/// Each cell, with its quote if it is a Python string. A comma may end the line, as in a dict.
pub fn python_cells(line: &str, mark: u8) -> impl Iterator<Item = (String, Option<char>)> {
    let mark = char::from(mark);
    let line = line.trim_end();
    // Alone between spaces, the comma is a symbol.
    let mut left = Some(line.strip_suffix(',').filter(|rest| !rest.ends_with(' ')).unwrap_or(line));
    std::iter::from_fn(move || {
        let text = left?.trim_start_matches(' ');
        let (string, after) = quoted::split(text).unzip();
        let after = after.unwrap_or(text);
        let (plain, next) = after.split_once(mark).map_or((after, None), |(a, b)| (a, Some(b)));
        left = next;
        Some(match string {
            Some(string) if plain.trim().is_empty() => (string, quoted::opening(text)),
            _ => (text[..text.len() - after.len() + plain.len()].trim().into(), None),
        })
    })
}
