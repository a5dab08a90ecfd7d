//! What pandas and R add to a table when they print it, and what they leave out.

use super::columns::{is_distinct, numbers_the_rows};
use super::{Record, Separator};
use crate::explain::counts::choice::{self, Column, Holds};
use crate::explain::counts::number::is_number;
use crate::explain::counts::{Cause, DefaultMarks, Error, Guess, Guesses, Naming, Table, Wanted};
use crate::text::{Lines, excerpt};

/// `text` without a line such as `[5 rows x 2 columns]`. A table that was cut short is refused.
pub fn without_sizes(text: &str) -> Result<&str, Error> {
    let (above, last) = split_last_line(text);
    let is_size = last.starts_with('[') && last.contains(" rows x ") && last.ends_with(" columns]");
    let has_length = last.contains("Length: ") && last.contains("dtype: ");
    let has_gap = || above.split_whitespace().any(|word| matches!(word, ".." | "..."));
    let is_short_tibble = text.trim_start().starts_with("# A tibble") && text.contains(" more row");
    if (is_size || has_length) && has_gap() || is_short_tibble || last.starts_with("[ reached ") {
        return Err(Cause::Elided.at(Lines::new(text).at(above.len())));
    }
    Ok(if is_size { above } else { text })
}

fn split_last_line(text: &str) -> (&str, &str) {
    let (above, last) = text.split_at(text.trim_end().rfind(['\r', '\n']).map_or(0, |end| end + 1));
    (above, last.trim())
}

/// Puts the name of the index in the header, or an empty name. pandas prints it on a line of its own,
/// and R's `write.table` leaves its cell out.
///
/// ```text
///         count        "x" "Freq"
/// letter               "1" "A" 12
/// A          12        "2" "E" 42
/// ```
pub fn name_the_index(sample: &mut Vec<Record<'_>>, separator: &Separator) {
    let [header, rows @ ..] = &mut sample[..] else { return };
    let Some(first) = rows.first() else { return };
    if matches!(separator, Separator::Aligned(_)) {
        if header.cell(0) == " " && !first.is_data() {
            header.cells[0] = first.cell(0).into();
            sample.remove(1);
        }
        return;
    }
    let is_short = header.cells.len() > 1
        && header.cells.len() + 1 == first.cells.len()
        && !header.text.ends_with([',', ';', '\t']);
    // R quotes its index. Without quotes, `1,2,345` under `symbol,count` has a count with a stray comma.
    let has_index = if first.text.starts_with('"') {
        is_distinct(rows, 0)
    } else {
        numbers_the_rows(rows, 0) && !(separator.is(b',') && is_number(first.cell(1)))
    };
    if is_short && has_index && !header.is_data() {
        header.cells.insert(0, String::new());
    }
}

/// The symbol that a printed cell shows. Line ends and tabs are escaped, but the space is not.
pub fn symbol(cell: &str, line: usize, guesses: &mut Guesses) -> Result<String, Error> {
    let symbol = match cell {
        "" | " " => guesses.make(line, Guess::Space).map(|()| " ")?,
        "\\n" => "\n",
        "\\r" => "\r",
        "\\t" => "\t",
        _ => cell,
    };
    Ok(symbol.into())
}

/// A pandas `Series`. Its last line tells it from other text, and so its symbols may hold anything.
///
/// ```text
/// city
/// New York    42
/// Name: count, dtype: int64
/// ```
pub struct Series<'a> {
    body: &'a str,
    name: &'a str,
}

/// pandas parts its columns by at least this.
const GAP: &str = "  ";

impl<'a> Series<'a> {
    pub fn recognise(text: &'a str) -> Option<Self> {
        let (body, last) = split_last_line(text);
        let (before, kind) = last.rsplit_once("dtype: ")?;
        let name = before.strip_prefix("Name: ").and_then(|rest| rest.split(',').next());
        let is_footer = before.is_empty() || before.ends_with(", ");
        (is_footer && kind.starts_with(char::is_alphabetic))
            .then(|| Self { body, name: name.unwrap_or("") })
    }

    pub fn read(&self, wanted: Option<&Wanted>, guesses: &mut Guesses) -> Result<Table, Error> {
        let mut rows =
            Lines::numbered(self.body).filter(|(_, row)| !row.trim().is_empty()).peekable();
        let index_name = rows.next_if(|(_, row)| !row.trim_end().contains(GAP));
        let (line, index_name) = index_name.unwrap_or((1, ""));
        let columns = [
            Column { at: 0, name: index_name.trim(), holds: Holds::Text },
            Column { at: 1, name: self.name, holds: Holds::Numbers },
        ];
        let choice = choice::choose(&columns, wanted).map_err(|cause| cause.at(line))?;

        let mut table = Table::new(Naming::Written, DefaultMarks::PROGRAM);
        for (line, row) in rows {
            // A second gap would part the levels of an index.
            let cells =
                row.trim_end().rsplit_once(GAP).filter(|(label, _)| !label.trim().contains(GAP));
            let (label, value) = cells.ok_or_else(|| Cause::NotARow(excerpt(row)).at(line))?;
            let label = if is_number(label) { label.trim() } else { label.trim_end() };
            let label = symbol(label, line, guesses)?;
            let cells = [label, value.trim().into()];
            table.push(line, cells[choice.symbol].clone(), cells[choice.count].clone())?;
        }
        Ok(table)
    }
}
