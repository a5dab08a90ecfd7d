//! Text cut into rows of cells, and the choice of the separator to cut it by.

use super::number::is_number;
use super::text::Lines;
use super::words::{is_one_character, names_counts};
use super::{Cause, Error, excerpt};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    /// The output of `uniq -c`: a count right-aligned in this width, a space, and the line as it was.
    Uniq(usize),
    /// As in CSV. A run of spaces counts as one.
    Quoting(u8),
    /// The same, from a program that leaves quotes as they are.
    Raw(u8),
}

pub const GNU_UNIQ: Separator = Separator::Uniq(7);

/// Of those that fit a file equally well, the first wins.
const SEPARATORS: [Separator; 12] = [
    GNU_UNIQ,
    Separator::Uniq(4),
    Separator::Quoting(b'\t'),
    Separator::Quoting(b';'),
    Separator::Quoting(b'|'),
    Separator::Quoting(b':'),
    Separator::Quoting(b'='),
    Separator::Quoting(b','),
    Separator::Quoting(b' '),
    Separator::Raw(b'\t'),
    Separator::Raw(b':'),
    Separator::Raw(b' '),
];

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

    fn is_filler(&self) -> bool {
        let is_rule =
            |cell: &String| cell.len() >= 3 && cell.bytes().all(|b| b"-=:+|".contains(&b));
        let is_remark = self.text.starts_with("# ") && !(self.is_data() && self.cells.len() == 2);
        self.cells.iter().all(|cell| cell.trim().is_empty() || is_rule(cell))
            || self.text.bytes().all(|byte| b",;".contains(&byte))
            || self.text.starts_with("sep=") && self.text.len() == 5 && !self.is_data()
            || is_remark && !self.is_header() && !self.text[1..].trim().starts_with([',', ';', ':'])
    }
}

impl Separator {
    /// The separator under which most of `sample` is symbols and counts.
    pub fn detect(sample: &str) -> Result<Self, Error> {
        let scores = SEPARATORS.map(|separator| (separator, separator.score(sample)));
        let top = scores.iter().map(|&(_, score)| score).max().unwrap_or_default();
        let mut best = scores.iter().filter(|&&(_, score)| score == top).map(|&(found, _)| found);
        let winner = best.next().unwrap_or(Self::Quoting(b','));

        // `12:30,5` and `A 0,12` can be cut in two places. `A: 0,12` leaves no doubt.
        if let Some(first) = winner.records(sample).find(Record::is_data) {
            let is_tight = |mark: u8| !first.text.contains(&format!("{} ", char::from(mark)));
            let rival = match winner {
                Self::Quoting(b':') if is_tight(b':') => Some((b',', "a colon", "a comma")),
                Self::Quoting(b'=') if is_tight(b'=') => Some((b',', "an equals sign", "a comma")),
                Self::Quoting(b',') => Some((b' ', "a comma", "a space")),
                _ => None,
            };
            if let Some((rival, one, other)) = rival
                && best.any(|tied| tied == Self::Quoting(rival))
            {
                return Err(Cause::TwoSeparators(one, other).at(first.line));
            }
        }
        Ok(winner)
    }

    pub fn is(self, byte: u8) -> bool {
        matches!(self, Self::Quoting(own) | Self::Raw(own) if own == byte)
    }

    /// The rows of data, and whether there is a header.
    fn score(self, sample: &str) -> (usize, bool) {
        // The space in `A, 12` is padding, and that in `New York,12` part of a symbol.
        let splits_a_cell = |record: &Record<'_>| {
            let has_mark = |cell: &String| cell.contains([',', ';', ':', '=', '|', '\t']);
            let is_left_over = |cell: &String| cell.len() > 1 && has_mark(cell) && !is_number(cell);
            self.is(b' ') && (record.cells.len() > 2 || record.cells.iter().any(is_left_over))
        };
        let (mut rows, mut has_header) = (0, false);
        for record in self.records(sample).filter(|record| !splits_a_cell(record)) {
            has_header |= rows == 0 && record.is_header();
            rows += usize::from(record.is_data());
        }
        (rows, has_header)
    }

    pub fn records(self, text: &str) -> impl Iterator<Item = Record<'_>> {
        let mut builder = csv::ReaderBuilder::new();
        builder.has_headers(false).flexible(true).quoting(matches!(self, Self::Quoting(_)));
        builder.delimiter(match self {
            Self::Quoting(byte) | Self::Raw(byte) => byte,
            Self::Uniq(_) => 0,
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
            Some(Record { line, text, cells: self.cells(&fields, text) })
        });
        records.filter(|record| !record.is_filler())
    }

    fn cells(self, fields: &csv::StringRecord, text: &str) -> Vec<String> {
        if let Self::Uniq(width) = self {
            return match uniq_line(text, width) {
                Some(cells) => cells.map(str::to_owned).into(),
                None => vec![text.to_owned()],
            };
        }
        let fields = fields.iter().filter(|field| !(self.is(b' ') && field.is_empty()));
        let mut cells: Vec<_> = fields.map(|field| self.unpadded(field, text).to_owned()).collect();
        while cells.len() > 2 && cells.last().is_some_and(|cell| cell.trim().is_empty()) {
            cells.pop();
        }
        cells
    }

    /// Spaces around a cell are padding, unless they are quoted or all that it holds.
    fn unpadded<'a>(self, field: &'a str, row: &str) -> &'a str {
        let trimmed = field.trim();
        let was_quoted = || row.contains(&format!("\"{}\"", field.replace('"', "\"\"")));
        if trimmed.len() == field.len() || trimmed.is_empty() || was_quoted() {
            return field;
        }
        // After padding, the CSV reader takes quotes for text.
        let inside = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inside.filter(|_| matches!(self, Self::Quoting(_))).unwrap_or(trimmed)
    }
}

fn uniq_line(line: &str, width: usize) -> Option<[&str; 2]> {
    let (count, symbol) = line.trim_start_matches(' ').split_once(' ')?;
    let is_aligned = line.len() - symbol.len() - 1 == count.len().max(width);
    (is_aligned && count.bytes().all(|byte| byte.is_ascii_digit())).then_some([count, symbol])
}
