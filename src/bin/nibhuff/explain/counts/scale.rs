//! A column of counts, probabilities or percentages, as whole numbers in the same proportions.
//!
//! `1,234` has two readings, so the decimal mark is chosen once, from all the numbers of a file.

use super::number::{Mark, is_number, read};
use super::{Cause, Entry, Error, Guess, Guesses, excerpt};

/// The decimal mark to presume where the numbers leave it open.
#[derive(Clone, Copy)]
pub struct DefaultMarks {
    /// For a file with numbers like `1.234`.
    pub with_points: Option<Mark>,
    /// For a file with numbers like `1,234`.
    pub with_commas: Option<Mark>,
}

impl DefaultMarks {
    /// Programs write a decimal point everywhere.
    pub const PROGRAM: Self =
        Self { with_points: Some(Mark::Point), with_commas: Some(Mark::Point) };
}

pub fn counts(
    entries: &[Entry],
    default_marks: DefaultMarks,
    guesses: &mut Guesses,
) -> Result<Vec<u64>, Error> {
    let mark = choose_mark(entries, default_marks, guesses)?;
    let values: Vec<_> = entries.iter().filter_map(|entry| read(&entry.count, mark)).collect();
    let rows = || entries.iter().zip(&values);

    if let Some(percentage) = entries.iter().find(|entry| entry.count.contains('%'))
        && let Some((plain, _)) =
            rows().find(|(entry, value)| value.digits > 0 && !entry.count.contains('%'))
    {
        return Err(Cause::MixedPercent(excerpt(&plain.count), percentage.line).at(plain.line));
    }

    let multiple = rows().try_fold(1, |multiple, (entry, value)| {
        least_common_multiple(multiple, value.divisor)
            .ok_or_else(|| Cause::Denominator(excerpt(&entry.count)).at(entry.line))
    })?;

    // Keep every decimal, or else as many as fit in 64 bits.
    let decimals = values.iter().map(|value| -value.exponent).fold(0, i32::max);
    let mut scale = decimals;
    for (entry, value) in rows() {
        let too_large = || Cause::TooLarge(excerpt(&entry.count)).at(entry.line);
        let fits = |&scale: &i32| value.scaled(multiple, scale).is_some();
        scale = (0..=scale).rfind(fits).ok_or_else(too_large)?;
    }
    Ok(values.iter().filter_map(|value| value.scaled(multiple, scale)).collect())
}

/// A mark under which every count is a number.
fn choose_mark(
    entries: &[Entry],
    default_marks: DefaultMarks,
    guesses: &mut Guesses,
) -> Result<Mark, Error> {
    // The first entry that only one mark can read, as `0.5` or `0,5`.
    let (mut needs_point, mut needs_comma) = (None, None);
    // The first that the two marks read differently, as `1.234` or `1,234`.
    let (mut open_point, mut open_comma) = (None, None);
    // Whether any is without a mark, as `900`.
    let mut has_plain = false;
    for entry @ Entry { count, line, .. } in entries {
        let witness = match (read(count, Mark::Point), read(count, Mark::Comma)) {
            (Some(one), Some(other)) if one == other => {
                has_plain |= one.digits > 0;
                continue;
            }
            (Some(_), Some(_)) if count.contains('.') => &mut open_point,
            (Some(_), Some(_)) => &mut open_comma,
            (Some(_), None) => &mut needs_point,
            (None, Some(_)) => &mut needs_comma,
            (None, None) if is_number(count) => {
                return Err(Cause::Negative(excerpt(count)).at(*line));
            }
            (None, None) if matches!(&count[..], ".." | "...") => {
                return Err(Cause::Elided.at(*line));
            }
            (None, None) => return Err(Cause::NotANumber(excerpt(count)).at(*line)),
        };
        witness.get_or_insert(entry);
    }
    let mixed = |mut pair: [&Entry; 2]| {
        pair.sort_by_key(|entry| entry.line);
        Err(Cause::MixedMarks(excerpt(&pair[1].count), pair[0].line).at(pair[1].line))
    };
    let mut presume = |habit: Option<Mark>, grouping: Mark, entry: &Entry| {
        // If every count has the one separator, both readings give the same proportions.
        if let Some(mark) = habit.or((!has_plain).then_some(grouping)) {
            return Ok(mark);
        }
        // No format writes decimals as `1.200` beside `900`: it would be `1.2`, or else `900.000`.
        let is_padded = |entry: &&Entry| {
            entry.count.ends_with('0')
                && read(&entry.count, Mark::Point) != read(&entry.count, Mark::Comma)
        };
        let Some(Entry { line, count, .. }) = entries.iter().find(is_padded) else {
            return Err(Cause::TwoMarks(excerpt(&entry.count)).at(entry.line));
        };
        guesses.make(*line, Guess::Thousands(excerpt(count)))?;
        Ok(grouping)
    };
    match (needs_point, needs_comma, open_point, open_comma) {
        (Some(point), Some(comma), ..) => mixed([point, comma]),
        (Some(_), None, ..) | (None, None, None, None) => Ok(Mark::Point),
        (None, Some(_), ..) => Ok(Mark::Comma),
        (None, None, Some(point), Some(comma)) => mixed([point, comma]),
        (None, None, Some(entry), None) => presume(default_marks.with_points, Mark::Comma, entry),
        (None, None, None, Some(entry)) => presume(default_marks.with_commas, Mark::Point, entry),
    }
}

fn least_common_multiple(one: u64, other: u64) -> Option<u64> {
    let (mut divisor, mut rest) = (one, other);
    while rest > 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    (one / divisor).checked_mul(other)
}
