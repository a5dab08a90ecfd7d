//! CSV and TSV: a header, a column of keys, and a column for each language.

use super::{Entry, File, Key, Translation, refuse_duplicates};
use crate::text::{Lines, excerpt};

const HEADER: &str = "expected a header such as `key,en,de`, with a name for each language";

struct Row {
    line: usize,
    cells: csv::StringRecord,
}

impl Row {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default()
    }
}

pub fn read(file: &File<'_>, prefers_tabs: bool) -> Result<Vec<Translation>, String> {
    let text = file.text()?;
    // Excel's `sep=;` names the separator. Its line end stays, so that lines keep their numbers.
    let (text, separator) = match text.as_bytes() {
        &[b's', b'e', b'p', b'=', named, b'\r' | b'\n', ..] => (&text[5..], named),
        _ if prefers_tabs && text.contains('\t') => (&*text, b'\t'),
        _ => (&*text, first_separator(&text)),
    };
    let rows = rows(text, separator, true).or_else(|error| {
        // Some programs write TSV with no quoting. Then each line is a whole row.
        let rows = rows(text, separator, false)?;
        if separator != b'\t' || rows.iter().any(|row| row.cells.len() != rows[0].cells.len()) {
            return Err(error);
        }
        file.input.note("its quotes are not those of CSV, so all of them are read as text");
        Ok(rows)
    })?;
    let [header, rows @ ..] = &rows[..] else { return Err(format!("line 1: {HEADER}")) };

    let filled = |row: &Row| {
        let columns = 0..row.cells.len();
        columns.filter(|&column| !row.cell(column).trim().is_empty()).collect::<Vec<_>>()
    };
    // The column of keys needs no name, and there may be empty columns before it.
    let keys = rows.iter().chain([header]).flat_map(filled).min().unwrap_or(0);
    let languages: Vec<_> = filled(header).into_iter().filter(|&column| column > keys).collect();
    check_header(header, &languages).map_err(|what| format!("line {}: {what}", header.line))?;
    for row in rows {
        let is_stray = |column: &usize| *column != keys && languages.binary_search(column).is_err();
        let what = if let Some(column) = filled(row).into_iter().find(is_stray) {
            let (cell, line) = (excerpt(row.cell(column)), header.line);
            format!("{cell} is in a column that the header on line {line} does not name")
        } else if row.cell(keys).trim().is_empty() {
            "the row has no key".into()
        } else if row.cells.len() == 1 {
            format!("expected a key and its texts, but found only {}", excerpt(row.cell(0)))
        } else if row.cells == header.cells {
            "the header stands here again".into()
        } else {
            continue;
        };
        return Err(format!("line {}: {what}", row.line));
    }

    let translation = |&column: &usize| {
        let entry = |row: &Row| {
            let text = Some(row.cell(column)).filter(|text| !text.is_empty());
            let key = Key::Name(row.cell(keys).trim().into());
            Entry::new(key, Some(row.line), text.map(String::from))
        };
        let entries: Vec<_> = rows.iter().map(entry).collect();
        refuse_duplicates(&entries)?;
        Ok(Translation { name: Some(header.cell(column).trim().into()), entries })
    };
    languages.iter().map(translation).collect()
}

fn check_header(header: &Row, languages: &[usize]) -> Result<(), &'static str> {
    let names = || languages.iter().map(|&column| header.cell(column));
    if languages.is_empty() {
        Err(HEADER)
    } else if names().all(|name| name.starts_with(' ')) {
        Err("spaces after the separators would be part of the messages; remove them")
    } else if names().any(|name| name.trim().eq_ignore_ascii_case("key")) {
        Err("the keys must be in the first column")
    } else {
        Ok(())
    }
}

/// The one that ends the first cell of the header.
fn first_separator(text: &str) -> u8 {
    let outside_quotes = text.split('"').step_by(2);
    outside_quotes.flat_map(str::bytes).find(|byte| b",;\t|".contains(byte)).unwrap_or(b',')
}

/// The rows that are not blank.
fn rows(text: &str, separator: u8, has_quoting: bool) -> Result<Vec<Row>, String> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator).quoting(has_quoting);
    let mut reader = builder.from_reader(text.as_bytes());
    let (mut rows, mut lines) = (Vec::new(), Lines::new(text));
    loop {
        let rest = text[reader.position().byte() as usize..].trim_start_matches(['\r', '\n']);
        let (line, mut cells) = (lines.at(text.len() - rest.len()), csv::StringRecord::new());
        if !reader.read_record(&mut cells).map_err(|error| format!("line {line}: {error}"))? {
            return Ok(rows);
        }
        if has_quoting && !is_spelt_by(&cells, rest) {
            return Err(format!(
                "line {line}: a cell opens with a quote, but does not end with it; \
                 put the whole cell in quotes, and double those in it"
            ));
        }
        if cells.iter().any(|cell| !cell.trim().is_empty()) {
            rows.push(Row { line, cells });
        }
    }
}

/// Whether `text` starts with `cells`, properly quoted. The CSV reader never fails: it drops the
/// quotes of `"On" or off`, and lets an open quote take in the rows that follow.
fn is_spelt_by(cells: &csv::StringRecord, text: &str) -> bool {
    let rest = cells.iter().try_fold(text, |rest, cell| {
        let after = if rest.starts_with('"') {
            rest.strip_prefix(&format!("\"{}\"", cell.replace('"', "\"\"")))
        } else {
            rest.strip_prefix(cell)
        };
        Some(after?.get(1..).unwrap_or_default())
    });
    rest.is_some()
}
