//! What parts the cells of a line. Each candidate cuts the start of the file, and the best one wins.

use super::aligned::Starts;
use super::columns::numbers_the_rows;
use super::records::{self, Record, python_cells};
use super::{across, list};
use crate::explain::counts::number::is_number;
use crate::explain::counts::words::names_total;
use crate::explain::counts::{Cause, Error};

#[derive(Clone, PartialEq)]
pub enum Separator {
    /// The output of `uniq -c`: a count right-aligned in this width, a space, and the line as it was.
    Uniq(usize),
    /// As in CSV. A run of spaces counts as one.
    Quoting(u8),
    /// The same, from a program that leaves quotes as they are.
    Raw(u8),
    /// Between Python's strings, as in `'A': 12`.
    Python(u8),
    /// Spaces between three cells or more. A cell may be a string in quotes, as R writes it.
    Words,
    /// The gutters of a printed data frame.
    Aligned(Starts),
}

pub const GNU_UNIQ: Separator = Separator::Uniq(7);
const BSD_UNIQ: Separator = Separator::Uniq(4);

/// Of those that fit a file equally well, the first wins.
const SEPARATORS: [Separator; 12] = [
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

impl Separator {
    /// The separator under which most of `sample` is symbols and counts.
    pub fn detect(sample: &str, may_be_python: bool) -> Result<Self, Error> {
        let scores = SEPARATORS.map(|separator| separator.score(sample));
        let top @ (rows, _) = scores.into_iter().max().unwrap_or_default();
        let best = SEPARATORS.into_iter().zip(scores).filter(|&(_, score)| score == top);
        let best: Vec<_> = best.map(|(separator, _)| separator).collect();
        let winner = if rows == 0 { Self::Quoting(b',') } else { best[0].clone() };

        // `uniq -c` shows its lines as they were, quotes and all.
        let may_be_python = may_be_python && sample.contains('\'') && winner != GNU_UNIQ;
        let is_python = |&mark: &u8| may_be_python && python_rows(sample, mark) >= rows.max(1);
        if let Some(mark) = b"\t;|:=, ".iter().copied().find(is_python) {
            return Ok(Self::Python(mark));
        }
        let words: Vec<_> = Self::Words.records(sample).collect();
        if let Some(aligned) = winner.yields_to_alignment(rows, sample, &words) {
            return Ok(aligned);
        }
        if winner.yields_to_words(rows, &words) {
            return Ok(Self::Words);
        }
        winner.check_rivals(sample, &best).map(|()| winner)
    }

    pub fn is(&self, byte: u8) -> bool {
        match *self {
            Self::Quoting(own) | Self::Raw(own) | Self::Python(own) => own == byte,
            Self::Words => byte == b' ',
            Self::Uniq(_) | Self::Aligned(_) => false,
        }
    }

    /// Whether it is spaces of any kind.
    pub fn is_blank(&self) -> bool {
        self.is(b' ') || matches!(self, Self::Uniq(_) | Self::Aligned(_))
    }

    fn records<'a>(&self, sample: &'a str) -> impl Iterator<Item = Record<'a>> {
        records::cut(sample, self, true)
    }

    /// The rows of data, and whether there is a header.
    fn score(&self, sample: &str) -> (usize, bool) {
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

    /// The alignment of a header and its rows, if it tells more than this separator, which finds `rows`
    /// of data. `words` is the sample cut at its spaces.
    fn yields_to_alignment(&self, rows: usize, sample: &str, words: &[Record<'_>]) -> Option<Self> {
        let header = words.first()?;
        // A comma or a colon that is a symbol makes one row of data.
        let is_open = self.is_blank() || rows <= 1 && words.len() > 2 || rows == 0;
        // R's `table` ends its lines with a space, and has no index.
        if !is_open || header.text.ends_with(' ') || sample.contains('\t') {
            return None;
        }
        let aligned = Self::Aligned(Starts::find(words)?);
        let records: Vec<_> = aligned.records(sample).collect();
        let (names, below) = records.split_first()?;
        let has_index = names.cell(0) == " ";
        // The name of the index has a line of its own.
        let names_index =
            has_index && below.len() > 1 && below[0].cells[1..].iter().all(|cell| cell == " ");
        let below = &below[usize::from(names_index)..];
        let is_quoted =
            |cell: &String| cell.len() > 1 && cell.starts_with('"') && cell.ends_with('"');
        let is_table = (has_index || !header.is_data())
            && below.iter().all(|row| row.is_data() && !row.cells.iter().any(is_quoted));
        let tells_more = match self {
            // An index keeps to the left, and the counts of `uniq -c` to the right.
            Self::Uniq(_) => names.cells.len() > 2 || has_index && !below[0].text.starts_with(' '),
            _ if has_index => true,
            // The header of R's `write.table` is a cell short, and lines up only by chance.
            _ if numbers_the_rows(&words[1..], 0) && header.cells.len() < words[1].cells.len() => {
                false
            }
            _ => words[1..].iter().any(|row| row.cells.len() != 2),
        };
        (is_table && tells_more).then_some(aligned)
    }

    /// Whether spaces part three columns or more, which [`Self::score`] does not count. Any text has
    /// spaces, so they must do clearly better than this separator with its `rows` of data.
    fn yields_to_words(&self, rows: usize, words: &[Record<'_>]) -> bool {
        let width = words.last().map_or(0, |last| last.cells.len());
        let even = words.iter().filter(|row| row.cells.len() == width && row.is_data()).count();
        // A few titles with a number in them must not tip the balance.
        let runs_down = width > 2 && even > rows + rows.min(8);
        // A row such as `1200 4200 900` also has the form of a line from `uniq -c`.
        let is_open = rows == 0 || *self == BSD_UNIQ || self.is(b' ');
        let is_wide = words.iter().any(|row| row.cells.len() > 2);
        let is_other_layout =
            || across::recognise(words, None).is_some() || list::recognise(words).is_some();
        runs_down || is_open && is_wide && is_other_layout()
    }

    /// `12:30,5` and `A 0,12` can be cut in two places. `A: 0,12` leaves no doubt.
    fn check_rivals(&self, sample: &str, tied: &[Self]) -> Result<(), Error> {
        let Some(first) = self.records(sample).find(Record::is_data) else { return Ok(()) };
        let is_tight = |mark: u8| !first.text.contains(&format!("{} ", char::from(mark)));
        let (rival, one, other) = match self {
            Self::Quoting(b':') if is_tight(b':') => (b',', "a colon", "a comma"),
            Self::Quoting(b'=') if is_tight(b'=') => (b',', "an equals sign", "a comma"),
            Self::Quoting(b',') => (b' ', "a comma", "a space"),
            _ => return Ok(()),
        };
        if tied.contains(&Self::Quoting(rival)) {
            return Err(Cause::TwoSeparators(one, other).at(first.line));
        }
        Ok(())
    }
}

/// The rows of data between Python's strings. 0 unless each has a string, apart from a total,
/// and some string is in single quotes.
fn python_rows(sample: &str, mark: u8) -> usize {
    let quote = |row: Record<'_>| python_cells(row.text, mark).find_map(|(_, quote)| quote);
    let is_total = |row: &Record<'_>| names_total(row.cell(0)) && !row.text.contains(['\'', '"']);
    let separator = Separator::Python(mark);
    let rows: Vec<_> = separator.records(sample).filter(Record::is_data).collect();
    let count = rows.len();
    let quotes: Option<Vec<_>> = rows.into_iter().filter(|row| !is_total(row)).map(quote).collect();
    if quotes.is_some_and(|quotes| quotes.contains(&'\'')) { count } else { 0 }
}
