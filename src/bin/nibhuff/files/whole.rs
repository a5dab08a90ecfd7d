//! The rules for outputs, lent to commands that have all their bytes at hand.

use std::fs::Metadata;
use std::io::{self, Write};
use std::path::Path;

use super::output::Target;
use super::progress::Progress;
use crate::failure::Failure;
use crate::platform;

/// Writes `bytes` to `output`, unless that is one of `inputs`. `None` is the standard stream.
///
/// A new file takes no mode or date from an input, so `make` sees it as new.
pub fn write_whole(
    output: Option<&Path>,
    inputs: &[Option<&Path>],
    may_replace: bool,
    bytes: &[u8],
) -> Result<(), Failure> {
    let metadata = |path: Option<&Path>| -> io::Result<Metadata> {
        path.map_or_else(|| platform::as_file(io::stdin())?.metadata(), Path::metadata)
    };
    let inputs: Vec<_> =
        inputs.iter().filter_map(|&path| Some((path, metadata(path).ok()?))).collect();
    let inputs: Vec<_> = inputs.iter().map(|(path, metadata)| (*path, metadata)).collect();
    let target = output.map_or(Target::StandardOutput, |path| Target::Given(path.to_owned()));
    let output = target.open(&inputs, None, may_replace)?;
    output.writer().write_all(bytes).map_err(|error| Failure::io(&target, error))?;
    output.finish(&target, &Progress::without_bar())
}
