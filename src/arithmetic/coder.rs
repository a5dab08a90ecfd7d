//! The interval, seen through a window of digits that moves to the right as the interval narrows.
//!
//! The window holds up to 127 bits, and the interval's width never falls below 2^111 in it. Counts add
//! up to less than 2^84, so they need no scaling: a count of 1 still gets a width of 2^27 or more.
//!
//! With a window of three decimal digits, the interval starts as low 0 and width 1000. The share 37..46
//! of 100 narrows it to low 370 and width 90. That width would fit ten times, so the window moves on: the
//! digit 3 leaves it, and low 700 and width 900 stay. The interval now reaches past 1000, so a later
//! symbol may carry into the 3 and make it a 4.

use alloc::vec::Vec;
use core::ops::Range;

use super::Radix;

/// What the encoder and the decoder keep alike.
struct Window {
    radix: u128,
    /// What a unit of the window's first digit is worth.
    first_place: u128,
    /// The interval's width, in units of the window's last digit.
    width: u128,
}

impl Window {
    fn new(radix: Radix) -> Self {
        let radix = u128::from(radix.get());
        // The top bit stays free for a carry.
        let digits = (1u128 << 127).ilog(radix);
        Self { radix, first_place: radix.pow(digits - 1), width: radix.pow(digits) }
    }

    /// One more than the window can hold.
    fn end(&self) -> u128 {
        self.first_place * self.radix
    }

    /// Narrows the interval to `share` out of `total`, and returns how far its low end rises.
    fn narrow(&mut self, share: Range<u128>, total: u128) -> u128 {
        let unit = self.width / total;
        let rise = unit * share.start;
        // The top share takes the division's remainder, so that any digits decode to something.
        let top = if share.end == total { self.width } else { unit * share.end };
        self.width = top - rise;
        rise
    }

    /// Moves on by one digit, if the width then still fits.
    fn advance(&mut self) -> bool {
        let has_room = self.width <= self.first_place;
        if has_room {
            self.width *= self.radix;
        }
        has_room
    }
}

pub(super) struct Encoder {
    window: Window,
    /// The digits of the interval's low end that have left the window. A carry can still change them.
    digits: Vec<u8>,
    /// The digits of the low end that are in the window, as a number.
    low: u128,
}

impl Encoder {
    pub fn new(radix: Radix) -> Self {
        Self { window: Window::new(radix), digits: Vec::new(), low: 0 }
    }

    pub fn narrow(&mut self, share: Range<u128>, total: u128) {
        let rise = self.window.narrow(share, total);
        self.raise_low(rise);
        while self.window.advance() {
            self.shift_out();
        }
    }

    /// The digits of the shortest fraction in the interval.
    pub fn finish(mut self) -> Vec<u8> {
        // Round the low end up, at the highest place where that stays inside: low 763 with width 19 does
        // not hold 1000 or 800, but it holds 770.
        let mut place = self.window.end();
        while self.low.next_multiple_of(place) - self.low >= self.window.width {
            place /= self.window.radix;
        }
        self.raise_low(self.low.next_multiple_of(place) - self.low);
        while self.low > 0 {
            self.shift_out();
        }
        // The decoder supplies zeros at the end.
        let significant = self.digits.iter().rposition(|&digit| digit > 0);
        self.digits.truncate(significant.map_or(0, |last| last + 1));
        self.digits
    }

    /// Adds `rise` to the low end, and carries into the digits that have left the window.
    fn raise_low(&mut self, rise: u128) {
        self.low += rise;
        if self.low < self.window.end() {
            return;
        }
        self.low -= self.window.end();
        // The interval stays below 1, so some digit takes the carry.
        for digit in self.digits.iter_mut().rev() {
            if u128::from(*digit) + 1 < self.window.radix {
                *digit += 1;
                break;
            }
            *digit = 0;
        }
    }

    fn shift_out(&mut self) {
        let Window { radix, first_place, .. } = self.window;
        self.digits.push((self.low / first_place) as u8);
        self.low = self.low % first_place * radix;
    }
}

pub(super) struct Decoder<'a> {
    window: Window,
    unread: core::slice::Iter<'a, u8>,
    /// How far the fraction lies above the interval's low end. Always less than the width.
    above_low: u128,
}

impl<'a> Decoder<'a> {
    /// Every digit is below `radix`.
    pub fn new(digits: &'a [u8], radix: Radix) -> Self {
        let mut decoder = Self { window: Window::new(radix), unread: digits.iter(), above_low: 0 };
        for _ in 0..decoder.window.end().ilog(decoder.window.radix) {
            decoder.shift_in();
        }
        decoder
    }

    /// Which of `total` equal parts of the interval holds the fraction.
    pub fn part(&self, total: u128) -> u128 {
        (self.above_low / (self.window.width / total)).min(total - 1)
    }

    /// Narrows the interval as the encoder did. `share` is the one that holds [`Decoder::part`].
    pub fn narrow(&mut self, share: Range<u128>, total: u128) {
        self.above_low -= self.window.narrow(share, total);
        while self.window.advance() {
            self.shift_in();
        }
    }

    fn shift_in(&mut self) {
        let digit = self.unread.next().copied().unwrap_or(0);
        self.above_low = self.above_low * self.window.radix + u128::from(digit);
    }
}
