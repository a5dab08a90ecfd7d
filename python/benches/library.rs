//! The Rust side of `binding.py`: prints the least seconds that `compress` and `decompress` take for a file.

use std::hint::black_box;
use std::time::Instant;
use std::{env, fs, io};

fn least_seconds(mut call: impl FnMut() -> Vec<u8>) -> f64 {
    let mut seconds = || {
        let start = Instant::now();
        black_box(call());
        start.elapsed().as_secs_f64()
    };
    (0..5).map(|_| seconds()).fold(f64::INFINITY, f64::min)
}

fn main() -> io::Result<()> {
    let data = fs::read(env::args_os().nth(1).ok_or(io::Error::other("usage: library FILE"))?)?;
    let file = nibhuff::compress(&data);
    let compress = least_seconds(|| nibhuff::compress(&data));
    let decompress = least_seconds(|| nibhuff::decompress(&file, usize::MAX).unwrap());
    println!("{compress} {decompress}");
    Ok(())
}
