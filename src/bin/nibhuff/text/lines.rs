//! Bytes that are to be cut into lines at LF, and need not be text.
//!
//! They stay as they are, unless they are plainly text that such a cut would spoil.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Drops a byte order mark, and turns UTF-16 into UTF-8 and lines that end in CR into lines that end
/// in LF. `note` hears of each guess.
pub fn prepare_lines(mut bytes: Vec<u8>, note: impl Fn(&str)) -> Vec<u8> {
    if let Some((encoding, mark_size)) = Encoding::for_bom(&bytes) {
        if encoding == UTF_8 {
            bytes.drain(..mark_size);
        } else if let Some(text) = decode(&bytes[mark_size..], encoding) {
            bytes = text.into_bytes();
        } else {
            note(
                "it starts with a byte order mark but is not UTF-16, so its bytes stay as they are",
            );
        }
    } else if let Some(text) = unmarked_utf16(&bytes) {
        note("read as UTF-16, though it has no byte order mark");
        bytes = text.into_bytes();
    }
    if bytes.contains(&b'\r') && !bytes.contains(&b'\n') && is_text(&bytes) {
        note("it has no LF, so each CR ends a line");
        bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    bytes
}

fn decode(bytes: &[u8], encoding: &'static Encoding) -> Option<String> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
    (!text.contains('\0')).then(|| text.into())
}

/// Almost any bytes are valid UTF-16, so the text must also have a line end, or be mostly ASCII.
fn unmarked_utf16(bytes: &[u8]) -> Option<String> {
    // Lines that end in a zero for the sake of C look like UTF-16 with the high byte first.
    let mut lines = bytes.split(|byte| b"\r\n".contains(byte));
    let is_plain = |line: &[u8]| is_text(line.strip_suffix(b"\0").unwrap_or(line)) && line != b"\0";
    // In UTF-16, a zero stands between CR and LF.
    if lines.all(is_plain) || bytes.windows(2).any(|pair| pair == b"\r\n") {
        return None;
    }
    [UTF_16LE, UTF_16BE].into_iter().filter_map(|order| decode(bytes, order)).find(|text| {
        let ascii = text.bytes().filter(u8::is_ascii).count();
        is_text(text.as_bytes()) && (text.contains(['\r', '\n']) || ascii > bytes.len() / 4)
    })
}

/// Whether the only control characters are white space and the escape that starts a colour.
fn is_text(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte >= b' ' || byte.is_ascii_whitespace() || byte == 0x1B)
}
