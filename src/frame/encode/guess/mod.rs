//! Choosing a chunk's transform from its bytes. No container is parsed.
//!
//! `places` says where to look. There, `periods` finds how long records and rows may be, and `search`
//! puts transforms to the `trial` of an estimate. Whatever that cannot settle goes on a shortlist, and is
//! encoded in full.

mod periods;
mod places;
mod ranking;
mod search;
mod stated;
mod text;
mod trial;

use alloc::vec::Vec;

use crate::frame::transform::Planes;
use crate::frame::{Element, Level, Options, Transform};
use ranking::Ranking;
use search::{Depth, Search};
use stated::Stated;
use trial::Scored;

/// In less data than this, more tables cost more than planes could save.
const LEAST_TO_GUESS: usize = 512;

/// How far an estimate may be out, in percent. It sees no change of tables along a plane, and in mixed
/// data such as programs, that is worth more to the plain bytes than to their planes.
const DOUBT: usize = 8;

/// The same for an estimate that rests on a few odd bytes.
const GREAT_DOUBT: usize = 100;

/// In less data, an estimate can come true by luck, and a second encoding takes little time.
const LEAST_TO_TRUST: usize = 128 * 1024;

/// The best level encodes this many of a thorough search's favourites, if their estimates are within
/// this many percent of the least. Each costs a few percent of its time.
const BEST_FINALISTS: usize = 6;
const BEST_DOUBT: usize = 25;

/// A transform that is worth encoding a chunk with.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub transform: Transform,
    /// The bytes that it is expected to take, if that estimate can be set beside the list's others.
    pub estimate: Option<usize>,
}

impl Candidate {
    const NONE: Self = Self { transform: Transform::NONE, estimate: None };

    fn without_estimate(scored: Scored) -> Self {
        Self { transform: scored.transform.simplified(), estimate: None }
    }
}

/// At least one candidate, and the likeliest first. The best level's list starts with the default level's.
pub(super) fn shortlist(options: Options, data: &[u8], planes: &mut Planes) -> Vec<Candidate> {
    let stated = Stated::of(options);
    let is_plain_bytes = options.element == Element::U8 && !stated.has_shape();
    let is_worth_guessing = !is_plain_bytes
        && data.len() >= LEAST_TO_GUESS
        && !text::looks_like_text(options.kernel, data);
    let is_advised = !is_plain_bytes && stated != Stated::NOTHING;

    let mut search = |stated, depth, known: Option<&Ranking>| {
        Search::new(options.kernel, data, planes, stated, depth).run(known)
    };
    let quick = if options.level == Level::Fast { Depth::Records } else { Depth::Rows };
    let guessed = is_worth_guessing.then(|| search(Stated::NOTHING, quick, None));
    let mut list = guesses(guessed.as_ref(), data.len());

    let favourite = guessed.as_ref().and_then(Ranking::first);
    if is_advised
        && !favourite.is_some_and(|favourite| stated.is_met_by(favourite.transform))
        && let Some(advised) = search(stated, quick, guessed.as_ref()).first()
    {
        // Advice must never hurt, so the guesses stay unless the estimates leave no doubt.
        if favourite.is_some_and(|favourite| advised.is_surely_below(favourite, DOUBT)) {
            list.clear();
        }
        let advised = Candidate::without_estimate(advised);
        if list.first().is_none_or(|first| first.transform != advised.transform) {
            list.insert(0, advised);
        }
    }

    if options.level == Level::Best {
        let searches = [is_advised.then_some(stated), is_worth_guessing.then_some(Stated::NOTHING)];
        for stated in searches.into_iter().flatten() {
            let ranking = search(stated, Depth::Thorough, guessed.as_ref());
            let none =
                ranking.within(2 * BEST_DOUBT).find(|found| found.transform == Transform::NONE);
            for candidate in ranking
                .within(BEST_DOUBT)
                .take(BEST_FINALISTS)
                .chain(none)
                .map(Candidate::without_estimate)
            {
                if list.iter().all(|known| known.transform != candidate.transform) {
                    list.push(candidate);
                }
            }
        }
    }
    list
}

/// The favourite for a chunk of `size` bytes, and no transform too if that may be smaller after all.
fn guesses(ranking: Option<&Ranking>, size: usize) -> Vec<Candidate> {
    let Some((ranking, favourite)) = ranking.zip(ranking.and_then(Ranking::first)) else {
        return [Candidate::NONE].into();
    };
    let doubt = if favourite.is_reliable { DOUBT } else { GREAT_DOUBT };
    let none = ranking.within(doubt).skip(1).find(|other| other.transform == Transform::NONE);
    let candidate = |scored: Scored| Candidate {
        estimate: (scored.is_reliable && size >= LEAST_TO_TRUST).then_some(scored.bits / 8),
        ..Candidate::without_estimate(scored)
    };
    [favourite].into_iter().chain(none).map(candidate).collect()
}
