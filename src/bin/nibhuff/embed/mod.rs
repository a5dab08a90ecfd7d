//! `embed`: messages, lines or files as a bundle, bare or in source code with its decoder, and a bundle
//! read back.

mod arguments;
mod contents;
mod messages;
mod pack;
mod report;
mod unpack;

use nibhuff::bundle::source;

use crate::console::conflicting_arguments;
use crate::failure::Failure;
use crate::files;
pub use arguments::Arguments;
use arguments::Format;

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    if arguments.explain || arguments.extract {
        let bytes = unpack::run(arguments)?;
        files::write_whole(arguments.output(), &arguments.inputs(), arguments.force, &bytes)
    } else if arguments.decoder {
        let decoder = match arguments.format() {
            Format::C => source::c_decoder(arguments.version()),
            Format::Rust => source::rust_decoder(arguments.version()),
            Format::Bin => conflicting_arguments("the decoder comes as c or rust, not as bin"),
        };
        files::write_whole(arguments.output(), &[], arguments.force, decoder.as_bytes())
    } else {
        pack::run(arguments)
    }
}
