//! gettext's `.po` and `.pot`, as `msgfmt` reads them: the header, the charset, and what counts as
//! translated.

mod parser;

use encoding_rs::{Encoding, GBK, UTF_8, WINDOWS_1252};

use super::{Entry, File, Key, Translation, refuse_duplicates};
use crate::text::{self, excerpt};
use parser::Parser;

pub fn read(file: &File<'_>) -> Result<Translation, String> {
    let encoding = match file.encoding {
        None => declared_encoding(file.bytes)?,
        given => given,
    };
    let bytes = match Encoding::for_bom(file.bytes) {
        None if encoding.is_some_and(Encoding::is_ascii_compatible) => ascii_comments(file.bytes),
        _ => file.bytes.into(),
    };
    let text = File { bytes: &bytes, encoding, ..*file }.text()?;
    let parser = Parser::new(&text, encoding.map_or(UTF_8, Encoding::output_encoding));
    let mut entries = parser.collect::<Result<Vec<_>, _>>()?;
    refuse_duplicates(&entries)?;

    let header = entries.iter().position(is_header).map(|place| entries.remove(place));
    let name = header.as_ref().and_then(|header| {
        let mut fields = header.text(0)?.lines();
        Some(fields.find_map(|field| field.strip_prefix("Language:"))?.trim().to_owned())
    });
    let has_macro = |entry: &&Entry| entry.msgid(0).is_some_and(|text| text.contains("%<PRI"));
    if let Some(line) = entries.iter().find(has_macro).and_then(|entry| entry.line) {
        file.input.note(format_args!("line {line}: `%<PRI...>` stays as it is, so `printf` fails"));
    }
    Ok(Translation { name: name.filter(|name| !name.is_empty()), entries })
}

fn is_header(entry: &Entry) -> bool {
    matches!(&entry.key, Key::Source { context: None, text } if text.is_empty())
}

fn declared_encoding(bytes: &[u8]) -> Result<Option<&'static Encoding>, String> {
    // The header must be parsed before its charset is known. Of that, the parser needs to know only
    // whether the second byte of a character can be a backslash, as in GBK, Big5 and Shift JIS.
    let charset = [WINDOWS_1252, GBK].into_iter().find_map(|encoding| {
        let (text, ..) = encoding.decode(bytes);
        let header = Parser::new(&text, WINDOWS_1252).map_while(Result::ok).find(is_header)?;
        let (_, rest) = header.text(0)?.split_once("charset=")?;
        Some((rest.split([' ', '\t', '\r', '\n', ';']).next()?.to_owned(), header.line?))
    });
    let Some((charset, line)) = charset else { return Ok(None) };
    // `CHARSET` is the blank in a template. What goes beyond ASCII is not declared by `ASCII`.
    if ["", "CHARSET", "ASCII", "US-ASCII"].contains(&&*charset.to_ascii_uppercase()) {
        return Ok(None);
    }
    text::encoding(&charset).map(Some).map_err(|_| {
        let charset = excerpt(&charset);
        format!("line {line}: unknown charset {charset}; `msgconv -t UTF-8` converts the file")
    })
}

/// Cuts each comment at its first byte beyond ASCII, since comments need not be in the charset.
fn ascii_comments(bytes: &[u8]) -> Vec<u8> {
    let mut kept = Vec::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|byte| b"\r\n".contains(byte)) {
        match line.iter().position(|byte| !byte.is_ascii()) {
            Some(end) if line.starts_with(b"#") => {
                kept.extend(line[..end].iter().chain(b" "));
                kept.extend(line.last().filter(|byte| b"\r\n".contains(byte)));
            }
            _ => kept.extend(line),
        }
    }
    kept
}
