//! The tree of a canonical code, built from its codewords, and that tree in Graphviz's language.
//!
//! It is not the tree of the merges: the depths are the same, but the leaves are in canonical order.

use std::io::{self, Write};

use nibhuff::code::MAX_LENGTH;

use super::book::{Book, Row};

pub struct Node {
    pub weight: u128,
    pub depth: u8,
    /// Its place across the tree. The leaves are at 0, 1, 2 and so on, and a fork is amid its children.
    pub across: f64,
    pub kind: Kind,
}

pub enum Kind {
    Leaf(Row),
    /// The nodes that a 0 and a 1 lead to. An incomplete code has forks with only the first.
    Fork(Vec<usize>),
}

/// The nodes, each after its children.
pub fn nodes(book: &Book) -> Vec<Node> {
    let mut leaves: Vec<_> = book.rows().collect();
    leaves.sort_unstable_by_key(|row| row.word.bits() << (MAX_LENGTH - row.word.length()));
    let mut nodes = Vec::new();
    grow(&mut nodes, &mut leaves.into_iter().enumerate().peekable(), 0);
    nodes
}

/// Adds the subtree that starts with the next leaf, and returns its root.
fn grow(
    nodes: &mut Vec<Node>,
    leaves: &mut std::iter::Peekable<impl Iterator<Item = (usize, Row)>>,
    depth: u8,
) -> Option<usize> {
    leaves.peek()?;
    let node = match leaves.next_if(|(_, row)| row.word.length() == depth) {
        Some((place, row)) => {
            Node { weight: row.count.into(), depth, across: place as f64, kind: Kind::Leaf(row) }
        }
        None => {
            let children: Vec<_> = (0..2).filter_map(|_| grow(nodes, leaves, depth + 1)).collect();
            let weight = children.iter().map(|&child| nodes[child].weight).sum();
            let across: f64 = children.iter().map(|&child| nodes[child].across).sum();
            Node {
                weight,
                depth,
                across: across / children.len() as f64,
                kind: Kind::Fork(children),
            }
        }
    };
    nodes.push(node);
    Some(nodes.len() - 1)
}

pub fn dot(out: &mut dyn Write, book: &Book) -> io::Result<()> {
    writeln!(out, "digraph code {{\n  ordering=out;\n  edge [arrowhead=none];")?;
    if book.jpeg.is_some() {
        writeln!(out, "  fontname=monospace;\n  label=\"{}\\l\";", book.caption().join("\\l"))?;
    }
    for (index, Node { weight, kind, .. }) in nodes(book).iter().enumerate() {
        match kind {
            Kind::Leaf(Row { symbol, word, .. }) => {
                // Graphviz reads entities in labels, as well as backslashes.
                let label = book.alphabet.label(*symbol);
                let label = label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
                writeln!(out, "  n{index} [shape=box, label=\"{label}\\n{weight}\\n{word}\"];")?;
            }
            Kind::Fork(children) => {
                writeln!(out, "  n{index} [label=\"{weight}\"];")?;
                for (bit, child) in children.iter().enumerate() {
                    writeln!(out, "  n{index} -> n{child} [label=\"{bit}\"];")?;
                }
            }
        }
    }
    writeln!(out, "}}")
}
