//! Counts, probabilities and percentages, as whole numbers in the same proportions.
//!
//! `1,234` has two readings, so the decimal mark is chosen once, by all the numbers of a file.

use super::{Cause, Entry, Error, excerpt};

/// The decimal mark. The other of the two separates thousands.
#[derive(Clone, Copy)]
pub enum Mark {
    Point,
    Comma,
}

/// The decimal mark to presume where the numbers leave it open.
#[derive(Clone, Copy)]
pub struct Habits {
    /// For a file with numbers like `1.234`.
    pub with_points: Option<Mark>,
    /// For a file with numbers like `1,234`.
    pub with_commas: Option<Mark>,
}

impl Habits {
    pub const JSON: Self = Self { with_points: Some(Mark::Point), with_commas: Some(Mark::Point) };
}

/// `digits` x 10^`exponent`, where `digits` does not end in 0.
#[derive(Clone, Copy, PartialEq)]
struct Decimal {
    digits: u128,
    exponent: i32,
}

impl Decimal {
    /// The value times 10^`scale`, rounded up so that only 0 gives 0.
    fn scaled(self, scale: i32) -> Option<u64> {
        let shift = self.exponent + scale;
        let factor = 10u128.checked_pow(shift.unsigned_abs());
        let value = if shift < 0 || self.digits == 0 {
            self.digits.div_ceil(factor.unwrap_or(u128::MAX))
        } else {
            self.digits.checked_mul(factor?)?
        };
        value.try_into().ok()
    }
}

/// Whether `cell` is a number under either mark, of either sign.
pub fn is_number(cell: &str) -> bool {
    let cell = without_minus(cell).unwrap_or(cell);
    read(cell, Mark::Point).or_else(|| read(cell, Mark::Comma)).is_some()
}

pub fn counts(entries: &[Entry], habits: Habits) -> Result<Vec<u64>, Error> {
    let mark = choose_mark(entries, habits)?;
    let values: Vec<_> = entries.iter().filter_map(|entry| read(&entry.count, mark)).collect();
    let rows = || entries.iter().zip(&values);

    if let Some(percentage) = entries.iter().find(|entry| entry.count.contains('%'))
        && let Some((plain, _)) =
            rows().find(|(entry, value)| value.digits > 0 && !entry.count.contains('%'))
    {
        return Err(Cause::MixedPercent(excerpt(&plain.count), percentage.line).at(plain.line));
    }

    // Keep every decimal, or else as many as fit in 64 bits.
    let decimals = values.iter().map(|value| -value.exponent).fold(0, i32::max);
    let mut scale = decimals;
    for (entry, value) in rows() {
        let too_large = || Cause::TooLarge(excerpt(&entry.count)).at(entry.line);
        scale = (0..=scale).rfind(|&scale| value.scaled(scale).is_some()).ok_or_else(too_large)?;
    }
    Ok(values.iter().filter_map(|value| value.scaled(scale)).collect())
}

/// A mark under which every count is a number.
fn choose_mark(entries: &[Entry], habits: Habits) -> Result<Mark, Error> {
    let (mut needs_point, mut needs_comma) = (None, None);
    let (mut open_point, mut open_comma) = (None, None);
    for entry @ Entry { count, line, .. } in entries {
        let witness = match (read(count, Mark::Point), read(count, Mark::Comma)) {
            (Some(one), Some(other)) if one == other => continue,
            (Some(_), Some(_)) if count.contains('.') => &mut open_point,
            (Some(_), Some(_)) => &mut open_comma,
            (Some(_), None) => &mut needs_point,
            (None, Some(_)) => &mut needs_comma,
            (None, None) if is_number(count) => {
                return Err(Cause::Negative(excerpt(count)).at(*line));
            }
            (None, None) => return Err(Cause::NotANumber(excerpt(count)).at(*line)),
        };
        witness.get_or_insert(entry);
    }
    let mixed = |mut pair: [&Entry; 2]| {
        pair.sort_by_key(|entry| entry.line);
        Err(Cause::MixedMarks(excerpt(&pair[1].count), pair[0].line).at(pair[1].line))
    };
    let presume = |habit: Option<Mark>, entry: &Entry| {
        habit.ok_or_else(|| Cause::TwoMarks(excerpt(&entry.count)).at(entry.line))
    };
    match (needs_point, needs_comma, open_point, open_comma) {
        (Some(point), Some(comma), ..) => mixed([point, comma]),
        (Some(_), None, ..) | (None, None, None, None) => Ok(Mark::Point),
        (None, Some(_), ..) => Ok(Mark::Comma),
        (None, None, Some(point), Some(comma)) => mixed([point, comma]),
        (None, None, Some(entry), None) => presume(habits.with_points, entry),
        (None, None, None, Some(entry)) => presume(habits.with_commas, entry),
    }
}

fn without_minus(cell: &str) -> Option<&str> {
    cell.trim().strip_prefix(['-', '\u{2212}'])
}

/// The value of `cell`, unless it is negative or no number. A percent sign is dropped.
fn read(cell: &str, mark: Mark) -> Option<Decimal> {
    let (decimal, thousands) = match mark {
        Mark::Point => ('.', ','),
        Mark::Comma => (',', '.'),
    };
    let cell = cell.trim();
    let percentage = cell.strip_suffix('%').map(str::trim_end);
    let number = percentage.unwrap_or(cell);
    let number = number.strip_prefix('+').unwrap_or(number);
    let (number, exponent) = match number.split_once(['e', 'E']) {
        Some((number, exponent)) => (number, Some(exponent.parse::<i16>().ok()?)),
        None => (number, None),
    };
    let (whole, fraction) = number.split_once(decimal).unwrap_or((number, ""));
    let may_have_groups = percentage.is_none() && exponent.is_none();
    let is_whole = is_digits(whole) || may_have_groups && is_grouped(whole, thousands);
    if !is_whole || !is_digits(fraction) || whole.len() + fraction.len() == 0 {
        return None;
    }

    let mut exponent =
        i32::from(exponent.unwrap_or(0)) - i32::from(i16::try_from(fraction.len()).ok()?);
    let mut digits = 0u128;
    for digit in whole.chars().chain(fraction.chars()).filter_map(|digit| digit.to_digit(10)) {
        // Digits that do not fit lie far beyond what a count can keep.
        match digits.checked_mul(10).and_then(|tens| tens.checked_add(digit.into())) {
            Some(longer) => digits = longer,
            None => exponent += 1,
        }
    }
    while digits > 0 && digits.is_multiple_of(10) {
        (digits, exponent) = (digits / 10, exponent + 1);
    }
    Some(Decimal { digits, exponent: if digits == 0 { 0 } else { exponent } })
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `whole` is like `1,234,567`, `1 234`, `1'234` or the Indian `12,34,567`.
fn is_grouped(whole: &str, thousands: char) -> bool {
    let separators = [thousands, ' ', '\u{A0}', '\u{2009}', '\u{202F}', '\'', '\u{2019}', '_'];
    let groups: Vec<_> = whole.split(separators).collect();
    let [first, middle @ .., last] = &groups[..] else { return false };
    groups.iter().all(|group| is_digits(group))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && [2, 3].iter().any(|&size| middle.iter().all(|group| group.len() == size))
        && last.len() == 3
}
