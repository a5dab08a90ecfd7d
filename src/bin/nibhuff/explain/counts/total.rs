//! A spreadsheet's last row, which holds the total and no symbol.

use super::words::{is_one_character, names_total};
use super::{Cause, Entry, Error, excerpt};

/// Whether the last entry is the total. `sum` may also be a word that was counted, so the count decides.
pub fn is_last(entries: &[Entry], counts: &[u64]) -> Result<bool, Error> {
    let ([above @ .., last], [parts @ .., total]) = (entries, counts) else { return Ok(false) };
    if above.len() < 2 || !names_total(&last.symbol) {
        return Ok(false);
    }
    let sum: u128 = parts.iter().map(|&count| u128::from(count)).sum();
    let gap = sum.abs_diff((*total).into());
    // Rounded shares miss their total by a little. And among single characters, a word is no symbol.
    let is_within_2_percent = gap * 50 <= sum;
    let stands_out = || above.iter().all(|entry| is_one_character(&entry.symbol));
    if gap > 0 && (is_within_2_percent || stands_out()) {
        return Err(Cause::MaybeTotal(excerpt(&last.symbol)).at(last.line));
    }
    Ok(gap == 0)
}
