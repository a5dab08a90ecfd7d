//! The table in lines of text. The start of the file decides how all of it is read.
//!
//! `detect.rs` finds the separator, and `records.rs` cuts the lines into cells. The table then has a symbol on
//! each line (`down.rs`, with `header.rs` and `columns.rs`), a row of symbols above a row of counts
//! (`across.rs`), or counts alone (`list.rs`). `printed.rs` and `aligned.rs` read what pandas and R print.

mod across;
mod aligned;
mod columns;
mod detect;
mod down;
mod header;
mod list;
mod printed;
mod records;
mod separator;

use super::number::Mark;
use super::words::{CountName, names_counts};
use super::{Cause, DefaultMarks, Error, Guess, Guesses, MAX_LINE_BYTES, Table, Wanted};
use crate::text::{Lines, excerpt};
use records::Record;
use separator::Separator;

/// The start of a file is this many bytes, and at least this many line ends.
const SAMPLE_BYTES: usize = 1 << 16;
const SAMPLE_LINES: usize = 8;

struct Grid<'a> {
    text: &'a str,
    separator: Separator,
    has_comments: bool,
    /// The first records.
    sample: Vec<Record<'a>>,
}

pub fn read(text: &str, wanted: Option<&Wanted>, guesses: &mut Guesses) -> Result<Table, Error> {
    let text = printed::without_sizes(text)?;
    let start = start(text)?;
    if let Some(series) = printed::Series::recognise(text) {
        return series.read(wanted, guesses);
    }
    let separator = detect::separator(start, guesses.are_allowed())?;
    let has_comments = guesses.are_allowed();
    let sample = records::cut(start, &separator, has_comments).collect();
    let grid = Grid { text, separator, has_comments, sample };

    if let Separator::Python(_) = grid.separator
        && let Some(first) = grid.sample.iter().find(|row| row.is_data())
    {
        guesses.make(first.line, Guess::Quotes)?;
    }
    if let Some(across) = across::recognise(&grid.sample, wanted) {
        across.read(&grid, wanted, guesses)
    } else if let Some(list) = list::recognise(&grid.sample).filter(|_| wanted.is_none()) {
        list.read(&grid, guesses)
    } else {
        down::read(grid, wanted, guesses)
    }
}

impl<'a> Grid<'a> {
    /// The records of the whole file, from `line` on.
    fn records_from(&self, line: usize) -> impl Iterator<Item = Record<'a>> {
        let records = records::cut(self.text, &self.separator, self.has_comments);
        records.skip_while(move |record| record.line < line)
    }

    /// Spreadsheets separate with semicolons where the decimal mark is a comma, and only there. And
    /// under a name such as `count`, a mark can only part thousands.
    fn default_marks(&self, name_of_counts: &str) -> DefaultMarks {
        let is_whole = names_counts(name_of_counts) == Some(CountName::Whole);
        if self.separator.is(b';') {
            return DefaultMarks {
                with_points: is_whole.then_some(Mark::Comma),
                with_commas: None,
            };
        }
        let commas_group = is_whole || self.separator.is(b',');
        let points_divide = !is_whole && self.separator.is(b',');
        DefaultMarks {
            with_points: points_divide.then_some(Mark::Point),
            with_commas: commas_group.then_some(Mark::Point),
        }
    }
}

fn skip_titles(titles: &[Record<'_>], guesses: &mut Guesses) -> Result<(), Error> {
    titles
        .iter()
        .try_for_each(|title| guesses.make(title.line, Guess::Heading(excerpt(title.text))))
}

/// The first whole lines. It also refuses a line so long that its cells would fill the memory.
fn start(text: &str) -> Result<&str, Error> {
    let (mut offset, mut end) = (0, 0);
    for (index, line) in text.split_inclusive(['\r', '\n']).enumerate() {
        if line.len() > MAX_LINE_BYTES {
            return Err(Cause::LongLine.at(Lines::new(text).at(offset)));
        }
        offset += line.len();
        if end < SAMPLE_BYTES || index < SAMPLE_LINES {
            end = offset;
        }
    }
    Ok(&text[..end])
}
