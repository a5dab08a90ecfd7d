//! The filters, from elements to words and back.
//!
//! Those that subtract do so once or twice, each time from the value some *lag* before. `second` is two
//! subtractions of the record before; `gradient` is one of that and one of the row above. So they are
//! undone by running sums along the row, and then by adding the row above.

use alloc::{vec, vec::Vec};

use super::word::Element;
use super::{Filter, Transform};
use crate::Kernel;
use crate::kernel::{Tile, Word};

impl Transform {
    /// The lags of the subtractions along the row.
    fn record_lags(self) -> impl Iterator<Item = usize> {
        let (lag, times) = match self.filter {
            Filter::Plain | Filter::Rotate | Filter::Up | Filter::Xor => (0, 0),
            Filter::Delta | Filter::Gradient => (self.record(), 1),
            Filter::Delta2 => (2 * self.record(), 1),
            Filter::Second => (self.record(), 2),
        };
        core::iter::repeat_n(lag, times)
    }
}

/// Filters equal stretches of `elements`, one from each of `starts`, and fills `out` with them, little-endian.
pub(super) fn apply<E: Element>(
    kernel: Kernel,
    transform: Transform,
    elements: &[E],
    starts: &[usize],
    out: &mut [E::Word],
) {
    let mut lags = transform.record_lags().chain(transform.row());
    let (first_lag, second_lag) = (lags.next(), lags.next());
    kernel.vectorised(
        #[inline(always)]
        move || {
            for (out, &start) in out.chunks_exact_mut(out.len() / starts.len()).zip(starts) {
                let own = Stretch { elements, start, is_big_endian: transform.is_big_endian };
                match (transform.filter, first_lag, second_lag) {
                    (Filter::Rotate, ..) => {
                        own.fold_into(out, 0, |_, x| E::rotate_up(x).little_endian());
                    }
                    (_, None, _) => own.fold_into(out, 0, |_, x| x.little_endian()),
                    (Filter::Xor, Some(row), _) => {
                        own.fold_into(out, 0, |_, x| x.little_endian());
                        own.fold_into(out, row, |y, x| y ^ x.little_endian());
                    }
                    (_, Some(a), b) => {
                        // Twice over, it is (x[i] - x[i-a]) - (x[i-b] - x[i-b-a]).
                        own.fold_into(out, 0, |_, x| x);
                        own.fold_into(out, a, Word::minus);
                        if let Some(b) = b {
                            own.fold_into(out, b, Word::minus);
                            own.fold_into(out, a + b, Word::plus);
                        }
                        for y in out {
                            *y = E::zigzag(*y).little_endian();
                        }
                    }
                }
            }
        },
    );
}

struct Stretch<'a, E> {
    elements: &'a [E],
    start: usize,
    is_big_endian: bool,
}

impl<E: Element> Stretch<'_, E> {
    /// `out[i] = fold(out[i], elements[start + i - lag])`, wherever there is such an element.
    #[inline(always)]
    fn fold_into(
        &self,
        out: &mut [E::Word],
        lag: usize,
        fold: impl Fn(E::Word, E::Word) -> E::Word,
    ) {
        let without_earlier = lag.saturating_sub(self.start).min(out.len());
        let earlier = &self.elements[self.start.saturating_sub(lag)..];
        for (y, x) in out[without_earlier..].iter_mut().zip(earlier) {
            *y = fold(*y, x.to_word(self.is_big_endian));
        }
    }
}

/// Undoes a chunk's filter, tile after tile.
pub(super) struct Undo<E: Element> {
    kernel: Kernel,
    transform: Transform,
    /// For each running sum, its latest values: as many as its lag.
    carries: Vec<Vec<E::Word>>,
}

impl<E: Element> Undo<E> {
    pub fn new(kernel: Kernel, transform: Transform) -> Self {
        let carries = transform.record_lags().map(|lag| vec![E::Word::default(); lag]).collect();
        Self { kernel, transform, carries }
    }

    /// Fills `elements[start..]` from the little-endian words in `tile`. The elements before are done.
    /// Only a chunk's last tile may be shorter than two records.
    pub fn tile(&mut self, tile: &mut Tile<'_, E::Word>, elements: &mut [E], start: usize) {
        let len = elements.len() - start;
        if !matches!(self.transform.filter, Filter::Plain | Filter::Rotate | Filter::Xor) {
            let words = tile.words(len);
            self.kernel.vectorised(
                #[inline(always)]
                move || {
                    for word in words {
                        *word = E::unzigzag(word.little_endian());
                    }
                },
            );
        }
        for carry in &mut self.carries {
            let lag = carry.len();
            for (word, &earlier) in tile.words(len).iter_mut().zip(&*carry) {
                *word = word.plus(earlier);
            }
            tile.running_sums(self.kernel, len, lag);
            if let Some(latest) = len.checked_sub(lag) {
                carry.copy_from_slice(&tile.words(len)[latest..]);
            }
        }
        self.store(tile.words(len), elements, start);
    }

    fn store(&self, words: &[E::Word], elements: &mut [E], start: usize) {
        let Transform { filter, is_big_endian, row, .. } = self.transform;
        let row = row as usize;
        self.kernel.vectorised(
            #[inline(always)]
            move || {
                let own = Output { elements, start, is_big_endian };
                match filter {
                    Filter::Plain => own.fill(words, Word::little_endian),
                    Filter::Rotate => own.fill(words, |y| E::rotate_down(y.little_endian())),
                    Filter::Delta | Filter::Delta2 | Filter::Second => own.fill(words, |sum| sum),
                    Filter::Up | Filter::Gradient => own.fill_by_rows(words, row, Word::plus),
                    Filter::Xor => {
                        own.fill_by_rows(words, row, |y, above| y.little_endian() ^ above)
                    }
                }
            },
        );
    }
}

struct Output<'a, E> {
    elements: &'a mut [E],
    start: usize,
    is_big_endian: bool,
}

impl<E: Element> Output<'_, E> {
    #[inline(always)]
    fn fill(self, words: &[E::Word], finish: impl Fn(E::Word) -> E::Word) {
        for (x, &word) in self.elements[self.start..].iter_mut().zip(words) {
            *x = E::from_word(finish(word), self.is_big_endian);
        }
    }

    /// `elements[start + i] = combine(words[i], the element a row before)`, which is 0 in the first row.
    #[inline(always)]
    fn fill_by_rows(
        self,
        words: &[E::Word],
        row: usize,
        combine: impl Fn(E::Word, E::Word) -> E::Word,
    ) {
        let (first_row, words) = words.split_at(row.saturating_sub(self.start).min(words.len()));
        for (x, &word) in self.elements[self.start..].iter_mut().zip(first_row) {
            *x = E::from_word(combine(word, E::Word::default()), self.is_big_endian);
        }
        for (nth, words) in words.chunks(row).enumerate() {
            let (done, rest) = self.elements.split_at_mut(self.start + first_row.len() + nth * row);
            for ((x, &word), above) in rest.iter_mut().zip(words).zip(&done[done.len() - row..]) {
                let word = combine(word, above.to_word(self.is_big_endian));
                *x = E::from_word(word, self.is_big_endian);
            }
        }
    }
}
