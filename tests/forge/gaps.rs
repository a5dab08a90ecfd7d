//! Takes gaps out of a plane, however short they are, and lists them in any way that is allowed.

use super::Choices;
use super::choices::Noise;

pub struct Gaps {
    pub filler: u8,
    /// The byte of `keep` and the byte of `gap`, for each entry.
    pub entries: Vec<[u8; 2]>,
    pub kept: Vec<u8>,
}

impl Gaps {
    /// At least one byte is taken out of `plane`, which must not be empty.
    pub fn any(plane: &[u8], choices: &mut Choices) -> Self {
        let filler = choices.pick(plane);
        let runs = plane.chunk_by(|a, b| a == b);
        let lengths = runs.clone().filter(|run| run[0] == filler).map(<[u8]>::len);
        let shortest_gap = choices.size(lengths.clone().max().unwrap());
        let mut allowance: usize = lengths.filter(|&length| length >= shortest_gap).sum();
        // A header can state such a size in its larger unit.
        if allowance >= 256 && choices.one_in(4) {
            allowance = 256 * choices.size(allowance / 256);
        }
        let mut cutter = Cutter { is_ragged: choices.one_in(2), noise: choices.noise() };

        let mut gaps = Self { filler, entries: Vec::new(), kept: Vec::new() };
        let mut listed = 0;
        for run in runs {
            let is_gap = run[0] == filler && run.len() >= shortest_gap;
            let gap = if is_gap { cutter.part_of(run.len()).min(allowance) } else { 0 };
            allowance -= gap;
            gaps.kept.extend(&run[gap..]);
            if gap > 0 {
                gaps.list(gaps.kept.len() - listed, gap, &mut cutter);
                listed = gaps.kept.len();
            }
        }
        // The kept bytes after the last gap need no entry, but may have some.
        let unlisted = gaps.kept.len() - listed;
        let some = choices.below(unlisted + 1);
        gaps.list(choices.pick(&[0, 0, some, unlisted]), 0, &mut cutter);
        gaps.add_empty_entries(plane.len(), choices);
        gaps
    }

    /// Each new entry stands for a byte or more, so the count cannot pass the plane's size.
    fn list(&mut self, mut keep: usize, mut gap: usize, cutter: &mut Cutter) {
        while keep + gap > 0 {
            let keep_byte = cutter.take_length(&mut keep);
            let gap_byte = if keep == 0 { cutter.take_length(&mut gap) } else { 0 };
            self.entries.push([keep_byte, gap_byte]);
        }
    }

    fn add_empty_entries(&mut self, max_count: usize, choices: &mut Choices) {
        let room = max_count - self.entries.len();
        for _ in 0..choices.pick(&[0, 0, 1, 5]).min(room) {
            self.entries.insert(choices.below(self.entries.len() + 1), [0, 0]);
        }
        if choices.one_in(16) {
            let at = choices.below(self.entries.len() + 1);
            self.entries.splice(at..at, vec![[0, 0]; max_count - self.entries.len()]);
        }
    }
}

/// Takes as much of a length as it can or, if it is ragged, now and then less.
struct Cutter {
    is_ragged: bool,
    noise: Noise,
}

impl Cutter {
    /// It is 0 only if `length` is.
    fn part_of(&mut self, length: usize) -> usize {
        let cuts = self.is_ragged && length > 0 && self.noise.below(3) == 0;
        if cuts { 1 + self.noise.below(length) } else { length }
    }

    /// A byte of a list. What it stands for is taken from `rest`.
    fn take_length(&mut self, rest: &mut usize) -> u8 {
        let most = self.part_of(*rest);
        let (byte, length) = match (most / 240).min(16) {
            0 => (most, most),
            times => (239 + times, 240 * times),
        };
        *rest -= length;
        byte as u8
    }
}
