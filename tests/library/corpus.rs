//! Real files, from the directory that `NIBHUFF_CORPUS` names.

use nibhuff::{Coder, Compressor, Kernel, Layout, Level, Options};

use crate::data::compressed;

#[test]
#[ignore = "needs a directory of files in NIBHUFF_CORPUS"]
fn real_files_round_trip_and_every_kernel_writes_the_same() {
    let directory = std::env::var_os("NIBHUFF_CORPUS").expect("NIBHUFF_CORPUS names a directory");
    let entries = walkdir::WalkDir::new(directory).into_iter().map(Result::unwrap);
    let files: Vec<_> = entries.filter(|entry| entry.file_type().is_file()).collect();
    assert!(!files.is_empty());
    let default = Options::default();
    for entry in files {
        let data = std::fs::read(entry.path()).unwrap();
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
