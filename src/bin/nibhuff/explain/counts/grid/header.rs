//! Where a table that runs down starts: its titles, its header, and its first rows.

use super::{Record, Separator, skip_titles};
use crate::explain::counts::number::is_number;
use crate::explain::counts::words::{is_one_character, names_counts, names_symbols, names_title};
use crate::explain::counts::{Cause, Error, Guesses, Wanted};
use crate::text::is_missing_value;

pub struct Top<'a> {
    pub header: Option<&'a Record<'a>>,
    /// Whether any header was found, even one whose cells do not match the columns.
    pub is_marked: bool,
    /// The records of the sample below the header. There is at least one.
    pub rows: &'a [Record<'a>],
    /// The first of them with a symbol and a count.
    pub model: &'a Record<'a>,
}

impl<'a> Top<'a> {
    pub fn find(
        sample: &'a [Record<'a>],
        separator: &Separator,
        wanted: Option<&Wanted>,
        guesses: &mut Guesses,
    ) -> Result<Self, Error> {
        let Some(first_data) = (0..sample.len()).find(|&at| starts_data(&sample[at..])) else {
            let row = sample.get(sample.iter().rposition(Record::is_header).map_or(0, |at| at + 1));
            return Err(row.map_or(Error::Nothing, |row| row.error(Cause::NotARow)));
        };
        let Some(header_at) = find_header(sample, first_data, wanted) else {
            let (titles, rows) = sample.split_at(first_data);
            check_titles(titles, rows, guesses)?;
            return Ok(Self { header: None, is_marked: false, rows, model: &rows[0] });
        };
        let model = &sample[first_data.max(header_at + 1)];
        // What stands above a header is a title, surely enough to need no note.
        if !guesses.are_allowed() {
            skip_titles(&sample[..header_at], guesses)?;
        }
        // Between spaces, a name of two words would shift the columns.
        let header = Some(&sample[header_at])
            .filter(|header| !separator.is(b' ') || header.cells.len() == model.cells.len());
        Ok(Self { header, is_marked: true, rows: &sample[header_at + 1..], model })
    }
}

/// The header's place, given that of the first record that looks like data. It has a row below it.
fn find_header(sample: &[Record<'_>], first_data: usize, wanted: Option<&Wanted>) -> Option<usize> {
    let (above, first) = (&sample[..first_data], &sample[first_data]);
    let is_wanted = |row: &Record<'_>| wanted.is_some_and(|wanted| wanted.is_named_in(&row.cells));
    // `Letter,2023,2024` and `,0` look like data.
    let is_first =
        sample.get(first_data + 1).is_some_and(|next| is_wanted(first) || heads_index(first, next));
    let is_last_above =
        above.last().is_some_and(|last| heads_index(last, first) || heads_wide(last, first));
    (above.iter().rposition(is_wanted))
        .or(is_first.then_some(first_data))
        .or_else(|| above.iter().rposition(Record::is_header))
        .or_else(|| is_last_above.then(|| first_data - 1))
}

/// pandas and R leave the corner above their index empty: `,x`. Names that pandas makes up count from 0.
fn heads_index(header: &Record<'_>, row: &Record<'_>) -> bool {
    // Spaces are a symbol, except as padding in Markdown or in a printed frame.
    let is_padding =
        |cell: &str| header.text.starts_with('|') || cell == " " && header.text.starts_with("  ");
    let is_blank = |cell: &str| cell.is_empty() || cell.trim().is_empty() && is_padding(cell);
    let Some(corner) = row.filled().next().filter(|&at| is_blank(header.cell(at))) else {
        return false;
    };
    let names = header.cells.iter().skip(corner + 1);
    let is_made_up = names.clone().zip(0..).all(|(name, number)| name.parse() == Ok(number));
    header.filled().filter(|&at| at != corner).eq(row.filled().skip(1))
        && row.filled().skip(1).any(|at| is_number(row.cell(at)))
        && (is_made_up || names.clone().all(|name| is_name(name)))
}

/// Above three columns or more, a row without a number is the header, whatever its names.
fn heads_wide(header: &Record<'_>, row: &Record<'_>) -> bool {
    row.filled().count() > 2
        && header.cells.len() >= row.cells.len()
        && header.cells.iter().all(|cell| is_name(cell))
}

fn is_name(cell: &str) -> bool {
    !is_number(cell) && !is_missing_value(cell)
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
    guesses: &mut Guesses,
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
            let may_be_header = title.filled().count() > 1;
            return Err(title.error(if may_be_header {
                Cause::NoRowOrHeader
            } else {
                Cause::NotARow
            }));
        }
        let is_lone_word = words == 1 && title.filled().count() == 1;
        let is_known = names_counts(title.text).is_some() || names_symbols(title.text);
        if is_lone_word && has_words && !has_header && !is_known {
            return Err(title.error(Cause::MaybeTitle));
        }
    }
    skip_titles(titles, guesses)
}
