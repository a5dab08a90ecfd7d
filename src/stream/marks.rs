//! Marks: remembered places from which a seek can start, so that it need not walk all headers before its
//! target. As a file turns out longer, the marks move further apart, so their number stays bounded.

use std::{vec, vec::Vec};

use crate::frame::Scanner;

const MAX_MARKS: usize = 4096;

/// A place between two chunks. The default is the file's start.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub place: Scanner,
    /// The bytes of data before it, in all frames.
    pub position: u64,
    /// The chunks before it.
    pub chunks: u64,
}

/// The file's start, and every `spacing`th place after it, as far as the file is known.
pub(super) struct Marks {
    marks: Vec<Mark>,
    spacing: u64,
}

impl Marks {
    pub fn new() -> Self {
        Self { marks: vec![Mark::default()], spacing: 1 }
    }

    /// Keeps `mark` if it is the next one due.
    pub fn offer(&mut self, mark: Mark) {
        if mark.chunks == self.marks.len() as u64 * self.spacing {
            self.marks.push(mark);
        }
        if self.marks.len() == MAX_MARKS {
            self.spacing *= 2;
            self.marks.retain(|mark| mark.chunks % self.spacing == 0);
        }
    }

    /// The last mark that is not beyond `position`.
    pub fn before(&self, position: u64) -> Mark {
        self.marks[self.marks.partition_point(|mark| mark.position <= position) - 1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_stay_few_and_evenly_spread() {
        let mut marks = Marks::new();
        for chunks in 1..=1_000_000 {
            marks.offer(Mark { chunks, position: 10 * chunks, ..Mark::default() });
        }
        assert!(marks.marks.capacity() <= MAX_MARKS);
        for position in (0..10_000_000).step_by(9973) {
            assert!(position - marks.before(position).position < 10 * 256);
        }
    }
}
