//! Timing codecs against each other.
//!
//! On a shared machine speeds drift within seconds. So the contenders take turns in many short rounds,
//! and a result is the median of the rounds' ratios.

use std::hint::black_box;
use std::time::{Duration, Instant};

use super::Codec;

const ROUNDS: usize = 15;

/// A turn repeats its job until it has taken about this long.
const TURN: Duration = Duration::from_millis(3);

/// Speeds in one direction.
#[derive(Clone, Copy)]
pub struct Speed {
    /// Ours, in MB/s.
    pub ours: f64,
    /// Ours over that of the fastest peer.
    pub ratio: f64,
}

pub struct Outcome {
    pub size: usize,
    /// The least of the peers' sizes.
    pub peer_size: usize,
    pub encode: Speed,
    pub decode: Speed,
}

/// A codec with buffers that are reused in every round.
struct Contender<'a> {
    codec: &'a mut dyn Codec,
    coded: Vec<u8>,
    /// Where each message ends in `coded`.
    ends: Vec<usize>,
    decoded: Vec<u8>,
}

impl Contender<'_> {
    fn encode(&mut self, data: &[u8], message: usize) {
        self.ends.clear();
        let mut end = 0;
        for message in data.chunks(message) {
            end += self.codec.encode(black_box(message), &mut self.coded[end..]);
            self.ends.push(end);
        }
    }

    fn decode(&mut self, message: usize) {
        let mut start = 0;
        for (out, &end) in self.decoded.chunks_mut(message).zip(&self.ends) {
            self.codec.decode(black_box(&self.coded[start..end]), out);
            start = end;
        }
    }
}

/// Races the first of `codecs` against the rest on `data`, coded in separate pieces of `message` bytes.
pub fn race(codecs: &mut [Box<dyn Codec>], data: &[u8], message: usize) -> Outcome {
    let contenders = codecs.iter_mut().map(|codec| Contender {
        codec: codec.as_mut(),
        coded: vec![0; data.len() + data.len() / 16 + 1024],
        ends: Vec::new(),
        decoded: vec![0; data.len()],
    });
    let mut contenders: Vec<_> = contenders.collect();
    let encode = rounds(&mut contenders, data.len(), |contender| contender.encode(data, message));
    let decode = rounds(&mut contenders, data.len(), |contender| contender.decode(message));
    assert!(contenders.iter().all(|contender| contender.decoded == data), "a round trip failed");

    let mut sizes = contenders.iter().map(|contender| contender.ends.last().copied().unwrap_or(0));
    Outcome { size: sizes.next().unwrap(), peer_size: sizes.min().unwrap(), encode, decode }
}

fn rounds(
    contenders: &mut [Contender<'_>],
    bytes: usize,
    job: impl Fn(&mut Contender<'_>),
) -> Speed {
    let seconds = |contender: &mut Contender<'_>| {
        let (start, mut runs) = (Instant::now(), 0.0);
        while start.elapsed() < TURN {
            job(contender);
            runs += 1.0;
        }
        start.elapsed().as_secs_f64() / runs
    };
    contenders.iter_mut().for_each(&job);
    let times: Vec<Vec<f64>> =
        (0..ROUNDS).map(|_| contenders.iter_mut().map(seconds).collect()).collect();
    let ratio_to = |peer: usize| median(times.iter().map(|round| round[peer] / round[0]));
    Speed {
        ours: bytes as f64 / 1e6 / median(times.iter().map(|round| round[0])),
        ratio: (1..contenders.len()).map(ratio_to).fold(f64::INFINITY, f64::min),
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
