//! The code tree as a picture. A small tree grows downward, as in a textbook. A large one grows to
//! the right, with a line for each symbol, so that its text stays at reading size.
//!
//! The picture brings its own background, and so reads the same on a light page and on a dark one.

use std::io::{self, Write};

use super::book::{Book, Row};
use super::tree::{self, Kind, Node};
use crate::typeset::{self, grouped};

/// A downward tree that would be wider than this is turned to the right.
const WIDEST_DOWNWARD: f64 = 900.0;
const MARGIN: f64 = 24.0;
/// The advance of a character, in any common monospaced font of 13 pixels.
const CHARACTER: f64 = 8.0;
const NODE_HEIGHT: f64 = 22.0;

const PAPER: &str = "#ffffff";
const INK: &str = "#1f2328";
const LINE: &str = "#8c959f";
const BIT: &str = "#0550ae";
const FORK: &str = "#f6f8fa";
const LEAF: &str = "#ffe8a3";

#[derive(Clone, Copy)]
enum Growth {
    Downward,
    Rightward,
}

/// Where the nodes go: `across` and `deep` are the distances between leaves and between levels.
struct Plan {
    growth: Growth,
    across: f64,
    deep: f64,
    /// Where the root's centre would be if it stood above the first leaf.
    origin: (f64, f64),
    size: (f64, f64),
}

impl Plan {
    fn new(book: &Book) -> Self {
        let (leaves, levels) = (book.rows().count() as f64, f64::from(book.code.longest()));
        let labels = book.rows().map(|row| text_width(&book.alphabet.label(row.symbol)));
        let (label, code) = (labels.fold(0.0, f64::max), levels * CHARACTER);
        let node = node_width(book.total);

        let across = label.max(code).max(node) + 24.0;
        if leaves * across <= WIDEST_DOWNWARD {
            let (deep, origin) = (64.0, (MARGIN + across / 2.0, MARGIN + NODE_HEIGHT / 2.0));
            let size = (2.0 * MARGIN + leaves * across, origin.1 + levels * deep + 48.0 + MARGIN);
            return Self { growth: Growth::Downward, across, deep, origin, size };
        }
        let (across, deep) = (NODE_HEIGHT + 8.0, node + 12.0);
        let origin = (MARGIN + node / 2.0, MARGIN + across / 2.0);
        let width = 2.0 * MARGIN + node + levels * deep + label + code + 2.0 * CHARACTER;
        let size = (width, 2.0 * MARGIN + leaves * across);
        Self { growth: Growth::Rightward, across, deep, origin, size }
    }

    fn centre(&self, node: &Node) -> (f64, f64) {
        let (across, deep) =
            ((node.across * self.across).round(), f64::from(node.depth) * self.deep);
        match self.growth {
            Growth::Downward => (self.origin.0 + across, self.origin.1 + deep),
            Growth::Rightward => (self.origin.0 + deep, self.origin.1 + across),
        }
    }

