//! A table told step by step, as Richards's slides tell it.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::nibble::{M, M_BIAS, R1, Z1};
use super::read::{Parser, continues_run};

/// One delta or one whole run of a [`Table`](super::Table).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<'a> {
    /// The nibbles that make up the step.
    pub nibbles: &'a [u8],
    /// What they do.
    pub kind: StepKind,
    /// The symbols that get a length.
    pub symbols: Range<usize>,
    /// That length; 0 for a run of zeros.
    pub length: u8,
}

/// The three things that a table can say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    /// One symbol gets the last length plus this, wrapped into 1 to 23. From 4 up it is an M.
    Delta(i8),
    /// An R run: the symbols get the last length.
    Repeat,
    /// A Z run: the symbols have no code.
    Zeros,
}

impl Step<'_> {
    /// The nibbles' names, such as `-2`, `M+7`, `R2` or `Z1 Z4 Z3`.
    pub fn name(&self) -> String {
        let run = |letter: char| {
            let digits = self.nibbles.iter().map(|nibble| format!("{letter}{}", nibble % 4 + 1));
            digits.collect::<Vec<_>>().join(" ")
        };
        match self.kind {
            StepKind::Delta(delta) if self.nibbles.len() == 2 => format!("M{delta:+}"),
            StepKind::Delta(delta) => format!("{delta:+}"),
            StepKind::Repeat => run('R'),
            StepKind::Zeros => run('Z'),
        }
    }
}

/// The steps of `nibbles`, which are a valid table.
pub(super) fn steps(nibbles: &[u8], alphabet: usize) -> impl Iterator<Item = Step<'_>> {
    let mut parser = Parser::new(alphabet);
    core::iter::from_fn(move || {
        let start = parser.nibbles_read();
        let first = *nibbles.get(start)?;
        let operand = nibbles.get(start + 1).copied();
        let mut step = parser.step(first, || operand).ok()?;
        while let Some(&digit) =
            nibbles.get(parser.nibbles_read()).filter(|&&next| continues_run(first, next))
        {
            step.symbols.end = parser.step(digit, || None).ok()?.symbols.end;
        }
        let kind = match first {
            M => StepKind::Delta((operand? + M_BIAS) as i8),
            Z1.. => StepKind::Zeros,
            R1.. => StepKind::Repeat,
            _ => StepKind::Delta(first as i8 - M as i8),
        };
        let nibbles = &nibbles[start..parser.nibbles_read()];
        Some(Step { nibbles, kind, symbols: step.symbols, length: step.length })
    })
}
