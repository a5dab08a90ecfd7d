//! Which transforms to try, and in what order. There are too many to try all, so each step keeps the best
//! so far and varies one thing: the width, where elements start, the filter, the row, the planes.

use alloc::vec::Vec;

use super::periods::{self, RowSearch};
use super::places::Places;
use super::ranking::{Ranking, best, charged};
use super::stated::Stated;
use super::trial::{Scored, Trials};
use crate::Kernel;
use crate::frame::transform::{Planes, Width};
use crate::frame::{Filter, Transform};

/// A transform that is this many percent behind will not catch up by any refinement.
const HOPELESS: usize = 10;

/// How many transforms reach the last round, besides the unfiltered one, and how many percent they may be
/// behind: by default, and in a thorough search.
const FINALISTS: (usize, usize) = (2, HOPELESS);
const THOROUGH_FINALISTS: (usize, usize) = (usize::MAX, 50);

/// How much a search takes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    /// No rows, unless they are stated.
    Records,
    /// Short rows too, where differences pay.
    Rows,
    /// Rows of any length in any data, and a larger sample.
    Thorough,
}

pub(super) struct Search<'a> {
    trials: Trials<'a>,
    stated: Stated,
    depth: Depth,
}

impl<'a> Search<'a> {
    pub fn new(
        kernel: Kernel,
        data: &'a [u8],
        planes: &'a mut Planes,
        stated: Stated,
        depth: Depth,
    ) -> Self {
        // 4 KiB tell most transforms apart. A small chunk gets half of that, or the search would take longest.
        let count = if depth == Depth::Thorough { 128 } else { (data.len() / 2048).clamp(16, 32) };
        Self {
            trials: Trials::new(kernel, data, Places::new(kernel, data, count), planes),
            stated,
            depth,
        }
    }

    /// What an earlier search found takes part in the last round, as far as it is allowed.
    pub fn run(mut self, earlier: Option<&Ranking>) -> Ranking {
        let record_sizes = match self.stated.record_size {
            Some(size) => [size].into(),
            None => {
                periods::record_sizes(self.trials.kernel, self.trials.data, &self.trials.places)
            }
        };
        let is_thorough = self.depth == Depth::Thorough;
        let none = self.score(Transform::NONE);
        let unfiltered = self.unfiltered(&record_sizes);
        let mut found: Vec<Scored> = none.into_iter().chain(unfiltered).collect();

        let rival = best([none, unfiltered]);
        let is_ahead =
            |delta: Scored| is_thorough || rival.is_none_or(|rival| delta.bits < rival.bits);
        let bytewise = self.bytewise_delta(&record_sizes);
        let numeric = self
            .numeric_delta(&record_sizes)
            .map(|delta| if is_ahead(delta) { self.refined(delta) } else { delta });
        found.extend(bytewise.into_iter().chain(numeric));
        if let Some(delta) = best([numeric, bytewise]) {
            if is_ahead(delta) {
                found.extend(self.score(delta.transform.with_filter(Filter::Second)));
            }
            if self.stated.row_size.is_some() || (is_ahead(delta) && self.depth != Depth::Records) {
                found.extend(self.with_rows(delta.transform, &[Filter::Gradient, Filter::Up]));
            }
        }
        // XOR serves a scanned page or a mask, whose bytes are no numbers.
        if is_thorough
            || (self.depth == Depth::Rows
                && none.is_some_and(|none| none.is_bit_image || !none.is_reliable))
        {
            found.extend(self.with_rows(Transform::NONE, &[Filter::Xor]));
        }
        if is_thorough && let Some(unfiltered) = unfiltered {
            found.extend(self.with_rows(unfiltered.transform, &[Filter::Xor]));
        }
        self.last_round(Ranking::new(found), earlier.and_then(Ranking::first), &record_sizes)
    }

    fn score(&mut self, transform: Transform) -> Option<Scored> {
        self.stated.allows(transform).then(|| self.trials.score(transform)).flatten()
    }

    /// The best of plain and rotated elements.
    fn unfiltered(&mut self, record_sizes: &[usize]) -> Option<Scored> {
        let (is_stated, has_period) = (self.stated.width.is_some(), record_sizes != [1]);
        let is_likely = |&width: &Width| {
            let fits = |size: &usize| size.is_multiple_of(width as usize);
            is_stated || record_sizes.iter().any(fits) || (!has_period && width != Width::Three)
        };
        let widths = Width::ALL[1..].iter().copied().filter(is_likely);
        let scored = widths.filter_map(|width| {
            let plain = self.score(Transform::new(width, 0, Filter::Plain))?;
            Some((plain, [false, true].map(|order| self.likely_start(plain.transform, order))))
        });
        let (mut plain, starts) = scored.min_by_key(|(plain, _)| charged(plain))?;
        plain.transform = starts[0];
        let rotated = best(starts.map(|start| self.score(start.with_filter(Filter::Rotate))));
        best([rotated, Some(plain)])
    }

    /// The best differences of single bytes from the previous record.
    fn bytewise_delta(&mut self, record_sizes: &[usize]) -> Option<Scored> {
        let records = record_sizes.iter().filter_map(|&size| {
            Transform::new(Width::One, 0, Filter::Delta).with_record_size(size)
        });
        // The colours of a pixel do well in one plane. The bytes of what could be a number do not.
        let could_be_number = |record: Transform| [2, 4, 8].contains(&record.record());
        best(records.map(|record| {
            self.score(if could_be_number(record) { record.with_record_planes() } else { record })
        }))
    }

