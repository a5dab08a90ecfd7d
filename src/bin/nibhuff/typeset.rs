//! Text for a terminal: aligned columns, wrapped lists and readable numbers.

use std::io::{self, Write};
use std::iter::repeat_n;

use unicode_width::UnicodeWidthStr;

/// Lists wrap before this column.
pub const PAGE_WIDTH: usize = 100;

/// A longer cell sticks out, so that one long symbol does not widen every row.
const WIDEST_COLUMN: usize = 48;

/// A column's heading, and the side that its cells keep to.
#[derive(Clone, Copy)]
pub enum Column {
    Left(&'static str),
    Right(&'static str),
}

impl Column {
    fn heading(self) -> &'static str {
        let (Self::Left(heading) | Self::Right(heading)) = self;
        heading
    }
}

pub struct Grid<const N: usize> {
    columns: [Column; N],
    widths: [usize; N],
}

impl<const N: usize> Grid<N> {
    pub fn fitting(columns: [Column; N], rows: impl IntoIterator<Item = [String; N]>) -> Self {
        let mut widths = columns.map(|column| column.heading().len());
        for row in rows {
            for (widest, cell) in widths.iter_mut().zip(&row) {
                *widest = width(cell).min(WIDEST_COLUMN).max(*widest);
            }
        }
        Self { columns, widths }
    }

    /// For rows that are printed before the later ones are known.
    pub const fn with_widths(columns: [Column; N], widths: [usize; N]) -> Self {
        Self { columns, widths }
    }

    pub fn headings(&self) -> String {
        self.line(&self.columns.map(Column::heading))
    }

    pub fn line(&self, cells: &[impl AsRef<str>; N]) -> String {
        let mut line = String::with_capacity(self.width());
        for ((column, widest), cell) in self.columns.iter().zip(self.widths).zip(cells) {
            let padding = widest.saturating_sub(width(cell.as_ref()));
            let (before, after) = match column {
                Column::Left(_) => (0, padding),
                Column::Right(_) => (padding, 0),
            };
            line.extend(repeat_n(' ', 2 + before));
            line.push_str(cell.as_ref());
            line.extend(repeat_n(' ', after));
        }
        line.truncate(line.trim_end().len());
        line
    }

    pub fn width(&self) -> usize {
        self.widths.iter().map(|width| width + 2).sum()
    }
}

/// Prints `rows` under their headings. It goes through them twice, and keeps none.
pub fn grid<const N: usize, Rows: Iterator<Item = [String; N]>>(
    out: &mut dyn Write,
    columns: [Column; N],
    rows: impl Fn() -> Rows,
) -> io::Result<()> {
    let grid = Grid::fitting(columns, rows());
    writeln!(out, "{}", grid.headings())?;
    rows().try_for_each(|row| writeln!(out, "{}", grid.line(&row)))
}

/// Prints `lead` and then `items`, which are of one width, spread evenly over as few lines as will do.
pub fn wrapped(out: &mut dyn Write, lead: &str, items: &[String]) -> io::Result<()> {
    let Some(first) = items.first() else { return writeln!(out, "{lead}") };
    let room = (PAGE_WIDTH.saturating_sub(width(lead)) / (2 + width(first))).max(1);
    let indent = " ".repeat(width(lead));
    let leads = std::iter::once(lead).chain(std::iter::repeat(&*indent));
    let lines = items.chunks(items.len().div_ceil(items.len().div_ceil(room)));
    leads.zip(lines).try_for_each(|(lead, line)| writeln!(out, "{lead}  {}", line.join("  ")))
}

/// The cells that `text` takes in a monospaced font.
pub fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

/// `1,234,567`.
pub fn grouped(number: impl ToString) -> String {
    let mut digits = number.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// `1 bit`, `1,024 bits`.
pub fn counted(number: impl ToString, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}
