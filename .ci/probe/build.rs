//! Lists the frozen samples, for targets that have no files.

use std::path::Path;
use std::{env, fs};

fn main() {
    let directory = Path::new("../../tests/golden/valid").canonicalize().unwrap();
    let mut paths: Vec<_> =
        directory.read_dir().unwrap().map(|file| file.unwrap().path()).collect();
    paths.sort();
    let list: String = paths.iter().map(|path| format!("include_bytes!({path:?}),")).collect();
    fs::write(Path::new(&env::var("OUT_DIR").unwrap()).join("samples.rs"), format!("&[{list}]"))
        .unwrap();
    println!("cargo::rerun-if-changed={}", directory.display());
}
