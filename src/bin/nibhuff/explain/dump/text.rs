//! `dump-header` for people: a line for each part, the sums, and one block's table explained.

use std::io::{self, Read, Write};

use nibhuff::inspect::{BlockKind, Chunk, Transform};

use super::survey::{Part, PlacedBlock, Sum, Survey};
use crate::explain::table::view::{self, Meaning};
use crate::explain::typeset::Column::{Left, Right};
use crate::explain::typeset::{Grid, counted, grid, grouped};

/// Without `--all`, the list of parts ends after this many lines.
const LISTED: usize = 16;

const PARTS: Grid<6> = Grid::with_widths(
    [Right("offset"), Left("part"), Right("size"), Right("coded"), Right("bits/byte"), Left("")],
    [9, 14, 9, 9, 9, 0],
);

const RUNS: &str = "\
The block's bits are read as runs: of zeros, of ones, of zeros again. Each colour has its own code.
Symbols 0 to 63 are runs of that length. Each higher symbol is a range of lengths, such as 64-71,
and raw bits after its codeword say which.";

const ARITHMETIC: &str = "\
The codewords are not written. Each of their bits goes through a range coder, with a probability for
each fork of the code tree that starts at 1/2 and adapts. So a symbol starts with the probability
2^-length, and can come to cost less than a bit.";

pub fn print(
    out: &mut dyn Write,
    source: impl Read,
    only: Option<u64>,
    all: bool,
) -> io::Result<Survey> {
    let mut list = List { only, all, ..List::default() };
    let mut chosen = None;
    let survey = Survey::take(source, only, |part| {
        if let Part::Block(placed) = part
            && chosen.is_none()
            && only.map_or(!placed.block.tables.is_empty(), |only| only == placed.index)
        {
            chosen = Some(placed.clone());
        }
        list.add(out, &part)
    })?;
    if only.is_none() {
        list.end(out, &survey)?;
        sums(out, &survey)?;
    }
    if let Some(placed) = chosen {
        explain(out, &placed)?;
    }
    Ok(survey)
}

/// The lines for the parts. It holds back those of the latest frame, chunk and block that it has left
/// out: they are wanted after all if the chosen block follows, or damage does.
#[derive(Default)]
struct List {
    only: Option<u64>,
    all: bool,
    lines: usize,
    blocks: u64,
    held_back: [Option<String>; 3],
}

impl List {
    fn add(&mut self, out: &mut dyn Write, part: &Part<'_>) -> io::Result<()> {
        let (depth, block) = match part {
            Part::Frame(..) => (0, None),
            Part::Chunk(..) => (1, None),
            Part::Block(placed) => (2, Some(placed.index)),
        };
        self.held_back[depth..].fill(None);
        self.held_back[depth] = Some(PARTS.line(&cells(part)));
        if self.only.map_or(self.all || self.lines < LISTED, |only| block == Some(only)) {
            self.blocks += u64::from(block.is_some());
            self.release(out)?;
        }
        Ok(())
    }

    fn release(&mut self, out: &mut dyn Write) -> io::Result<()> {
        for line in self.held_back.iter_mut().filter_map(Option::take) {
            if self.lines == 0 {
                writeln!(out, "{}", PARTS.headings())?;
            }
            self.lines += 1;
            writeln!(out, "{line}")?;
        }
        Ok(())
    }

    fn end(&mut self, out: &mut dyn Write, survey: &Survey) -> io::Result<()> {
        if self.held_back.iter().all(Option::is_none) {
            return Ok(());
        }
        let more = counted(survey.blocks - self.blocks, "more block");
        let ending = if survey.fault.is_some() { "; the last parts read were" } else { "" };
        writeln!(out, "{:>11}  {more} (--all lists them){ending}", "...")?;
        if survey.fault.is_some() { self.release(out) } else { Ok(()) }
    }
}

fn cells(part: &Part<'_>) -> [String; 6] {
    let (offset, name, size, coded_size, remark) = match *part {
        Part::Frame(index, frame) => (
            frame.offset,
            format!("frame {index}"),
            None,
            None,
            format!("format {}", frame.version),
        ),
        Part::Chunk(index, chunk @ &Chunk { offset, size, coded_size, .. }) => {
            (offset, format!("  chunk {index}"), Some(size), Some(coded_size), chunk_remark(chunk))
        }
        Part::Block(placed @ PlacedBlock { block, index, .. }) => {
            let name = format!("    block {index}");
            (block.offset, name, Some(block.size), block.coded_size, block_remark(placed))
        }
    };
    let rate = size.zip(coded_size).map(|(size, coded)| bits_a_byte(size as u64, coded as u64));
    let [size, coded_size] = [size, coded_size].map(|size| size.map(grouped).unwrap_or_default());
    [offset.to_string(), name, size, coded_size, rate.unwrap_or_default(), remark]
}

