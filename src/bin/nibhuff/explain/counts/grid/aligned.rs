//! Columns that only their alignment tells apart, as pandas and R print a data frame.
//!
//! A gutter is a place that is blank in every line. It parts two columns once the first has both a name
//! and a value, so a cell may hold spaces, or be one. Only the index needs no name.
//!
//! ```text
//!        city  count
//! 0  New York      5
//! 1  San Jose      3
//!  ^    -    ^        ^ parts columns; - is a gutter that does not
//! ```

use std::ops::Range;

use super::Record;
use crate::explain::counts::number::is_number;

/// No printed frame is wider. The search takes time in proportion to the square of the width.
const MAX_WIDTH: usize = 1 << 14;

/// The places, in characters, at which the columns after the first start.
#[derive(Clone, PartialEq)]
pub struct Starts(Vec<usize>);

impl Starts {
    /// The first of `lines` is the header. `None` unless they have two columns or more.
    pub fn find(lines: &[Record<'_>]) -> Option<Self> {
        let (header, rows) = lines.split_first()?;
        let (names, values) = (Ink::of(std::slice::from_ref(header)), Ink::of(rows));
        let width = names.0.len().max(values.0.len());
        if width > MAX_WIDTH {
            return None;
        }
        let is_gutter = |at: usize| !names.is_in(at..at + 1) && !values.is_in(at..at + 1);
        // Where each gutter starts, and the end of the lines.
        let edges: Vec<_> = (1..=width).filter(|&at| is_gutter(at) && !is_gutter(at - 1)).collect();

        // An index of numbers has no space in it. One of text reaches up to the first name.
        let first_name = names.0.iter().position(|&has_ink| has_ink)?;
        let mut unnamed = edges.iter().copied().filter(|&edge| edge < first_name);
        let is_one_word = is_number(rows.last()?.cell(0)) || rows.len() == 1;
        let mut ends =
            Vec::from_iter(if is_one_word { unnamed.next() } else { unnamed.next_back() });
        for edge in edges {
            let column = ends.last().copied().unwrap_or(0)..edge;
            if !column.is_empty() && names.is_in(column.clone()) && values.is_in(column) {
                ends.push(edge);
            }
        }
        (ends.pop() == Some(width) && !ends.is_empty()).then_some(Self(ends))
    }

    /// A blank cell is one space. `None` if text crosses a gutter.
    pub fn cells(&self, line: &str) -> Option<Vec<String>> {
        let mut rest = line.chars().peekable();
        let (mut cells, mut start) = (Vec::new(), 0);
        for &end in self.0.iter().chain([&usize::MAX]) {
            let cell: String = rest.by_ref().take(end - start).collect();
            if rest.peek().is_some_and(|&next| next != ' ') {
                return None;
            }
            cells.push(Some(cell.trim()).filter(|cell| !cell.is_empty()).unwrap_or(" ").into());
            start = end;
        }
        Some(cells)
    }
}

/// For each place in a line, whether any of some lines is not blank there. It ends with the last that is.
struct Ink(Vec<bool>);

impl Ink {
    fn of(lines: &[Record<'_>]) -> Self {
        let mut ink = Vec::new();
        for line in lines {
            for (at, _) in line.text.chars().enumerate().filter(|&(_, found)| found != ' ') {
                ink.resize(ink.len().max(at + 1), false);
                ink[at] = true;
            }
        }
        Self(ink)
    }

    fn is_in(&self, places: Range<usize>) -> bool {
        self.0
            .get(places.start..places.end.min(self.0.len()))
            .is_some_and(|ink| ink.contains(&true))
    }
}
