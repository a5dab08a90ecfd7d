//! The arguments that `printf` takes for a text.

use std::collections::BTreeSet;

/// Those of C and POSIX, and the `%q` of MicroPython.
const LETTERS: &str = "diouxXaAeEfFgGcCsSpnq";

struct Conversion<'a> {
    /// Such as `%-8.*ld`.
    written: &'a str,
    /// As in the German `100%ig`, which is more likely a percentage.
    follows_digit: bool,
}

pub fn is_format(text: &str) -> bool {
    conversions(text).any(|conversion| !conversion.follows_digit)
}

pub fn agree(one: &str, other: &str) -> bool {
    !is_format(one) && !is_format(other) || arguments(one) == arguments(other)
}

/// Whether `text` takes only arguments that `whole` takes.
pub fn takes_part(text: &str, whole: &str) -> bool {
    arguments(text).is_subset(&arguments(whole))
}

pub fn list(text: &str) -> String {
    let written: Vec<_> = conversions(text).map(|conversion| conversion.written).collect();
    if written.is_empty() { "none".into() } else { written.join(" ") }
}

/// A space is not taken for a flag, or `50% off` would hold the conversion `% o`.
fn conversions(text: &str) -> impl Iterator<Item = Conversion<'_>> {
    let mut end = 0;
    text.match_indices('%').filter_map(move |(start, _)| {
        if start < end {
            return None;
        } else if text[start..].starts_with("%%") {
            end = start + 2;
            return None;
        }
        let rest =
            text[start + 1..].trim_start_matches(|found| "0123456789$#+-'.*".contains(found));
        let rest = rest.trim_start_matches(['h', 'l', 'j', 'z', 't', 'L']);
        end = text.len() - rest.strip_prefix(|found| LETTERS.contains(found))?.len();
        let follows_digit = text[..start].ends_with(|found: char| found.is_ascii_digit());
        Some(Conversion { written: &text[start..end], follows_digit })
    })
}

/// The position and the type of each. `%*ld %s` and `%3$s %2$*1$ld` both take 1 `d`, 2 `ld`, 3 `s`.
fn arguments(text: &str) -> BTreeSet<(usize, String)> {
    let (mut arguments, mut next) = (BTreeSet::new(), 1..);
    let mut take = |part: &str, kind: String| {
        let position = part.split_once('$').and_then(|(number, _)| number.parse().ok());
        arguments.extend(position.or_else(|| next.next()).map(|position| (position, kind)));
    };
    for Conversion { written, .. } in conversions(text) {
        let layout = written.trim_end_matches(char::is_alphabetic);
        let mut parts = layout[1..].split('*');
        let value = parts.next().unwrap_or_default();
        parts.for_each(|width| take(width, "d".into()));
        take(value, written[layout.len()..].replace('i', "d").replace('X', "x"));
    }
    arguments
}
