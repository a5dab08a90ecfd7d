//! A nibble table explained as Richards's slides do it: the steps, the code, and what it saves.

use std::io::{self, Write};

use nibhuff::code::{Code, Codeword, MAX_LENGTH};
use nibhuff::table::{Step, StepKind, Table};

use crate::label;
use crate::typeset::Column::{Left, Right};
use crate::typeset::{Grid, PAGE_WIDTH, counted, grouped, width, wrapped};

/// Tables with this many steps are set in two columns: fewer fit a screen, more are for a pager.
const TWO_COLUMNS: std::ops::Range<usize> = 24..400;

/// What a table's symbols stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Bytes,
    /// Bytes of a plane, which are no text.
    Hex,
    Numbers,
    /// Lengths of runs, as `spec/format.md` gives them.
    Runs,
}

impl Meaning {
    /// The guess for a bare table: bytes, perhaps with an end-of-message symbol as on the slides.
    pub fn of_alphabet(size: usize) -> Self {
        if matches!(size, 256 | 257) { Self::Bytes } else { Self::Numbers }
    }

    fn symbol(self, symbol: usize) -> String {
        match (self, u8::try_from(symbol)) {
            (Self::Bytes, Ok(byte)) => label::quoted_byte(byte),
            (Self::Hex, _) => format!("0x{symbol:02X}"),
            _ => symbol.to_string(),
        }
    }

    fn beside_code(self, symbol: usize) -> String {
        if self != Self::Runs || symbol < 64 {
            return self.symbol(symbol);
        }
        let extra_bits = symbol / 8 - 5;
        let shortest = (8 + symbol as u64 % 8) << extra_bits;
        format!("{shortest}-{}", shortest + (1 << extra_bits) - 1)
    }
}

pub fn explain(
    out: &mut dyn Write,
    title: &str,
    table: &Table,
    meaning: Meaning,
) -> io::Result<()> {
    let (nibbles, alphabet) = (table.nibbles().len(), table.lengths().len());
    writeln!(out, "{title}: {} for {}\n", counted(nibbles, "nibble"), counted(alphabet, "symbol"))?;
    steps(out, table, meaning)?;
    writeln!(out)?;
    let lengths = table.lengths();
    match (Code::from_lengths(lengths), Code::allowing_incomplete(lengths)) {
        (Ok(code), _) => codewords(out, &code, meaning)?,
        // Only DEFLATE's order is defined for an incomplete code.
        (Err(gap), Ok(code)) => {
            writeln!(out, "  Some codewords are unused, as {gap}.\n  In DEFLATE's order:\n")?;
            codewords(out, &code, meaning)?;
        }
        (_, Err(error)) => writeln!(out, "  This is no prefix code: {error}.")?,
    }
    writeln!(out, "\n  The table takes {}", size(table))
}

/// The steps of a damaged table, as far as they could be read.
pub fn explain_start(
    out: &mut dyn Write,
    title: &str,
    start: &Table,
    meaning: Meaning,
) -> io::Result<()> {
    writeln!(out, "{title}, up to the damage: {}\n", counted(start.nibbles().len(), "nibble"))?;
    steps(out, start, meaning)
}

/// The table's bytes, beside those of a header that lists each symbol with its count.
pub fn size(table: &Table) -> String {
    let coded = table.lengths().iter().filter(|&&length| length > 0).count();
    let highest = table.lengths().iter().rposition(|&length| length > 0).unwrap_or(0);
    let symbol_bytes = highest.max(1).ilog2() as usize / 8 + 1;
    let (fixed, each) = (4 + symbol_bytes, symbol_bytes + 4);
    format!(
        "{}; a frequency header would take {} ({fixed} + {each} x {}).",
        counted(table.byte_len(), "byte"),
        grouped(fixed + each * coded),
        counted(coded, "symbol"),
    )
}

fn hex(nibbles: &[u8]) -> String {
    nibbles.iter().map(|nibble| format!("{nibble:X}")).collect()
}

fn steps(out: &mut dyn Write, table: &Table, meaning: Meaning) -> io::Result<()> {
    for line in table.nibbles().chunks(PAGE_WIDTH - 4) {
        writeln!(out, "  {}", hex(line))?;
    }
    writeln!(out)?;
    let rows =
        || table.steps().map(|step| [hex(step.nibbles), step.name(), effect(&step, meaning)]);
    let grid = Grid::fitting([Left("hex"), Left("step"), Left("effect")], rows());
    let mut lines = rows().map(|row| grid.line(&row));
    let (count, column) = (table.steps().count(), grid.width() + 2);
    if !TWO_COLUMNS.contains(&count) || column + grid.width() > PAGE_WIDTH {
        writeln!(out, "{}", grid.headings())?;
        return lines.try_for_each(|line| writeln!(out, "{line}"));
    }
    writeln!(out, "{0:column$}{0}", grid.headings())?;
    for left in lines.by_ref().take(count.div_ceil(2)).collect::<Vec<_>>() {
        match lines.next() {
            Some(right) => writeln!(out, "{left:column$}{right}")?,
            None => writeln!(out, "{left}")?,
        }
    }
    Ok(())
}

fn effect(step: &Step<'_>, meaning: Meaning) -> String {
    let [first, last] = [step.symbols.start, step.symbols.end - 1].map(|at| meaning.symbol(at));
    match (step.kind, step.symbols.len()) {
        (StepKind::Zeros, run) => format!("skip {run}"),
        (_, 1) => format!("len[{first}] = {}", step.length),
        _ => format!("len[{first}..{last}] = {}", step.length),
    }
}

fn codewords(out: &mut dyn Write, code: &Code, meaning: Meaning) -> io::Result<()> {
    let mut by_length = vec![Vec::new(); usize::from(MAX_LENGTH) + 1];
    for (symbol, word) in code.iter() {
        by_length[usize::from(word.length())].push((meaning.beside_code(symbol as usize), word));
    }
    by_length.iter_mut().for_each(|codes| codes.sort_by_key(|(_, word)| word.bits()));
    let row = |(smallest, count): (Codeword, usize)| {
        [smallest.length().to_string(), grouped(count), smallest.to_string()]
    };
    let columns = [Right("length"), Right("count"), Left("smallest")];
    let grid = Grid::fitting(columns, code.smallest_codewords().map(row));
    let lead = |line: String| format!("{line:0$}", grid.width());
    let heading = if meaning == Meaning::Runs { "runs and their codes" } else { "codes" };
    let colon = if matches!(meaning, Meaning::Numbers | Meaning::Runs) { ":" } else { "" };
    writeln!(out, "{}  {heading}", lead(grid.headings()))?;
    for (smallest, count) in code.smallest_codewords() {
        let codes = &by_length[usize::from(smallest.length())];
        let widest = codes.iter().map(|(label, _)| width(label)).max().unwrap_or(0);

        let items = codes.iter().map(|(label, word)| format!("{label:>widest$}{colon} {word}"));
        wrapped(out, &lead(grid.line(&row((smallest, count)))), &Vec::from_iter(items))?;
    }
    Ok(())
}
