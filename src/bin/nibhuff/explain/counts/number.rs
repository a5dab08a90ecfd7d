//! One cell as an exact number: `1,234`, `0,12`, `1e-3`, `12%` or `1/3`.

/// The decimal mark. The other of the two separates thousands.
#[derive(Clone, Copy)]
pub enum Mark {
    Point,
    Comma,
}

/// `digits` x 10^`exponent` / `divisor`.
#[derive(Clone, Copy, PartialEq)]
pub struct Number {
    pub digits: u128,
    pub exponent: i32,
    pub divisor: u64,
}

impl Number {
    /// The value times `multiple` x 10^`scale`, rounded up so that only 0 gives 0. The divisor divides
    /// `multiple`.
    pub fn scaled(self, multiple: u64, scale: i32) -> Option<u64> {
        let digits = self.digits.checked_mul((multiple / self.divisor).into())?;
        let shift = self.exponent + scale;
        let factor = 10u128.checked_pow(shift.unsigned_abs());
        let value = if shift < 0 || digits == 0 {
            digits.div_ceil(factor.unwrap_or(u128::MAX))
        } else {
            digits.checked_mul(factor?)?
        };
        value.try_into().ok()
    }
}

/// Whether `cell` is a number under either mark, of either sign.
pub fn is_number(cell: &str) -> bool {
    let cell = without_minus(cell).unwrap_or(cell);
    read(cell, Mark::Point).or_else(|| read(cell, Mark::Comma)).is_some()
}

fn without_minus(cell: &str) -> Option<&str> {
    cell.trim().strip_prefix(['-', '\u{2212}'])
}

/// The value of `cell`, unless it is negative or no number. A percent sign is dropped.
pub fn read(cell: &str, mark: Mark) -> Option<Number> {
    if let Some((above, below)) = cell.split_once('/') {
        let divisor = below.trim().parse().ok().filter(|&divisor| divisor > 0)?;
        return Some(Number { digits: above.trim().parse().ok()?, exponent: 0, divisor });
    }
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
        // Digits that do not fit are dropped: a count of 64 bits is less precise anyway.
        match digits.checked_mul(10).and_then(|tens| tens.checked_add(digit.into())) {
            Some(longer) => digits = longer,
            None => exponent += 1,
        }
    }
    while digits > 0 && digits.is_multiple_of(10) {
        (digits, exponent) = (digits / 10, exponent + 1);
    }
    Some(Number { digits, exponent: if digits == 0 { 0 } else { exponent }, divisor: 1 })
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
