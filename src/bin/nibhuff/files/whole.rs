//! Writing an output from memory, for other commands, with the same safeguards as `compress`.

use std::io::Write;
use std::path::Path;

use super::input::Source;
use super::output::Target;
use super::progress::Progress;
use crate::failure::Failure;

/// Writes `bytes` to `output`, unless that is one of `inputs`. `None` is the standard stream.
///
/// A new file takes no mode or date from an input, so `make` sees it as new.
pub fn write_whole(
    output: Option<&Path>,
    inputs: &[Option<&Path>],
    may_replace: bool,
    bytes: &[u8],
) -> Result<(), Failure> {
    let source =
        |path: Option<&Path>| path.map_or(Source::StandardInput, |path| Source::Path(path.into()));
    let inputs: Vec<_> = inputs.iter().filter_map(|&path| source(path).info().ok()).collect();
    let target = output.map_or(Target::StandardOutput, |path| Target::Given(path.to_owned()));
    let output = target.open(&Vec::from_iter(&inputs), None, may_replace)?;
    output.writer().write_all(bytes).map_err(|error| Failure::io(&target, error))?;
    output.finish(&target, &Progress::without_bar())
}