    /// The best differences of wider elements from the previous record.
    fn numeric_delta(&mut self, record_sizes: &[usize]) -> Option<Scored> {
        let mut found = None;
        for &width in &Width::ALL[1..] {
            let element = Transform::new(width, 0, Filter::Delta);
            let is_big_endian = self.stated.is_big_endian.unwrap_or(false);
            let mut records: Vec<_> =
                record_sizes.iter().filter_map(|&size| element.with_record_size(size)).collect();
            // The top bytes of small numbers are alike too, which can hide that they are wider than a byte.
            if records.is_empty() && (self.stated.width.is_some() || width == Width::Two) {
                records.push(element);
            }
            for record in records {
                let first = record.with_big_endian(is_big_endian);
                let Some(scored) = self.score(first) else { continue };
                let others = [false, true].map(|order| self.likely_start(first, order));
                let others =
                    others.map(|other| (other != first).then(|| self.score(other)).flatten());
                found = best([found, Some(scored)].into_iter().chain(others));
            }
        }
        found
    }

    /// `tried`, which had the latest trial, with this byte order and the lead that its planes suggest. The top
    /// byte of a number is orderly and its bottom byte noisy, so where one number ends and the next starts,
    /// the cost rises most steeply if they are little-endian, and falls most steeply otherwise.
    fn likely_start(&self, tried: Transform, is_big_endian: bool) -> Transform {
        let width = tried.width();
        let cost = |offset: usize| {
            let plane =
                if tried.is_big_endian { width - 1 - offset % width } else { offset % width };
            self.trials.plane_bits[plane] as isize
        };
        let rise = |offset: usize| cost(offset) - cost(offset + width - 1);
        let start = (0..width)
            .min_by_key(|&offset| if is_big_endian { rise(offset) } else { -rise(offset) });
        tried.starting_at(tried.lead() + start.unwrap_or(0)).with_big_endian(is_big_endian)
    }

    /// Tries every other lead and byte order, and two channels, which can look like one.
    fn refined(&mut self, delta: Scored) -> Scored {
        let (tried, mut found) = (delta.transform, delta);
        for is_big_endian in self.stated.byte_orders() {
            for start in 0..tried.width() {
                let other = tried.starting_at(start).with_big_endian(is_big_endian);
                if other != tried {
                    found = best([Some(found), self.score(other)]).unwrap_or(found);
                }
            }
        }
        let two_channels =
            found.transform.with_record_size(2 * tried.width()).filter(|_| tried.record() == 1);
        best([Some(found), two_channels.and_then(|other| self.score(other))]).unwrap_or(found)
    }

    /// For each of `filters`, the best row for the elements and records of `base`.
    fn with_rows(&mut self, base: Transform, filters: &[Filter]) -> Vec<Scored> {
        let (kernel, data, is_thorough) =
            (self.trials.kernel, self.trials.data, self.depth == Depth::Thorough);
        let sizes = match self.stated.row_size {
            Some(size) => [size].into(),
            None if is_thorough => {
                let places = Places::new(kernel, data, 512);
                periods::row_sizes(kernel, data, &places, base.width(), RowSearch::THOROUGH)
            }
            None => periods::row_sizes(
                kernel,
                data,
                &self.trials.places,
                base.record_size(),
                RowSearch::QUICK,
            ),
        };
        let rows: Vec<_> = sizes.into_iter().filter_map(|size| base.with_row_size(size)).collect();
        let best_row = |&filter| best(rows.iter().map(|row| self.score(row.with_filter(filter))));
        filters.iter().filter_map(best_row).collect()
    }

    /// Lets the best of `found` also try a plane for each byte of a record. Many planes need a larger
    /// sample, on which they are all ranked anew.
    fn last_round(
        mut self,
        found: Ranking,
        earlier: Option<Scored>,
        record_sizes: &[usize],
    ) -> Ranking {
        let (count, percent) =
            if self.depth == Depth::Thorough { THOROUGH_FINALISTS } else { FINALISTS };
        let is_unfiltered =
            |transform: &Transform| matches!(transform.filter, Filter::Plain | Filter::Rotate);
        let close = found.within(percent).map(|scored| scored.transform).enumerate();
        let finalists: Vec<Transform> = close
            .filter(|(nth, transform)| *nth < count || is_unfiltered(transform))
            .map(|(_, transform)| transform)
            .collect();

        let mut newcomers: Vec<Transform> =
            earlier.map(|scored| scored.transform).into_iter().collect();
        for &size in record_sizes {
            // Plain planes are the same whatever the width, so one form of them is enough.
            let has_these_planes = finalists.iter().any(|finalist| finalist.planes() == size);
            let plain = Transform::NONE.with_width(self.stated.width.unwrap_or(Width::One));
            let filtered = finalists.iter().copied().filter(|finalist| match finalist.filter {
                Filter::Plain => false,
                filter => !filter.uses_record() || finalist.record_size() == size,
            });
            let bases = filtered.chain((!has_these_planes).then_some(plain));
            let records = bases
                .filter_map(|base| base.with_record_size(size))
                .filter(|base| base.record() > 1 && !base.has_record_planes);
            newcomers.extend(records.map(Transform::with_record_planes));
        }
        let Some(most_planes) = newcomers.iter().map(|transform| transform.planes()).max() else {
            return found;
        };

        let is_longer = self.trials.lengthen(most_planes);
        let mut ranked: Vec<Scored> = if is_longer { Vec::new() } else { found.into_entries() };
        for transform in finalists.into_iter().chain(newcomers).chain([Transform::NONE]) {
            if ranked.iter().all(|known| known.transform != transform) {
                ranked.extend(self.score(transform));
            }
        }
        Ranking::new(ranked)
    }
}
