//! `embed`: lines or files as a bundle, bare or in source code with its decoder, and a bundle read back.

mod arguments;
mod c;
mod contents;
mod messages;
mod names;
mod report;
mod rust;
mod source;
mod unpack;

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use clap::error::ErrorKind;
use nibhuff::bundle::{self, Bundle};

use crate::failure::{Failure, STANDARD_OUTPUT};
use crate::files;
pub use arguments::Arguments;
use arguments::Format;
use contents::Contents;
use source::Source;

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    if arguments.explain || arguments.extract {
        let bytes = unpack::run(arguments)?;
        files::write_whole(arguments.output(), &arguments.inputs(), arguments.force, &bytes)
    } else if arguments.decoder {
        let decoder = match arguments.format() {
            Format::C => c::DECODER,
            Format::Rust => rust::DECODER,
            Format::Bin => refuse("the decoder comes as c or rust, not as bin"),
        };
        files::write_whole(arguments.output(), &[], arguments.force, decoder.as_bytes())
    } else {
        pack(arguments)
    }
}

fn pack(arguments: &Arguments) -> Result<(), Failure> {
    let (format, inputs, output) = (arguments.format(), arguments.inputs(), arguments.output());
    if format == Format::Bin && output.is_none() && io::stdout().is_terminal() && !arguments.force {
        return Err(Failure::new(STANDARD_OUTPUT, "is a terminal; use -o, a pipe or -f for bin"));
    }

    let (catalogue, contents);
    let (items, named_files) = if arguments.messages {
        catalogue = messages::read(&inputs, &arguments.catalogue)?;
        (catalogue.languages[0].texts.iter().map(String::as_bytes).collect(), Vec::new())
    } else {
        contents = Contents::read(&inputs, arguments.lines)?;
        messages::suggest(&inputs);
        (contents.items(), contents.named_files())
    };
    let failed = |error| Failure::new("embed", error);
    let bytes = bundle::write(&items).map_err(failed)?;
    let bundle = Bundle::from_bytes(&bytes).map_err(failed)?;

    let source = || {
        let constants = names::constants(&named_files)?;
        Ok(Source { bytes: &bytes, bundle: &bundle, items: &items, constants })
    };
    let written = match format {
        Format::C => {
            let name = arguments.name.clone().unwrap_or_else(|| names::prefix(output, &inputs));
            c::header(&source()?, &name).into_bytes()
        }
        Format::Rust => rust::module(&source()?).into_bytes(),
        Format::Bin => bytes.clone(),
    };
    // `make` runs this again and again, so our own earlier output needs no -f.
    let may_replace = arguments.force || output.is_some_and(is_generated);
    files::write_whole(output, &inputs, may_replace, &written)?;
    if arguments.verbose {
        // If standard error fails, there is nowhere left to say so.
        let _ = report::flash(&mut io::stderr().lock(), &items, &bundle, format);
    }
    Ok(())
}

/// Whether `path` is a regular file that is empty, or starts as the output of `embed` does.
fn is_generated(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(100).read_to_end(&mut start)).is_ok()
        && (start.is_empty()
            || start.starts_with(&bundle::MAGIC)
            || start
                .get("// ".len()..)
                .is_some_and(|text| text.starts_with(source::BANNER.as_bytes())))
}

/// Ends the program as for any wrong usage, where `clap` cannot declare the rule.
fn refuse(what: &str) -> ! {
    clap::Error::raw(ErrorKind::ArgumentConflict, format!("{what}\n")).exit()
}
