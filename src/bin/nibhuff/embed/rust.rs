//! A bundle and its decoder as a Rust module. It has no inner attributes, so `include!` takes it too.

use super::names::Constant;
use super::source::{BANNER, Source, quoted};

pub const DECODER: &str = include_str!("../../../firmware/decoder.rs");

pub fn module(source: &Source<'_>) -> String {
    let (summary, listing, elements) = (source.summary(), source.listing("// "), source.elements());
    let [count, max_size] = [source.items.len(), source.max_size()].map(literal);
    let size = literal(source.bytes.len());
    let files: String = source.constants.iter().map(constant).collect();
    let indent = |line: &str| format!("    {line}").trim_end().to_owned() + "\n";
    let decoder: String = DECODER.lines().map(indent).collect();

    format!(
        "\
// {BANNER} Do not edit: it is replaced when the command runs again.
//
// {summary}:
{listing}
/// The number of items.
#[allow(dead_code)]
pub const COUNT: usize = {count};

/// The bytes of the largest item.
#[allow(dead_code)]
pub const MAX_SIZE: usize = {max_size};
{files}
/// Decodes an item into `out`, and returns its size.
///
/// # Errors
///
/// If there is no such item, or `out` is too small for it.
#[allow(dead_code)]
pub fn get(index: usize, out: &mut [u8]) -> Result<usize, decoder::Error> {{
    open()?.get(index, out)
}}

/// Reads the table once, for many items or for a cursor.
///
/// # Errors
///
/// Only if the memory that holds [`BUNDLE`] is damaged.
#[allow(dead_code)]
pub fn open() -> Result<decoder::Reader<'static>, decoder::Error> {{
    decoder::Reader::open(&BUNDLE)
}}

/// The coded items.
#[rustfmt::skip]
pub static BUNDLE: [u8; {size}] = [
{elements}];

#[allow(dead_code)]
#[rustfmt::skip]
pub mod decoder {{
{decoder}}}
"
    )
}

/// The path is in a plain comment, because a doc comment would be read as Markdown.
fn constant(Constant { name, path, index }: &Constant<'_>) -> String {
    let prefix = if name.starts_with(|first: char| first.is_ascii_digit()) { "_" } else { "" };
    let (path, index) = (quoted(path.as_os_str().as_encoded_bytes()), literal(*index));
    format!(
        "
// {path}
/// The index of this file, or of its first line.
#[allow(dead_code)]
pub const {prefix}{name}: usize = {index};
"
    )
}

/// `1_234_567`, as Clippy likes it.
fn literal(number: usize) -> String {
    crate::typeset::grouped(number).replace(',', "_")
}
