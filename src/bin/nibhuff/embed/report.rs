//! `embed -v`: the flash that the items take as they are, and as a bundle.

use std::io::{self, Write};

use nibhuff::bundle::Bundle;

use super::arguments::Format;
use crate::typeset::Column::{Left, Right};
use crate::typeset::{self, counted, grouped};

/// What `.ci/firmware` allows the C decoder with `get` on a Cortex-M0.
const DECODER_SIZE: usize = 640;

/// The name and the size of each part of `bundle`, in order.
pub fn parts(bundle: &Bundle<'_>) -> [(&'static str, usize); 5] {
    let parts = bundle.parts();
    [
        ("header", parts.header),
        ("table", parts.table),
        ("index", parts.index),
        ("payload", parts.payload),
        ("checksum", parts.checksum),
    ]
}

pub fn flash(
    out: &mut dyn Write,
    items: &[&[u8]],
    bundle: &Bundle<'_>,
    format: Format,
) -> io::Result<()> {
    // Uncoded items need an index too. This is the smallest plain one: an array of their ends.
    let plain_payload: usize = items.iter().map(|item| item.len()).sum();
    let plain_index = items.len() * if plain_payload <= u16::MAX.into() { 2 } else { 4 };
    let plain = |part| match part {
        "index" => plain_index,
        "payload" => plain_payload,
        _ => 0,
    };

    let mut rows = Vec::from(parts(bundle).map(|(part, size)| (part, plain(part), size)));
    if format != Format::Bin {
        rows.push(("decoder", 0, DECODER_SIZE));
    }
    let (before, after) = (plain_index + plain_payload, rows.iter().map(|row| row.2).sum());
    rows.push(("total", before, after));

    writeln!(out, "Bytes of flash for {}:", counted(items.len(), "item"))?;
    let cells = || rows.iter().map(|&(part, old, new)| [part.into(), grouped(old), grouped(new)]);
    typeset::grid(out, [Left("part"), Right("before"), Right("after")], cells)?;
    if format != Format::Bin {
        writeln!(out, "The decoder's size is the most that the C version takes on a Cortex-M0.")?;
    }
    if after < before {
        let share = 100.0 * (before - after) as f64 / before as f64;
        writeln!(out, "Coding saves {}, or {share:.1}%.", counted(before - after, "byte"))
    } else {
        writeln!(out, "Coding does not pay: it takes {} more.", counted(after - before, "byte"))
    }
}
