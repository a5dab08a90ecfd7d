//! Symbols as people read them. A label is one line of visible text, whatever the symbol holds.

/// `A`, `' '`, `'\n'` or `0x80`.
pub fn byte(byte: u8) -> String {
    if byte.is_ascii_graphic() { char::from(byte).into() } else { quoted_byte(byte) }
}

/// As [`byte`], but `'A'`, for places where a bare digit would pass for a number.
pub fn quoted_byte(byte: u8) -> String {
    match byte {
        b'\t' | b'\n' | b'\r' => format!("'{}'", byte.escape_ascii()),
        b' '..=b'~' => format!("'{}'", char::from(byte)),
        _ => format!("0x{byte:02X}"),
    }
}

/// The word itself, or in quotes and with escapes if some of it would not show.
pub fn word(word: &str) -> String {
    if let &[ascii] = word.as_bytes() {
        return byte(ascii);
    }
    let without_escapes = |text: String| text.replace(['\\', '"', '\''], "");
    let shows = word.bytes().all(|byte| byte.is_ascii_graphic())
        || without_escapes(word.escape_debug().collect()) == without_escapes(word.into());
    let is_plain = shows && word.trim() == word && !word.is_empty() && !word.starts_with('"');
    if is_plain { word.into() } else { format!("{word:?}") }
}
