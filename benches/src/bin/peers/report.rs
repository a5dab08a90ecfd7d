//! A table with a row for each file: our size and speeds, and their ratios to each peer's.

use crate::meter::Meter;
use crate::race::Outcome;

const DIRECTIONS: [&str; 2] = ["encode", "decode"];

pub struct Report<'a> {
    meter: &'a Meter,
    /// The peer that each codec after ours belongs to. A peer may run in several forms; its best counts.
    peer_of: Vec<&'static str>,
    peers: Vec<&'static str>,
    /// The figures of the files that count toward the mean.
    counted: Vec<Vec<f64>>,
}

impl<'a> Report<'a> {
    /// Prints the heading.
    pub fn new(meter: &'a Meter, peer_of: Vec<&'static str>) -> Self {
        let mut peers = peer_of.clone();
        peers.dedup();
        print!("{:32}{:>10}{:>10}{:>10}{:>9}", "file", "bytes", "ours", peers[0], "size");
        for direction in DIRECTIONS {
            print!("{:>13}", format!("{direction} {}", meter.rate_unit()));
            peers.iter().for_each(|peer| print!("{peer:>8}"));
        }
        println!();
        Self { meter, peer_of, peers, counted: Vec::new() }
    }

    /// Prints a file's row, from our outcome followed by those of the peers.
    pub fn add(&mut self, name: &str, bytes: usize, outcomes: &[Outcome], counts: bool) {
        let (ours, theirs) = outcomes.split_first().expect("we took part");
        let forms_of = |peer| theirs.iter().zip(&self.peer_of).filter(move |(_, of)| **of == peer);
        let sizes = forms_of(self.peers[0]).map(|(outcome, _)| outcome.size);
        let peer_size = sizes.min().expect("a peer has a form");
        let mut figures = vec![ours.size as f64 / peer_size as f64];
        for (direction, speed) in ours.speeds.iter().enumerate() {
            figures.push(speed.cost_a_byte);
            figures.extend(self.peers.iter().map(|&peer| {
                let leads = forms_of(peer).map(|(form, _)| form.speeds[direction].lead_of_first);
                leads.fold(f64::INFINITY, f64::min)
            }));
        }
        self.print(&format!("{name:32}{bytes:>10}{:>10}{peer_size:>10}", ours.size), &figures);
        if counts {
            self.counted.push(figures);
        }
    }

    /// Prints the geometric means.
    pub fn finish(self) {
        let Some(first) = self.counted.first() else { return };
        let files = self.counted.len();
        let logs = |column: usize| self.counted.iter().map(move |row| row[column].ln());
        let means = (0..first.len()).map(|column| (logs(column).sum::<f64>() / files as f64).exp());
        self.print(&format!("geometric mean of {files} files"), &means.collect::<Vec<_>>());
    }

    fn print(&self, label: &str, figures: &[f64]) {
        print!("{label:62}{:>8.4}x", figures[0]);
        for direction in figures[1..].chunks(1 + self.peers.len()) {
            print!("{:>13}", self.meter.rate(direction[0]));
            direction[1..].iter().for_each(|ratio| print!("{ratio:>7.2}x"));
        }
        println!();
    }
}
