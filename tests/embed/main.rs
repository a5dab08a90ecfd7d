//! Bundles: the format, its readers, the command `embed`, and the code that it generates.

#![cfg(feature = "cli")]

mod command;
mod format;
#[cfg(unix)]
mod generated;
mod messages;
mod phrases;
mod readers;

use std::fs;
use std::path::{Path, PathBuf};

const NIBHUFF: &str = env!("CARGO_BIN_EXE_nibhuff");

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn hex(text: &str) -> Vec<u8> {
    let digits: String = text.split_whitespace().collect();
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).expect(text);
    (0..digits.len()).step_by(2).map(byte).collect()
}

/// The frozen bundles in `directory`, sorted.
fn samples(directory: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(in_repository("tests/golden/bundles").join(directory)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths.filter(|path| path.extension().unwrap() == "bin").collect();
    paths.sort();
    paths
}

fn items_of(valid_sample: &Path) -> Vec<Vec<u8>> {
    fs::read_to_string(valid_sample.with_extension("items")).unwrap().lines().map(hex).collect()
}
