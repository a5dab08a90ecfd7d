//! One block explained: what its bytes are, how they are coded, and its tables.

use std::io::{self, Write};

use nibhuff::inspect::{BlockKind, Filter, Transform};

use super::survey::{PlacedBlock, is_whole};
use crate::explain::table::view::{self, Meaning};
use crate::explain::typeset::counted;

const ROTATE: &str = "\
Each element was rotated left by a bit, which takes a float's sign to the
bottom and its exponent to the top byte.";

const DELTA: &str = "\
Each element became its difference from the one before, with 0, -1, 1, -2
written as 0, 1, 2, 3.";

const DELTA2: &str = "\
Each element became its difference from the one two before, as suits two
channels, with 0, -1, 1, -2 written as 0, 1, 2, 3.";

const RUNS: &str = "\
Its bits are read as runs: of zeros, of ones, of zeros again. Each colour has
its own code. Symbols 0 to 63 are runs of that length. Each higher symbol is a
range of lengths, such as 64-71, and raw bits after its codeword say which.";

const ARITHMETIC: &str = "\
The codewords are not written. Each of their bits goes through a range coder,
with a probability for each fork of the code tree that starts at 1/2 and adapts.
So a symbol starts with the probability 2^-length, and can come to cost less
than a bit.";

pub fn explain(out: &mut dyn Write, placed: &PlacedBlock) -> io::Result<()> {
    let PlacedBlock { block, index, reuses, .. } = placed;
    let prose: Vec<_> = [origin(placed), coding(placed)].into_iter().flatten().collect();
    if !prose.is_empty() {
        writeln!(out, "\nBlock {index}: {}\n", block.kind.name())?;
        prose
            .iter()
            .flat_map(|text| text.lines())
            .try_for_each(|line| writeln!(out, "  {line}"))?;
    }
    tables(out, placed)?;
    let has_code = !block.tables.is_empty() || reuses.is_some();
    let Some(bits) = block.payload_bits.filter(|_| has_code) else { return Ok(()) };
    let (rate, size) = (bits as f64 / block.size as f64, counted(block.size, "byte"));
    writeln!(out, "  The payload takes {}, {rate:.3} for each of {size}.", counted(bits, "bit"))
}

/// What the chunk's transform has made of the data.
fn origin(PlacedBlock { block, transform, .. }: &PlacedBlock) -> Option<String> {
    let plane = (transform.width() > 1).then(|| {
        let (plane, width) = (block.plane, transform.width());
        format!(
            "It holds byte {plane} of {width}-byte elements, where byte 0 is the least significant."
        )
    });
    let filter = match transform.filter() {
        Filter::Rotate => Some(ROTATE),
        Filter::Delta => Some(DELTA),
        Filter::Delta2 => Some(DELTA2),
        _ => None,
    };
    plane.into_iter().chain(filter.map(String::from)).reduce(|plane, filter| plane + "\n" + &filter)
}

fn coding(PlacedBlock { block, reuses, .. }: &PlacedBlock) -> Option<String> {
    match block.kind {
        BlockKind::Stored => Some("Its bytes stand as they are, with no table.".into()),
        BlockKind::Repeat => Some("It is one byte, repeated, and needs no table.".into()),
        BlockKind::Runs => Some(RUNS.into()),
        BlockKind::Arithmetic => Some(ARITHMETIC.into()),
        _ => reuses.as_ref().map(|(owner, _)| format!("It reuses the table of block {owner}.")),
    }
}

fn tables(out: &mut dyn Write, placed: &PlacedBlock) -> io::Result<()> {
    let PlacedBlock { block, index, reuses, transform, .. } = placed;
    let own = block.tables.iter().map(|table| (index, table));
    let tables = own.chain(reuses.iter().map(|(owner, table)| (owner, table)));
    for ((owner, table), colour) in tables.zip(["zeros", "ones"]) {
        let title = format!("Table of block {owner}");
        let (title, meaning) = match block.kind {
            BlockKind::Runs => (format!("{title}, runs of {colour}"), Meaning::Runs),
            _ if *transform == Transform::NONE => (title, Meaning::Bytes),
            _ => (title, Meaning::Hex),
        };
        writeln!(out)?;
        let explain = if is_whole(table) { view::explain } else { view::explain_start };
        explain(out, &title, table, meaning)?;
    }
    Ok(())
}