    fn edge(&self, out: &mut dyn Write, from: &Node, to: &Node, bit: usize) -> io::Result<()> {
        let ((x0, y0), (x1, y1)) = (self.centre(from), self.centre(to));
        let side = if bit == 0 { -1.0 } else { 1.0 };
        let (path, at) = match self.growth {
            Growth::Downward => {
                // Beside the middle of the edge, on its outer side.
                let (dx, dy) = ((x1 - x0).abs(), y1 - y0);
                let step = 10.0 / dx.hypot(dy);
                let at = ((x0 + x1) / 2.0 + side * dy * step, (y0 + y1) / 2.0 - dx * step);
                (format!("L{x1} {y1}"), at)
            }
            Growth::Rightward => (format!("V{y1}H{x1}"), (x0 + 10.0, y1 + side * 8.0)),
        };
        writeln!(out, r#"<path d="M{x0} {y0}{path}" fill="none" stroke="{LINE}"/>"#)?;
        text(out, at, &format!(r#" fill="{BIT}""#), &bit.to_string())
    }

    fn node(&self, out: &mut dyn Write, book: &Book, node: &Node) -> io::Result<()> {
        let ((x, y), width) = (self.centre(node), node_width(node.weight));
        let (left, top) = (x - width / 2.0, y - NODE_HEIGHT / 2.0);
        let (fill, corner) = match node.kind {
            Kind::Leaf(_) => (LEAF, 3.0),
            Kind::Fork(_) => (FORK, NODE_HEIGHT / 2.0),
        };
        write!(out, r#"<rect x="{left}" y="{top}" width="{width}" height="{NODE_HEIGHT}""#)?;
        writeln!(out, r#" rx="{corner}" fill="{fill}" stroke="{LINE}"/>"#)?;
        text(out, (x, y), "", &grouped(node.weight))?;

        let Kind::Leaf(Row { symbol, word, .. }) = node.kind else { return Ok(()) };
        let (label, code) = (book.alphabet.label(symbol), word.to_string());
        let (label_at, code_at) = match self.growth {
            Growth::Downward => ((x, y + 24.0), (x, y + 42.0)),
            Growth::Rightward => {
                let label_start = left + width + CHARACTER;
                let code_start = label_start + text_width(&label) + CHARACTER;
                (
                    (label_start + text_width(&label) / 2.0, y),
                    (code_start + text_width(&code) / 2.0, y),
                )
            }
        };
        text(out, label_at, r#" font-weight="bold""#, &label)?;
        text(out, code_at, &format!(r#" fill="{BIT}""#), &code)
    }
}

pub fn print(out: &mut dyn Write, book: &Book) -> io::Result<()> {
    let (nodes, plan) = (tree::nodes(book), Plan::new(book));
    let caption = book.caption();
    let widest = caption.iter().map(|line| 2.0 * MARGIN + text_width(line));
    let (width, height) =
        (widest.fold(plan.size.0, f64::max), plan.size.1 + caption.len() as f64 * NODE_HEIGHT);
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}""#)?;
    write!(out, r#" viewBox="0 0 {width} {height}" fill="{INK}" text-anchor="middle""#)?;
    write!(out, r#" xml:space="preserve""#)?;
    writeln!(
        out,
        r#" font-family="Menlo, Consolas, DejaVu Sans Mono, monospace" font-size="13">"#
    )?;
    writeln!(out, "<title>The tree of a canonical Huffman code</title>")?;
    writeln!(out, r#"<rect width="{width}" height="{height}" rx="8" fill="{PAPER}"/>"#)?;
    // Edges first, so that the nodes cover their ends.
    for node in &nodes {
        if let Kind::Fork(children) = &node.kind {
            let mut edges = children.iter().enumerate();
            edges.try_for_each(|(bit, &child)| plan.edge(out, node, &nodes[child], bit))?;
        }
    }
    nodes.iter().try_for_each(|node| plan.node(out, book, node))?;
    for (line, index) in caption.iter().zip(0..) {
        let at = (MARGIN, plan.size.1 - MARGIN / 2.0 + f64::from(index) * NODE_HEIGHT);
        text(out, at, r#" text-anchor="start""#, line)?;
    }
    writeln!(out, "</svg>")
}

/// Writes `content` centred on the point.
fn text(
    out: &mut dyn Write,
    (x, y): (f64, f64),
    attributes: &str,
    content: &str,
) -> io::Result<()> {
    let content = content.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    writeln!(out, r#"<text x="{x:.0}" y="{:.1}"{attributes}>{content}</text>"#, y + 4.5)
}

fn text_width(text: &str) -> f64 {
    typeset::width(text) as f64 * CHARACTER
}

fn node_width(weight: u128) -> f64 {
    (text_width(&grouped(weight)) + 12.0).max(NODE_HEIGHT)
}