fn chunk_remark(chunk: &Chunk) -> String {
    let transform = chunk.transform;
    let remarks = [
        Some(transform_name(transform.width(), transform.filter().name())),
        (transform.lead() > 0).then(|| format!("lead {}", transform.lead())),
        Some(chunk.checksum.map_or("cut short".into(), |sum| format!("CRC {sum:08x}"))),
        chunk.is_last.then(|| "last".into()),
    ];
    remarks.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn transform_name(width: usize, filter: &str) -> String {
    if (width, filter) == (1, Transform::NONE.filter().name()) {
        "no transform".into()
    } else {
        format!("{}, {filter}", counted(width, "plane"))
    }
}

fn block_remark(PlacedBlock { block, transform, reuses, .. }: &PlacedBlock) -> String {
    let table_sizes: Vec<_> = block.tables.iter().map(|table| grouped(table.byte_len())).collect();
    let remarks = [
        (transform.width() > 1).then(|| format!("plane {}", block.plane)),
        Some(block.kind.name().into()),
        match block.kind {
            BlockKind::Huffman { order, .. } => Some(order.name().into()),
            _ => None,
        },
        match &table_sizes[..] {
            [] => reuses.as_ref().map(|(owner, _)| format!("table of block {owner}")),
            [size] => Some(format!("{size}-byte table")),
            sizes => Some(format!("tables of {} bytes", sizes.join(" and "))),
        },
        block.coded_size.is_none().then(|| "damaged".into()),
    ];
    remarks.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn bits_a_byte(size: u64, coded_size: u64) -> String {
    if size == 0 { String::new() } else { format!("{:.3}", 8.0 * coded_size as f64 / size as f64) }
}

fn sums(out: &mut dyn Write, survey: &Survey) -> io::Result<()> {
    let all_blocks: u64 = survey.kinds.values().map(|sum| sum.coded_size).sum();
    let mut shares = |heading, rows: Vec<(String, Sum)>| {
        let [blocks, size, coded, rate, share] =
            ["blocks", "size", "coded", "bits/byte", "share"].map(Right);
        writeln!(out)?;
        grid(out, [Left(heading), blocks, size, coded, rate, share], || {
            rows.iter().cloned().map(|(name, Sum { blocks, size, coded_size })| {
                let share = format!("{:.1}%", 100.0 * coded_size as f64 / all_blocks as f64);
                let rate = bits_a_byte(size, coded_size);
                [name, grouped(blocks), grouped(size), grouped(coded_size), rate, share]
            })
        })
    };
    if survey.kinds.len() > 1 || survey.blocks > 2 && !survey.kinds.is_empty() {
        shares("kind", survey.kinds.iter().map(|(&kind, &sum)| (kind.into(), sum)).collect())?;
    }
    if survey.planes.len() > 1 {
        let planes = survey.planes.iter().map(|(plane, &sum)| match plane.width {
            1 => (transform_name(1, plane.filter), sum),
            width => (format!("{} of {width}, {}", plane.index, plane.filter), sum),
        });
        shares("plane", planes.collect())?;
    }
    if survey.fault.is_none() {
        let (size, coded_size) = (counted(survey.size, "byte"), grouped(survey.coded_size));
        write!(out, "\n  {size} in {coded_size}")?;
        if survey.size > 0 {
            write!(out, " ({:.1}%)", 100.0 * survey.coded_size as f64 / survey.size as f64)?;
        }
        let [frames, chunks, blocks] =
            [(survey.frames, "frame"), (survey.chunks, "chunk"), (survey.blocks, "block")]
                .map(|(number, noun)| counted(number, noun));
        let tables = counted(survey.table_bytes, "byte");
        writeln!(out, ": {frames}, {chunks}, {blocks}, {tables} of tables.")?;
    }
    Ok(())
}

fn explain(
    out: &mut dyn Write,
    PlacedBlock { block, index, reuses, .. }: &PlacedBlock,
) -> io::Result<()> {
    let prose = match (block.kind, reuses) {
        (BlockKind::Stored, _) => "Its bytes stand as they are, with no table.".into(),
        (BlockKind::Repeat, _) => "It is one byte, repeated, and needs no table.".into(),
        (BlockKind::Runs, _) => RUNS.into(),
        (BlockKind::Arithmetic, _) => ARITHMETIC.into(),
        (_, Some((owner, _))) => format!("It reuses the table of block {owner}."),
        _ => String::new(),
    };
    if !prose.is_empty() {
        writeln!(out, "\nBlock {index}: {}\n", block.kind.name())?;
        prose.lines().try_for_each(|line| writeln!(out, "  {line}"))?;
    }

    let own = block.tables.iter().map(|table| (index, table));
    let tables = own.chain(reuses.iter().map(|(owner, table)| (owner, table)));
    for ((owner, table), colour) in tables.zip(["zeros", "ones"]) {
        let (title, meaning) = match block.kind {
            BlockKind::Runs => (format!("Table of block {owner}, runs of {colour}"), Meaning::Runs),
            _ => (format!("Table of block {owner}"), Meaning::Bytes),
        };
        writeln!(out)?;
        view::explain(out, &title, table, meaning)?;
    }
    if let Some(bits) = block.payload_bits.filter(|_| !block.tables.is_empty() || reuses.is_some())
    {
        let (rate, size) = (bits as f64 / block.size as f64, counted(block.size, "byte"));
        writeln!(
            out,
            "  The payload takes {}, {rate:.3} for each of {size}.",
            counted(bits, "bit")
        )?;
    }
    Ok(())
}
