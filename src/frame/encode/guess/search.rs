//! Which transforms to try, and in what order. There are too many to try all, so each step keeps the best
//! so far and varies one thing: the width, where elements start, the filter, the row, the planes.

use alloc::vec::Vec;

use super::periods::{self, RowSearch};
use super::places::Places;
use super::stated::Stated;
use super::trial::{Scored, Trials};
use crate::Kernel;
use crate::frame::transform::{Planes, Width};
use crate::frame::{Filter, Transform};

/// Differences that are this many percent behind the plain numbers will not catch up by any refinement.
const HOPELESS: usize = 10;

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

/// The transforms of a search's last round, from the best.
pub(super) struct Ranking(Vec<Scored>);

impl Ranking {
    pub fn first(&self) -> Option<Scored> {
        self.0.first().copied()
    }

    /// Those that are at most `percent` behind the first.
    pub fn within(&self, percent: usize) -> impl Iterator<Item = Transform> {
        let limit = self.first().map_or(0, |first| first.bits + first.bits * percent / 100);
        self.0.iter().filter(move |scored| scored.bits <= limit).map(|scored| scored.transform)
    }
}

/// A transform's bits, with a surcharge for what it costs in other ways. Planes take time, and mixed data
/// often fares worse in them than its sample does. Older decoders cannot read a long transform. The smaller
/// steps keep noise from deciding: a rotated float has planes that can be stored, which is quick.
fn charged(scored: &Scored) -> usize {
    let Transform { filter, has_record_planes, .. } = scored.transform;
    let in_256ths = match scored.transform {
        Transform::NONE => 0,
        transform => {
            let width = transform.width().ilog2() as usize;
            let long = if transform.simplified().is_short() { 0 } else { 2 };
            2 + width
                + long
                + usize::from(filter != Filter::Rotate)
                + usize::from(has_record_planes)
                + usize::from(filter.uses_row())
        }
    };
    scored.bits + scored.bits * in_256ths / 256
}

