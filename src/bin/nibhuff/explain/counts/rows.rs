//! The entries of a file with a symbol on each line. Its start decides how all of it is read.

use super::columns::Columns;
use super::number::Mark;
use super::records::{Record, Separator};
use super::scale::Habits;
use super::text::Lines;
use super::words::{CountName, is_one_character, names_total};
use super::{Cause, Entry, Error, MAX_LINE_BYTES, excerpt, push};

const SAMPLE_BYTES: usize = 1 << 16;

pub fn entries(text: &str, notes: &mut Vec<String>) -> Result<(Vec<Entry>, Habits), Error> {
    let sample = sample(text)?;
    let separator = Separator::detect(sample)?;
    let first_records: Vec<_> = separator.records(sample).collect();
    let columns = Columns::find(&first_records, separator, notes)?;

    let mut entries = Vec::new();
    for record in separator.records(text).skip_while(|record| record.line < columns.first_line) {
        if !columns.is_only_a_remark(&record) {
            push(&mut entries, entry(record, &columns, separator)?)?;
        }
    }
    if matches!(separator, Separator::Uniq(_)) {
        drop_padding(&mut entries, notes);
    }
    Ok((entries, habits(separator, &columns)))
}

/// The first whole lines. It also refuses a line so long that its cells would fill the memory.
fn sample(text: &str) -> Result<&str, Error> {
    let (mut offset, mut sample_end) = (0, 0);
    for line in text.split_inclusive(['\r', '\n']) {
        if line.len() > MAX_LINE_BYTES {
            return Err(Cause::LongLine.at(Lines::new(text).at(offset)));
        }
        offset += line.len();
        if sample_end < SAMPLE_BYTES {
            sample_end = offset;
        }
    }
    Ok(&text[..sample_end])
}

fn entry(mut record: Record<'_>, columns: &Columns, separator: Separator) -> Result<Entry, Error> {
    // A line end may be a symbol. Among other text, it means that a stray quote has swallowed rows.
    let spans_rows = |cell: &str| cell.contains(['\r', '\n']) && !cell.trim().is_empty();
    if spans_rows(record.cell(columns.symbol)) || spans_rows(record.cell(columns.count)) {
        return Err(Cause::OpenQuote.at(record.line));
    }
    if record.filled().any(|column| !columns.all.contains(&column)) {
        return Err(record.error(Cause::ExtraCells));
    }
    // `uniq -c` counts empty lines too.
    let is_empty_line = matches!(separator, Separator::Uniq(_)) && record.cells.len() == 2;
    let lacks_symbol = record.cell(columns.symbol).is_empty() && !is_empty_line;
    if lacks_symbol || record.cell(columns.count).is_empty() {
        return Err(record.error(Cause::NotARow));
    }
    let [symbol, count] =
        [columns.symbol, columns.count].map(|column| std::mem::take(&mut record.cells[column]));
    Ok(Entry { line: record.line, symbol, count })
}

/// `uniq -c` keeps the spaces that end a line. They are padding only if every line has them.
fn drop_padding(entries: &mut [Entry], notes: &mut Vec<String>) {
    let is_padded =
        |Entry { symbol, .. }: &Entry| (1..symbol.len()).contains(&symbol.trim_end().len());
    if entries.len() > 1 && entries.iter().all(is_padded) {
        entries.iter_mut().for_each(|entry| entry.symbol.truncate(entry.symbol.trim_end().len()));
        notes.push("dropped the spaces that end every line".into());
    }
}

/// Spreadsheets separate with semicolons where the decimal mark is a comma, and only there.
fn habits(separator: Separator, columns: &Columns) -> Habits {
    let is_whole = columns.count_name == Some(CountName::Whole);
    if separator.is(b';') {
        Habits { with_points: is_whole.then_some(Mark::Comma), with_commas: None }
    } else {
        let commas_group = is_whole || separator.is(b',');
        let points_divide = !is_whole && separator.is(b',');
        Habits {
            with_points: points_divide.then_some(Mark::Point),
            with_commas: commas_group.then_some(Mark::Point),
        }
    }
}

/// Whether the last entry is a spreadsheet's row of totals. `total` may also be a word that was counted.
pub fn ends_in_total(entries: &[Entry], counts: &[u64]) -> Result<bool, Error> {
    let ([above @ .., last], [parts @ .., total]) = (entries, counts) else { return Ok(false) };
    if above.len() < 2 || !names_total(&last.symbol) {
        return Ok(false);
    }
    let sum: u128 = parts.iter().map(|&count| u128::from(count)).sum();
    let gap = sum.abs_diff((*total).into());
    if gap > 0 && (gap * 50 <= sum || above.iter().all(|entry| is_one_character(&entry.symbol))) {
        return Err(Cause::MaybeTotal(excerpt(&last.symbol)).at(last.line));
    }
    Ok(gap == 0)
}
