//! Timing codecs against each other.
//!
//! On a shared machine speeds drift within seconds. So the contenders take turns in many short rounds,
//! and a result is the median of the rounds' ratios.

use std::hint::black_box;

use super::Codec;
use crate::meter::Meter;

/// What each contender codes: `copies` of `data`, each cut into separate pieces of `message` bytes.
#[derive(Clone, Copy)]
pub struct Course<'a> {
    pub data: &'a [u8],
    pub copies: usize,
    pub message: usize,
    pub rounds: usize,
}

impl<'a> Course<'a> {
    /// All of `data`, once and in one piece.
    pub fn whole(data: &'a [u8]) -> Self {
        Self { data, copies: 1, message: data.len(), rounds: 15 }
    }
}

/// How one codec did.
pub struct Outcome {
    /// For one copy of the data.
    pub size: usize,
    /// Encoding, then decoding.
    pub speeds: [Speed; 2],
}

#[derive(Clone, Copy)]
pub struct Speed {
    /// In the unit of the [`Meter`].
    pub cost_a_byte: f64,
    /// How many times as fast the first codec is.
    pub lead_of_first: f64,
}

/// A codec with buffers of its own, which are reused in every round.
struct Contender<'a> {
    codec: &'a mut dyn Codec,
    course: Course<'a>,
    data: Vec<u8>,
    coded: Vec<u8>,
    /// Where each message ends in `coded`.
    ends: Vec<usize>,
    decoded: Vec<u8>,
}

impl Contender<'_> {
    fn encode(&mut self) {
        let Course { data, message, .. } = self.course;
        self.ends.clear();
        let mut end = 0;
        for message in self.data.chunks(data.len()).flat_map(|copy| copy.chunks(message)) {
            end += self.codec.encode(black_box(message), &mut self.coded[end..]);
            self.ends.push(end);
        }
    }

    fn decode(&mut self) {
        let Course { data, message, .. } = self.course;
        let outs = self.decoded.chunks_mut(data.len()).flat_map(|copy| copy.chunks_mut(message));
        let mut start = 0;
        for (out, &end) in outs.zip(&self.ends) {
            self.codec.decode(black_box(&self.coded[start..end]), out);
            start = end;
        }
    }
}

/// The outcome for each of `codecs`.
pub fn race(meter: &Meter, codecs: &mut [Box<dyn Codec>], course: Course<'_>) -> Vec<Outcome> {
    let Course { data, copies, rounds, .. } = course;
    let contenders = codecs.iter_mut().map(|codec| Contender {
        codec: codec.as_mut(),
        course,
        data: data.repeat(copies),
        coded: vec![0; copies * (data.len() + data.len() / 8 + 1024)],
        ends: Vec::new(),
        decoded: vec![0; copies * data.len()],
    });
    let mut contenders: Vec<_> = contenders.collect();
    let times = [Contender::encode, Contender::decode].map(|job| {
        contenders.iter_mut().for_each(job);
        let round = |_| contenders.iter_mut().map(|each| meter.measure(|| job(each))).collect();
        (0..meter.rounds(rounds)).map(round).collect::<Vec<Vec<f64>>>()
    });

    let outcome = |(nth, contender): (usize, &Contender<'_>)| {
        assert!(contender.decoded == contender.data, "a round trip failed");
        let speeds = times.each_ref().map(|rounds| Speed {
            cost_a_byte: median(rounds.iter().map(|round| round[nth]))
                / contender.data.len() as f64,
            lead_of_first: median(rounds.iter().map(|round| round[nth] / round[0])),
        });
        Outcome { size: contender.ends.last().map_or(0, |end| end / copies), speeds }
    };
    contenders.iter().enumerate().map(outcome).collect()
}

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
