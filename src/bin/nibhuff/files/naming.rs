//! Which output goes with a source: the one that the flags name, or its own name with or without `.nh`.

use std::io::Read;
use std::path::{Path, PathBuf};

use nibhuff::ErrorKind;

use super::flags::Coding;
use super::input::Source;
use super::output::Target;
use super::work::Work;
use crate::escape::Escaped;
use crate::failure::Failure;
use crate::platform::FileInfo;

const EXTENSION: &str = "nh";

pub fn has_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == EXTENSION)
}

pub fn target(work: Work, source: &Source, flags: &Coding) -> Result<Target, Failure> {
    let path = match (&flags.output, source.path()) {
        (Some(path), _) if path.as_os_str() != "-" => return Ok(Target::Given(path.clone())),
        (None, Some(path)) if !flags.stdout => path,
        _ => return Ok(Target::StandardOutput),
    };
    let is_special =
        FileInfo::at(path).is_ok_and(|file| !file.is_regular() && !file.is_directory());
    let refuse = |what: &str| Err(Failure::new(source, what));
    match work {
        // A range must not get the name of the whole file.
        Work::Extract(..) => Ok(Target::StandardOutput),
        _ if is_special => refuse("is not a regular file; use -c or -o to read it"),
        Work::Compress(_) if has_extension(path) && path.is_file() && !flags.force => {
            refuse("already ends in .nh; use -f to compress it again")
        }
        Work::Compress(_) => Ok(Target::Derived(with_extension_added(path))),
        _ if has_extension(path) => Ok(Target::Derived(path.with_extension(""))),
        // Given `a`, gunzip would decompress `a.gz`. We only suggest it.
        _ if !path.is_dir() && with_extension_added(path).is_file() => {
            refuse(&format!("does not end in .nh; did you mean {}.nh?", Escaped(path)))
        }
        _ => {
            refuse_other_format(source)?;
            refuse("does not end in .nh; name the output with -o, or use -c")
        }
    }
}

fn with_extension_added(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{EXTENSION}"));
    name.into()
}

/// For `data.gz`, "this is a gzip file" helps more than "does not end in .nh".
fn refuse_other_format(source: &Source) -> Result<(), Failure> {
    let mut start = Vec::new();
    source.open()?.take(8).read_to_end(&mut start).map_err(|error| Failure::io(source, error))?;
    match nibhuff::decompressed_size(&start) {
        Err(error)
            if matches!(error.kind(), ErrorKind::OtherFormat { .. } | ErrorKind::NotNibhuff) =>
        {
            Err(Failure::io(source, error.into()))
        }
        _ => Ok(()),
    }
}
