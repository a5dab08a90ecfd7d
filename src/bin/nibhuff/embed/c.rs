//! A bundle and its decoder as one header for C and C++.

use super::names::Constant;
use super::source::{BANNER, Source, quoted};

pub const DECODER: &str = include_str!("../../../firmware/decoder.h");

pub fn header(source: &Source<'_>, name: &str) -> String {
    let upper = name.to_uppercase();
    let (summary, listing, elements) = (source.summary(), source.listing(" * "), source.elements());
    let (count, max_size, size) = (source.items.len(), source.max_size(), source.bytes.len());
    let symbols = source.bundle.code().iter().count();
    let files = enumeration(&source.constants, name, &upper);
    // With the checksum in the guard, other items under the same name are an error, and not skipped.
    let checksum: String =
        source.bytes[size - 4..].iter().map(|byte| format!("{byte:02X}")).collect();
    let guard = format!("NIBHUFF_BUNDLE_{checksum}_{name}");

    format!(
        "\
/* {BANNER} Do not edit: it is replaced when the command runs again.
 *
 * {summary}.
 * The decoder comes first, and what a program calls is at the end: see {name}_get.
 */

{DECODER}
#ifndef {guard}
#define {guard}

#if NIBHUFF_MAX_SYMBOLS < {symbols}
#error \"{name} needs a NIBHUFF_MAX_SYMBOLS of at least {symbols}\"
#endif

/* The items:
{listing} */
#define {upper}_COUNT {count}
#define {upper}_MAX_SIZE {max_size} /* The bytes of the largest. */
{files}
static const uint8_t {name}_bundle[{size}] NIBHUFF_FLASH = {{
{elements}}};

/* Reads the table, for any number of calls of nibhuff_get and nibhuff_seek. Returns 0 or an error. */
NIBHUFF_FUNCTION int {name}_open(nibhuff_reader *reader)
{{
    return nibhuff_open_flash(reader, {name}_bundle, sizeof {name}_bundle);
}}

/* Decodes an item into `out`, with no zero after it. Returns its size, or a negative error. */
NIBHUFF_FUNCTION long {name}_get(size_t index, uint8_t *out, size_t capacity)
{{
    nibhuff_reader reader;
    int error = {name}_open(&reader);
    return error < 0 ? error : nibhuff_get(&reader, index, out, capacity);
}}

#endif
"
    )
}

fn enumeration(constants: &[Constant<'_>], name: &str, upper: &str) -> String {
    if constants.is_empty() {
        return String::new();
    }
    let mut text =
        format!("\n/* The index of each file, or of its first line. */\nenum {name}_file {{\n");
    for (nth, Constant { name, path, index }) in constants.iter().enumerate() {
        // C++ before 2011 allows no comma after the last.
        let comma = if nth + 1 < constants.len() { "," } else { "" };
        let path = quoted(path.as_os_str().as_encoded_bytes());
        text += &format!("    {upper}_{name} = {index}{comma} /* {path} */\n");
    }
    text + "};\n"
}
