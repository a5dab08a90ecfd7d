//! Choosing a chunk's transform from its bytes. No container is parsed.
//!
//! `places` says where to look. There, `periods` finds how long records and rows may be, and `search`
//! puts transforms to the `trial` of an estimate. Whatever that cannot settle goes on a shortlist, and is
//! encoded in full.

mod periods;
mod places;
mod search;
mod stated;
mod text;
mod trial;

use alloc::vec::Vec;

use crate::frame::transform::Planes;
use crate::frame::{Element, Level, Options, Transform};
use search::{Depth, Ranking, Search};
use stated::Stated;

/// In less data than this, more tables cost more than planes could save.
const LEAST_TO_GUESS: usize = 512;

/// How far an estimate may be out, in percent. It sees no change of tables along a plane, and in mixed
/// data such as programs, that is worth more to the plain bytes than to their planes.
const DOUBT: usize = 8;

/// The same for an estimate that rests on a few odd bytes.
const GREAT_DOUBT: usize = 100;

/// The best level encodes this many of a thorough search's favourites, if their estimates are within
/// this many percent of the least. More of them gained under 0.1% on arrays.
const BEST_FINALISTS: usize = 6;
const BEST_DOUBT: usize = 25;

/// The transforms that are worth encoding `data` with: at least one, and the likeliest first.
/// The best level's list starts with the default level's.
pub(super) fn shortlist(options: Options, data: &[u8], planes: &mut Planes) -> Vec<Transform> {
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
    let mut list = guessed.as_ref().map_or_else(|| [Transform::NONE].into(), guesses);

    if is_advised
        && !stated.is_met_by(list[0])
        && let Some(advised) = search(stated, quick, guessed.as_ref()).first()
    {
        // Advice must never hurt, so the guesses stay unless the estimates leave no doubt.
        let guessed = guessed.as_ref().and_then(Ranking::first);
        if guessed.is_some_and(|guessed| advised.is_surely_below(guessed, DOUBT)) {
            list.clear();
        }
        list.insert(0, advised.transform);
    }

    if options.level == Level::Best {
        for (is_wanted, stated) in [(is_advised, stated), (is_worth_guessing, Stated::NOTHING)] {
            if is_wanted {
                let ranking = search(stated, Depth::Thorough, guessed.as_ref());
                list.extend(ranking.within(BEST_DOUBT).take(BEST_FINALISTS));
                list.extend(ranking.within(2 * BEST_DOUBT).find(|&found| found == Transform::NONE));
            }
        }
    }
    without_repeats(list)
}

fn without_repeats(transforms: impl IntoIterator<Item = Transform>) -> Vec<Transform> {
    let mut unique = Vec::new();
    for transform in transforms {
        if !unique.contains(&transform) {
            unique.push(transform);
        }
    }
    unique
}

/// The favourite, and no transform too if that may be smaller after all.
fn guesses(ranking: &Ranking) -> Vec<Transform> {
    let Some(favourite) = ranking.first() else { return [Transform::NONE].into() };
    let doubt = if favourite.is_reliable { DOUBT } else { GREAT_DOUBT };
    let none = ranking.within(doubt).find(|&other| other == Transform::NONE);
    [favourite.transform].into_iter().chain(none).collect()
}
