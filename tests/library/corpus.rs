//! Real files, from the directory that `NIBHUFF_CORPUS` names.

use std::fs;
use std::path::{Path, PathBuf};

use nibhuff::{Coder, Compressor, Kernel, Layout, Level, Options};

use crate::data::compressed;

fn directory() -> PathBuf {
    std::env::var_os("NIBHUFF_CORPUS").expect("NIBHUFF_CORPUS names a directory").into()
}

/// Holds what the default level makes of each file of `sizes.tsv`, whole and in pieces, against that table.
/// After a change that is meant to move them, run it with `NIBHUFF_UPDATE_SIZES=1` and read the difference.
#[test]
#[ignore = "needs the files of sizes.tsv in NIBHUFF_CORPUS"]
fn sizes_are_those_of_the_table() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/library/sizes.tsv");
    let table = fs::read_to_string(&path).unwrap();
    let mut lines = table.lines();
    let (mut fresh, mut moved, mut found) = (format!("{}\n", lines.next().unwrap()), Vec::new(), 0);
    for line in lines {
        let (name, sizes) = line.split_once('\t').unwrap();
        let Ok(data) = fs::read(directory().join(name)) else {
            fresh += &format!("{line}\n");
            continue;
        };
        let in_pieces = |size| data.chunks(size).map(|piece| nibhuff::compress(piece).len()).sum();
        let now: [usize; 3] = [usize::MAX, 48 << 10, 4 << 10].map(in_pieces);
        let before = sizes.split('\t').map(|size| size.parse::<usize>().unwrap());
        if before.zip(now).any(|(before, now)| before.abs_diff(now) > before / 500) {
            moved.push(format!("{line} -> {now:?}"));
        }
        fresh += &format!("{name}\t{}\t{}\t{}\n", now[0], now[1], now[2]);
        found += 1;
    }
    assert!(found > 0, "no file of the table is in {:?}", directory());
    if std::env::var_os("NIBHUFF_UPDATE_SIZES").is_some() {
        return fs::write(path, fresh).unwrap();
    }
    assert!(moved.is_empty(), "sizes moved by over 0.2%:\n{}", moved.join("\n"));
}

#[test]
#[ignore = "needs a directory of files in NIBHUFF_CORPUS"]
fn real_files_round_trip_and_every_kernel_writes_the_same() {
    let entries = walkdir::WalkDir::new(directory()).into_iter().map(Result::unwrap);
    let files: Vec<_> = entries.filter(|entry| entry.file_type().is_file()).collect();
    assert!(!files.is_empty());
    let default = Options::default();
    for entry in files {
        let data = fs::read(entry.path()).unwrap();
        for options in [default, default.level(Level::Fast)] {
            let file = compressed(&data, options);
            let agrees = |kernel| Compressor::new(options.kernel(kernel)).compress(&data) == file;
            assert!(Kernel::available().all(agrees), "{entry:?}");
        }
        let start = &data[..data.len().min(1 << 20)];
        for options in [
            default.level(Level::Best),
            default.layout(Layout::Serial),
            default.coder(Coder::Runs),
            default.coder(Coder::Arithmetic),
        ] {
            compressed(start, options);
        }
    }
}
