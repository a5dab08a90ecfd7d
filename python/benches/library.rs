//! The Rust side of `binding.py`, which times the same calls in the same way.

use std::hint::black_box;
use std::time::Instant;
use std::{env, fs, io, thread};

/// The seconds for each call, when each of `threads` threads makes `calls` of them.
fn seconds(call: &(dyn Fn() -> Vec<u8> + Sync), threads: usize, calls: usize) -> f64 {
    let start = Instant::now();
    thread::scope(|scope| {
        for _ in 0..threads {
            scope.spawn(|| (0..calls).for_each(|_| drop(black_box(call()))));
        }
    });
    start.elapsed().as_secs_f64() / (threads * calls) as f64
}

fn main() -> io::Result<()> {
    let data = fs::read(env::args_os().nth(1).ok_or(io::Error::other("usage: library FILE"))?)?;
    let (file, calls) = (nibhuff::compress(&data), (1_usize << 27).div_ceil(data.len()));
    let compress = || nibhuff::compress(&data);
    let decompress = || nibhuff::decompress(&file, usize::MAX).unwrap();
    for call in [&compress as &(dyn Fn() -> _ + Sync), &decompress] {
        // A process that is new has yet to get its memory from the system.
        seconds(call, 2, 2);
        println!("{} {}", seconds(call, 1, calls), seconds(call, 2, calls));
    }
    Ok(())
}
