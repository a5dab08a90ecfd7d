//! Which of a table's columns hold the symbols and the counts: the user's choice, or else ours.

use std::str::FromStr;

use super::words::{names_counts, names_remarks, names_symbols};
use super::{Cause, excerpt};

/// An error lists no more columns than this.
const MAX_LISTED: usize = 12;
/// An index, symbols, counts and two more.
const FEW_COLUMNS: usize = 5;

#[derive(Clone, Copy)]
pub struct Column<'a> {
    /// Its place in a row, from 0.
    pub at: usize,
    /// Empty if it has none.
    pub name: &'a str,
    pub holds: Holds,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Holds {
    Text,
    Numbers,
    /// The numbers of the rows, which pandas and R put first.
    Index,
}

/// The places of the two columns.
#[derive(Clone, Copy)]
pub struct Choice {
    pub symbol: usize,
    pub count: usize,
}

/// `--columns SYMBOL,COUNT`. Each is a name, or a number from 1.
#[derive(Clone)]
pub struct Wanted([String; 2]);

impl FromStr for Wanted {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
            [symbol, count] if !symbol.is_empty() && !count.is_empty() => {
                Ok(Self([symbol.into(), count.into()]))
            }
            _ => Err("expected two names or numbers, as in Letter,Count or 1,3"),
        }
    }
}

impl Wanted {
    /// Whether `cells` has a name that is asked for, and so is the header.
    pub fn is_named_in(&self, cells: &[impl AsRef<str>]) -> bool {
        let mut names = self.0.iter().filter(|name| place(name, cells.len()).is_none());
        names.any(|name| cells.iter().any(|cell| is_alike(cell.as_ref(), name)))
    }

    fn find(&self, columns: &[Column<'_>]) -> Result<Choice, Cause> {
        let [symbol, count] = self.0.each_ref().map(|wanted| find(wanted, columns));
        let (symbol, count) = (symbol?, count?);
        if symbol == count { Err(Cause::SameColumn) } else { Ok(Choice { symbol, count }) }
    }
}

/// A number is a place if the table is that wide. So `2024` can still be a name.
fn place(wanted: &str, width: usize) -> Option<usize> {
    wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < width)
}

fn is_alike(name: &str, wanted: &str) -> bool {
    name.to_lowercase() == wanted.to_lowercase()
}

fn find(wanted: &str, columns: &[Column<'_>]) -> Result<usize, Cause> {
    if let Some(at) = place(wanted, columns.len()) {
        return Ok(columns[at].at);
    }
    let alike = those(columns, |column| is_alike(column.name, wanted));
    let same = those(&alike, |column| column.name == wanted);
    match (&alike[..], &same[..]) {
        ([column], _) | (_, [column]) => Ok(column.at),
        ([], _) => Err(Cause::NoColumn(excerpt(wanted), listing(columns))),
        _ => Err(Cause::ColumnTwice(excerpt(wanted))),
    }
}

pub fn choose(columns: &[Column<'_>], wanted: Option<&Wanted>) -> Result<Choice, Cause> {
    if let Some(wanted) = wanted {
        return wanted.find(columns);
    }
    let by_names = || {
        let count = named_count(columns)?;
        Some(Choice { symbol: named_symbol(columns, Some(count))?, count })
    };
    by_names().or_else(|| by_elimination(columns)).ok_or_else(|| Cause::Columns(listing(columns)))
}

/// The choice where one column can be the counts, and one the symbols.
fn by_elimination(columns: &[Column<'_>]) -> Option<Choice> {
    // Among many columns, `n` is as likely a symbol of a table that runs across.

    let count = match named_counts(columns)[..] {
        [column] if columns.len() <= FEW_COLUMNS => column.at,
        _ => only_numbers(columns)?,
    };
    let symbol = named_symbol(columns, Some(count)).or_else(|| left_over(columns, count))?;
    Some(Choice { symbol, count })
}

/// The columns of numbers whose names say most surely that they are counts.
pub fn named_counts<'a>(columns: &[Column<'a>]) -> Vec<Column<'a>> {
    let numbers = those(columns, |column| column.holds != Holds::Text);
    let surest = numbers.iter().filter_map(|column| names_counts(column.name)).max();
    those(&numbers, |column| surest.is_some() && names_counts(column.name) == surest)
}

pub fn named_count(columns: &[Column<'_>]) -> Option<usize> {
    named_counts(columns).first().map(|column| column.at)
}

pub fn named_symbol(columns: &[Column<'_>], count: Option<usize>) -> Option<usize> {
    let is_named = |column: &&Column<'_>| Some(column.at) != count && names_symbols(column.name);
    columns.iter().find(is_named).map(|column| column.at)
}

/// The one column of numbers, apart from an index and from symbols that are numbers.
fn only_numbers(columns: &[Column<'_>]) -> Option<usize> {
    let symbol = named_symbol(columns, None);
    match those(columns, |column| column.holds == Holds::Numbers)[..] {
        [count] => Some(count.at),
        [first, count] if symbol == Some(first.at) => Some(count.at),
        _ => None,
    }
}

/// The one column that can be the symbols: of text, or else of numbers before the counts, or else the
/// index.
fn left_over(columns: &[Column<'_>], count: usize) -> Option<usize> {
    let text = those(columns, |column| column.holds == Holds::Text && !names_remarks(column.name));
    let numbers = those(columns, |column| {
        column.holds == Holds::Numbers && column.at < count && names_counts(column.name).is_none()
    });
    let index = those(columns, |column| column.holds == Holds::Index && column.at != count);
    match (&text[..], &numbers[..], &index[..]) {
        ([symbol], ..) | ([], [symbol], _) | ([], [], [symbol]) => Some(symbol.at),
        _ => None,
    }
}

fn those<'a>(columns: &[Column<'a>], fits: impl Fn(&Column<'a>) -> bool) -> Vec<Column<'a>> {
    columns.iter().copied().filter(fits).collect()
}

/// `1 "Letter", 2 "Novels"`.
pub fn listing(columns: &[Column<'_>]) -> String {
    let entry = |(column, number): (&Column<'_>, usize)| match column.name {
        "" => format!("{number} (no name)"),
        name => format!("{number} {}", excerpt(name)),
    };
    let listed = columns.iter().take(MAX_LISTED).zip(1..).map(entry);
    let more = (columns.len() > MAX_LISTED).then(|| "...".into());
    listed.chain(more).collect::<Vec<_>>().join(", ")
}
