//! What a job costs: time, or under an emulator, instructions.

use std::path::PathBuf;
use std::time::{Duration, Instant};

/// A job is repeated until it has taken about this long.
const TURN: Duration = Duration::from_millis(2);

pub enum Meter {
    Nanoseconds,
    /// The file to which `count_instructions.c` writes its count, whenever the thread yields.
    Instructions(PathBuf),
}

impl Meter {
    /// The cost of one run of `job`.
    pub fn measure(&self, mut job: impl FnMut()) -> f64 {
        match self {
            Self::Nanoseconds => {
                let (start, mut runs) = (Instant::now(), 0.0);
                while start.elapsed() < TURN {
                    job();
                    runs += 1.0;
                }
                start.elapsed().as_nanos() as f64 / runs
            }
            Self::Instructions(path) => {
                let so_far = || {
                    std::thread::yield_now();
                    let bytes = std::fs::read(path).expect("the plugin has made the file");
                    u64::from_le_bytes(bytes.try_into().expect("the plugin writes 8 bytes"))
                };
                let (first, second) = (so_far(), so_far());
                job();
                // The first two readings tell what a reading itself takes.
                (so_far() - second) as f64 - (second - first) as f64
            }
        }
    }

    /// How many rounds to run, if times need so many. Counts do not vary.
    pub fn rounds(&self, for_times: usize) -> usize {
        match self {
            Self::Nanoseconds => for_times,
            Self::Instructions(_) => 1,
        }
    }

    pub fn unit(&self) -> &'static str {
        match self {
            Self::Nanoseconds => "ns",
            Self::Instructions(_) => "instructions",
        }
    }

    /// The heading of the figures that [`Meter::rate`] gives.
    pub fn rate_unit(&self) -> &'static str {
        match self {
            Self::Nanoseconds => "MB/s",
            Self::Instructions(_) => "in./B",
        }
    }

    /// Megabytes a second, or instructions a byte.
    pub fn rate(&self, cost_a_byte: f64) -> String {
        match self {
            Self::Nanoseconds => format!("{:.0}", 1000.0 / cost_a_byte),
            Self::Instructions(_) => format!("{cost_a_byte:.2}"),
        }
    }
}
