//! What the benchmarks share: their arguments, and the files they run on.

use std::path::PathBuf;

/// A file's path below the directory that was given, and its data.
pub type File = (String, Vec<u8>);

/// The files below `path`, in order of name.
pub fn files(path: Option<PathBuf>) -> Vec<File> {
    let Some(root) = path.or_else(|| std::env::var_os("NIBHUFF_CORPUS").map(PathBuf::from)) else {
        eprintln!("Name a directory of files to run on, as an argument or in NIBHUFF_CORPUS.");
        return Vec::new();
    };
    let entries = walkdir::WalkDir::new(&root).follow_links(true).sort_by_file_name().into_iter();
    let entries = entries.map(|entry| entry.expect("the directory is readable"));
    let files = entries.filter(|entry| entry.file_type().is_file()).map(|entry| {
        let below = entry.path().strip_prefix(&root).ok().filter(|_| entry.depth() > 0);
        let name = below.unwrap_or(entry.file_name().as_ref()).display().to_string();
        (name, std::fs::read(entry.path()).expect("the file is readable"))
    });
    files.filter(|(_, data)| !data.is_empty()).collect()
}
