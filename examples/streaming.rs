//! Writes a compressed log that can be read while it grows, then reads from its middle.
//!
//!     cargo run --example streaming

use std::fs::File;
use std::io::{self, BufRead, Seek, SeekFrom, Write};

use nibhuff::stream::{self, Decoder, Encoder};

const LINES: u64 = 200_000;
const LINE_SIZE: u64 = "000000 squared is 00000000000\n".len() as u64;

fn main() -> io::Result<()> {
    let directory = tempfile::tempdir()?;
    let path = directory.path().join("squares.log.nh");

    let mut log = Encoder::new(File::create(&path)?);
    for number in 0..LINES {
        writeln!(log, "{number:06} squared is {:011}", number * number)?;
    }

    // After a flush, a reader gets every line so far, and then learns that the file is not complete.
    log.flush()?;
    for (count, line) in Decoder::new(File::open(&path)?).lines().enumerate() {
        if let Err(error) = line {
            println!("before finish: {count} lines, then \"{error}\"");
            break;
        }
    }

    log.finish()?;
    let summary = stream::summarize(File::open(&path)?)?;
    println!(
        "after finish:  {} bytes in {} chunks, compressed to {}",
        summary.size, summary.chunks, summary.compressed_size
    );

    // Only the chunk that holds the line is decoded.
    let (mut decoder, mut line) = (Decoder::new(File::open(&path)?), String::new());
    decoder.seek(SeekFrom::Start(123_456 * LINE_SIZE))?;
    decoder.read_line(&mut line)?;
    print!("after a seek:  {line}");
    Ok(())
}
