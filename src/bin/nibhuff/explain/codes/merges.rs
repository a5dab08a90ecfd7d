//! `--steps`: Huffman's algorithm merge by merge, with what is left after each.

use std::io::{self, Write};

use nibhuff::code::{Merge, Part};

use super::book::Book;
use crate::typeset::Column::{Left, Right};
use crate::typeset::{grid, grouped};

/// With more merges than this, what is left does not fit on a line.
const WITH_QUEUE: usize = 12;

pub fn print(out: &mut dyn Write, book: &Book, merges: &[Merge]) -> io::Result<()> {
    if merges.is_empty() {
        return writeln!(out, "  A lone symbol needs no merge.\n");
    }
    let node = |part: &Part| match *part {
        Part::Symbol(symbol) => {
            format!("{}:{}", book.alphabet.label(symbol), grouped(book.count(symbol)))
        }
        Part::Merged(index) => format!("#{}:{}", index + 1, grouped(merges[index].weight)),
    };
    let has_queue = merges.len() <= WITH_QUEUE;
    // Nodes are taken lightest first, so the later merges list the queue in order.
    let queue = |done: usize| {
        if !has_queue {
            return String::new();
        }
        let waiting = merges[done..].iter().flat_map(|merge| &merge.parts);
        let made = waiting.filter(|part| !matches!(part, Part::Merged(index) if *index >= done));
        made.map(node).collect::<Vec<_>>().join(" ")
    };
    let left = Left(if has_queue { "left to merge" } else { "" });
    grid(out, [Right("merge"), Left("takes"), Left("and"), Right("weight"), left], || {
        let start = has_queue.then(|| ["", "", "", "", &queue(0)].map(String::from));
        let rows = merges.iter().zip(1..).map(|(Merge { parts, weight, .. }, done)| {
            [format!("#{done}"), node(&parts[0]), node(&parts[1]), grouped(weight), queue(done)]
        });
        start.into_iter().chain(rows)
    })?;
    if !give_the_lengths(book, merges) {
        let cause = match book.jpeg {
            Some(_) => "JPEG's unused codeword, or the limit on lengths,",
            None => "The limit on lengths, or --tune,",
        };
        writeln!(out, "\n  {cause} has changed the depths of this tree.")?;
    }
    writeln!(out)
}

fn give_the_lengths(book: &Book, merges: &[Merge]) -> bool {
    let mut depths = vec![0; merges.len()];
    for (index, merge) in merges.iter().enumerate().rev() {
        let depth = depths[index] + 1;
        for part in merge.parts {
            match part {
                Part::Merged(child) => depths[child] = depth,
                Part::Symbol(symbol) if book.code.lengths()[symbol as usize] == depth => {}
                Part::Symbol(_) => return false,
            }
        }
    }
    true
}