fn best(candidates: impl IntoIterator<Item = Option<Scored>>) -> Option<Scored> {
    candidates.into_iter().flatten().min_by_key(charged)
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
        let none = self.score(Transform::NONE);
        let unfiltered = self.unfiltered(&record_sizes);
        let to_beat = best([none, unfiltered])
            .map_or(usize::MAX, |scored| scored.bits + scored.bits * HOPELESS / 100);
        let delta = self
            .delta(&record_sizes)
            .filter(|delta| delta.bits <= to_beat || self.depth == Depth::Thorough);
        let delta = delta.map(|delta| {
            if delta.bits <= to_beat - to_beat / 11 { self.best_start(delta) } else { delta }
        });

        let mut finalists: Vec<Scored> = [none, unfiltered, delta].into_iter().flatten().collect();
        if let Some(Scored { transform: delta, .. }) = delta {
            let is_ahead = best(finalists.iter().copied().map(Some))
                .is_some_and(|best| best.transform == delta);
            if is_ahead || self.depth == Depth::Thorough {
                finalists.extend(
                    [Filter::Second, Filter::Delta2]
                        .map(|filter| self.score(delta.with_filter(filter)))
                        .into_iter()
                        .flatten(),
                );
            }
            if self.stated.row_size.is_some()
                || self.depth == Depth::Thorough
                || (is_ahead && self.depth == Depth::Rows)
            {
                finalists.extend(self.with_rows(delta));
            }
            if self.depth == Depth::Thorough && delta.width != Width::One {
                finalists.extend(self.with_rows(Transform::NONE));
            }
        }
        let earlier = earlier.and_then(Ranking::first).map(|scored| scored.transform);
        self.last_round(finalists, earlier, &record_sizes)
    }

    fn score(&mut self, transform: Transform) -> Option<Scored> {
        self.stated.allows(transform).then(|| self.trials.score(transform)).flatten()
    }

    /// The best of plain and rotated elements.
    fn unfiltered(&mut self, record_sizes: &[usize]) -> Option<Scored> {
        let is_likely = |width| match width {
            Width::One => false,
            Width::Three => {
                self.stated.width.is_some()
                    || record_sizes.iter().any(|size| size.is_multiple_of(3))
            }
            Width::Two | Width::Four | Width::Eight => true,
        };
        let widths: Vec<Width> = Width::ALL.into_iter().filter(|&width| is_likely(width)).collect();
        let scored = widths.into_iter().filter_map(|width| {
            let plain = self.score(Transform::new(width, 0, Filter::Plain))?;
            Some((plain, [false, true].map(|order| self.likely_start(plain.transform, order))))
        });
        let (mut plain, starts) = scored.min_by_key(|(plain, _)| charged(plain))?;
        plain.transform = starts[0];
        let rotated = best(starts.map(|start| self.score(start.with_filter(Filter::Rotate))));
        best([rotated, Some(plain)])
    }

    /// The best differences from the previous record.
    fn delta(&mut self, record_sizes: &[usize]) -> Option<Scored> {
        let mut found = None;
        for width in Width::ALL {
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
                let others = others.map(|other| {
                    (other != first && width != Width::One).then(|| self.score(other)).flatten()
                });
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

    /// Tries every other lead and byte order.
    fn best_start(&mut self, scored: Scored) -> Scored {
        let (tried, mut found) = (scored.transform, Some(scored));
        for is_big_endian in self.stated.byte_orders().filter(|_| tried.width != Width::One) {
            for start in 0..tried.width() {
                let other = tried.starting_at(start).with_big_endian(is_big_endian);
                if other != tried {
                    found = best([found, self.score(other)]);
                }
            }
        }
        found.unwrap_or(scored)
    }

    /// For each filter that looks at the row above, the best row for the elements and records of `base`.
    fn with_rows(&mut self, base: Transform) -> Vec<Scored> {
        let (kernel, data, is_thorough) =
            (self.trials.kernel, self.trials.data, self.depth == Depth::Thorough);
        let sizes = match self.stated.row_size {
            Some(size) => [size].into(),
            None if is_thorough => {
                let search = RowSearch { lags: 1 << 16, first_places: 16, finalists: 16 };
                periods::row_sizes(
                    kernel,
                    data,
                    &Places::new(kernel, data, 512),
                    base.width(),
                    search,
                )
            }
            None => {
                let search = RowSearch { lags: 1 << 12, first_places: 4, finalists: 2 };
                periods::row_sizes(kernel, data, &self.trials.places, base.record_size(), search)
            }
        };
        let filters = if is_thorough {
            &[Filter::Gradient, Filter::Up, Filter::Xor][..]
        } else {
            &[Filter::Gradient, Filter::Up]
        };
        let rows: Vec<_> = sizes.into_iter().filter_map(|size| base.with_row_size(size)).collect();
        let best_row = |&filter| best(rows.iter().map(|row| self.score(row.with_filter(filter))));
        filters.iter().filter_map(best_row).collect()
    }

    /// Ranks the finalists, and their forms with planes for each byte of a record. Those need a larger
    /// sample, which also settles a close race.
    fn last_round(
        mut self,
        mut finalists: Vec<Scored>,
        earlier: Option<Transform>,
        record_sizes: &[usize],
    ) -> Ranking {
        let least = finalists.iter().map(|scored| scored.bits).min().unwrap_or(0);
        let percent = if self.depth == Depth::Thorough { 50 } else { HOPELESS };
        let is_close = |scored: &&Scored| scored.bits <= least + least * percent / 100;
        let close: Vec<Transform> =
            finalists.iter().filter(is_close).map(|scored| scored.transform).collect();

        let plain = Transform::NONE.with_width(self.stated.width.unwrap_or(Width::One));
        let mut more: Vec<Transform> = earlier.into_iter().collect();
        for &base in close.iter().chain([&plain]) {
            for &size in record_sizes {
                let is_same_record = !base.filter.uses_record() || base.record_size() == size;
                let is_new = base.filter != Filter::Plain
                    || (base == plain && !close.iter().any(|other| other.width() == size));
                let record = base
                    .with_record_size(size)
                    .filter(|record| record.record() > 1 && is_same_record && is_new);
                more.extend(record.map(Transform::with_record_planes));
            }
        }
        if !more.is_empty() {
            self.trials
                .lengthen(1, more.iter().map(|transform| transform.planes()).max().unwrap_or(1));
            let all =
                close.into_iter().chain(more).chain([Transform::NONE]).map(Transform::simplified);
            finalists = super::without_repeats(all)
                .into_iter()
                .filter_map(|transform| self.score(transform))
                .collect();
        }
        for scored in &mut finalists {
            scored.transform = scored.transform.simplified();
        }
        finalists.sort_by_key(charged);
        Ranking(finalists)
    }
}
