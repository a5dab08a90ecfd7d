//! The choice of a separator. Each plain one cuts the start of the file, and the one that gives the
//! most rows of data wins. Then three special ones may take its place.

use super::aligned::Starts;
use super::columns::numbers_the_rows;
use super::records::{self, Record, python_cells};
use super::separator::{BSD_UNIQ, GNU_UNIQ, Separator};
use super::{across, list};
use crate::explain::counts::number::is_number;
use crate::explain::counts::words::names_total;
use crate::explain::counts::{Cause, Error};

/// Of those that fit a file equally well, the first wins.
const PLAIN: [Separator; 12] = [
    GNU_UNIQ,
    BSD_UNIQ,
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

pub fn separator(sample: &str, may_be_python: bool) -> Result<Separator, Error> {
    let winner = Winner::of(sample);
    let words: Vec<_> = cut(sample, &Separator::Words).collect();
    let special = (may_be_python.then(|| winner.python()).flatten())
        .or_else(|| winner.aligned(&words))
        .or_else(|| winner.words(&words));
    special.map_or_else(|| winner.unless_ambiguous(), Ok)
}

fn cut<'a>(sample: &'a str, separator: &Separator) -> impl Iterator<Item = Record<'a>> {
    records::cut(sample, separator, true)
}

/// The best of the plain separators.
struct Winner<'a> {
    sample: &'a str,
    separator: Separator,
    /// The rows of data that it finds.
    rows: usize,
    /// All that do as well.
    tied: Vec<Separator>,
}

impl<'a> Winner<'a> {
    fn of(sample: &'a str) -> Self {
        let scores = PLAIN.map(|separator| score(sample, &separator));
        let top @ (rows, _) = scores.into_iter().max().unwrap_or_default();
        let tied = PLAIN.into_iter().zip(scores).filter(|&(_, score)| score == top);
        let tied: Vec<_> = tied.map(|(separator, _)| separator).collect();
        let separator = if rows == 0 { Separator::Quoting(b',') } else { tied[0].clone() };
        Self { sample, separator, rows, tied }
    }

    /// `12:30,5` and `A 0,12` can be cut in two places. `A: 0,12` leaves no doubt.
    fn unless_ambiguous(&self) -> Result<Separator, Error> {
        let first = cut(self.sample, &self.separator).find(Record::is_data);
        let (line, row) = first.map_or((0, ""), |first| (first.line, first.text));
        let (rival, one, other) = match self.separator {
            Separator::Quoting(b':') if !row.contains(": ") => (b',', "a colon", "a comma"),
            Separator::Quoting(b'=') if !row.contains("= ") => (b',', "an equals sign", "a comma"),
            Separator::Quoting(b',') if self.rows > 0 => (b' ', "a comma", "a space"),
            _ => return Ok(self.separator.clone()),
        };
        if self.tied.contains(&Separator::Quoting(rival)) {
            return Err(Cause::TwoSeparators(one, other).at(line));
        }
        Ok(self.separator.clone())
    }

    /// Python's strings, if they give as many rows. `uniq -c` shows its lines as they were, quotes and all.
    fn python(&self) -> Option<Separator> {
        if self.separator == GNU_UNIQ || !self.sample.contains('\'') {
            return None;
        }
        let does_as_well = |&mark: &u8| python_rows(self.sample, mark) >= self.rows.max(1);
        b"\t;|:=, ".iter().copied().find(does_as_well).map(Separator::Python)
    }

    /// The alignment of a header and its rows, if that tells more than the spaces between `words` do.
    fn aligned(&self, words: &[Record<'_>]) -> Option<Separator> {
        let (header, rows) = words.split_first()?;
        // A comma or a colon that is a symbol makes one row of data.
        let is_open = self.separator.is_blank() || self.rows < rows.len().min(2);
        // R's `table` ends its lines with a space, and has no index.
        if !is_open || header.text.ends_with(' ') || self.sample.contains('\t') {
            return None;
        }
        let aligned = Separator::Aligned(Starts::find(words)?);
        let records: Vec<_> = cut(self.sample, &aligned).collect();
        let (names, below) = records.split_first()?;
        let has_index = names.cell(0) == " ";
        let has_index_name =
            has_index && below.len() > 1 && below[0].cells[1..].iter().all(|cell| cell == " ");
        let below = &below[usize::from(has_index_name)..];

        let is_quoted =
            |cell: &String| cell.len() > 1 && cell.starts_with('"') && cell.ends_with('"');
        let is_row = |row: &Record<'_>| row.is_data() && !row.cells.iter().any(is_quoted);
        let is_table = (has_index || !header.is_data()) && below.iter().all(is_row);
        // The header of R's `write.table` is a cell short, and lines up only by chance.
        let is_short = numbers_the_rows(rows, 0) && header.cells.len() < rows[0].cells.len();
        let tells_more = if let Separator::Uniq(_) = self.separator {
            // An index keeps to the left, and the counts of `uniq -c` to the right.
            names.cells.len() > 2 || has_index && !below.first()?.text.starts_with(' ')
        } else {
            has_index || !is_short && rows.iter().any(|row| row.cells.len() != 2)
        };
        (is_table && tells_more).then_some(aligned)
    }

    /// Spaces between three columns or more, which [`score`] does not count.
    fn words(&self, words: &[Record<'_>]) -> Option<Separator> {
        let width = words.last()?.cells.len();
        let even = words.iter().filter(|row| row.cells.len() == width && row.is_data()).count();
        // Any text has spaces, and a few titles with a number in them must not decide the separator.
        let runs_down = width > 2 && even > self.rows + self.rows.min(8);
        // A row such as `1200 4200 900` also has the form of a line from `uniq -c`.
        let is_open = self.rows == 0 || self.separator == BSD_UNIQ || self.separator.is(b' ');
        let runs_across = is_open
            && words.iter().any(|row| row.cells.len() > 2)
            && (across::recognise(words, None).is_some() || list::recognise(words).is_some());
        (runs_down || runs_across).then_some(Separator::Words)
    }
}

/// The rows of data, and whether there is a header.
fn score(sample: &str, separator: &Separator) -> (usize, bool) {
    // The space in `A, 12` is padding, and that in `New York,12` part of a symbol.
    let splits_a_cell = |record: &Record<'_>| {
        let has_mark = |cell: &String| cell.contains([',', ';', ':', '=', '|', '\t']);
        let is_left_over = |cell: &String| cell.len() > 1 && has_mark(cell) && !is_number(cell);
        separator.is(b' ') && (record.cells.len() > 2 || record.cells.iter().any(is_left_over))
    };
    let (mut rows, mut has_header) = (0, false);
    for record in cut(sample, separator).filter(|record| !splits_a_cell(record)) {
        has_header |= rows == 0 && record.is_header();
        rows += usize::from(record.is_data());
    }
    (rows, has_header)
}

/// The rows of data between Python's strings. 0 unless each has a string, apart from a total,
/// and some string is in single quotes.
fn python_rows(sample: &str, mark: u8) -> usize {
    let quote = |row: Record<'_>| python_cells(row.text, mark).find_map(|(_, quote)| quote);
    let is_total = |row: &Record<'_>| names_total(row.cell(0)) && !row.text.contains(['\'', '"']);
    let separator = Separator::Python(mark);
    let rows: Vec<_> = cut(sample, &separator).filter(Record::is_data).collect();
    let count = rows.len();
    let quotes: Option<Vec<_>> = rows.into_iter().filter(|row| !is_total(row)).map(quote).collect();
    if quotes.is_some_and(|quotes| quotes.contains(&'\'')) { count } else { 0 }
}
