//! `list`: the exact sizes of compressed files, from their headers.

use std::io::{self, Write};
use std::process::ExitCode;

use nibhuff::stream::Summary;
use serde_json::json;

use super::batch::{Batch, Wanted};
use super::flags::List;
use super::input::Source;
use super::meter::percentage;
use super::padding::Padding;
use crate::failure::Failure;
use crate::stdio;

pub fn list(flags: &List) -> Result<ExitCode, Failure> {
    let mut rows = Vec::new();
    let batch = Batch::gather(&flags.inputs, Wanted::Compressed);
    let progress = batch.progress();
    batch.run(&progress, |source| {
        let (input, mut summary) = (source.open_compressed()?, Summary::default());
        let padding = Padding::accept(summary.add_file(input.clone()), input);
        if let Some(padding) = padding.map_err(|error| Failure::io(source, error))? {
            summary.compressed_size += padding.size;
            progress.note(source, padding);
        }
        rows.push((if flags.json { json_name(source) } else { source.to_string() }, summary));
        Ok(())
    })?;
    progress.hide();
    stdio::print(|out| if flags.json { write_json(&rows, out) } else { write_table(rows, out) })?;
    Ok(progress.status())
}

/// The name unescaped, so that a script can open it. Only one that is not UTF-8 is escaped.
fn json_name(source: &Source) -> String {
    let name = source.path().map_or(Some("-"), |path| path.to_str());
    name.map_or_else(|| source.to_string(), str::to_owned)
}

fn write_json(rows: &[(String, Summary)], out: &mut dyn Write) -> io::Result<()> {
    let files = rows.iter().map(|(name, summary)| {
        json!({
            "name": name,
            "size": summary.size,
            "compressed_size": summary.compressed_size,
            "frames": summary.frames,
            "chunks": summary.chunks,
        })
    });
    writeln!(out, "{:#}", json!({ "files": files.collect::<Vec<_>>() }))
}

fn write_table(mut rows: Vec<(String, Summary)>, out: &mut dyn Write) -> io::Result<()> {
    if rows.len() > 1 {
        let mut total = Summary::default();
        for (_, summary) in &rows {
            total.size += summary.size;
            total.compressed_size += summary.compressed_size;
            total.frames += summary.frames;
            total.chunks += summary.chunks;
        }
        rows.push(("(total)".into(), total));
    }
    if !rows.is_empty() {
        writeln!(out, "   compressed   uncompressed    ratio  frames   chunks  name")?;
    }
    for (name, Summary { size, compressed_size, frames, chunks, .. }) in rows {
        let ratio = percentage(compressed_size, size).unwrap_or("-".into());
        writeln!(out, "{compressed_size:13} {size:14} {ratio:>8} {frames:7} {chunks:8}  {name}")?;
    }
    Ok(())
}
