//! The commands that work on files: `compress`, `decompress`, `test` and `list`.
//!
//! A `batch` finds the files, and goes on after one fails. For each, `convert` joins an `input` to an
//! `output`, which is a `temporary` file until it is whole.

mod batch;
mod convert;
pub mod flags;
mod input;
mod list;
mod meter;
mod naming;
mod output;
mod progress;
pub mod range;
mod temporary;
mod whole;

use std::env;
use std::process::ExitCode;

use nibhuff::Kernel;

use crate::escape::Escaped;
use crate::failure::Failure;
use batch::{Batch, Wanted};
use convert::Work;
pub use list::list;
pub use whole::write_whole;

pub fn compress(flags: &flags::Compress) -> Result<ExitCode, Failure> {
    let work = Work::Compress(flags.encoding.options().kernel(kernel()?));
    let batch = Batch::gather(&flags.coding.inputs, Wanted::Uncompressed);
    batch.run(|source, progress| work.convert(source, &flags.coding, progress))
}

pub fn decompress(flags: &flags::Decompress) -> Result<ExitCode, Failure> {
    let kernel = kernel()?;
    let work = flags.range.map_or(Work::Decompress(kernel), |range| Work::Extract(kernel, range));
    let batch = Batch::gather(&flags.coding.inputs, Wanted::Compressed);
    batch.run(|source, progress| work.convert(source, &flags.coding, progress))
}

pub fn test(flags: &flags::Test) -> Result<ExitCode, Failure> {
    let kernel = kernel()?;
    let batch = Batch::gather(&flags.inputs, Wanted::Compressed);
    batch.run(|source, progress| convert::check(source, kernel, &flags.running, progress))
}

/// The kernel that the environment names, or else the fastest.
fn kernel() -> Result<Kernel, Failure> {
    const VARIABLE: &str = "NIBHUFF_KERNEL";
    let Some(name) = env::var_os(VARIABLE).filter(|name| !name.is_empty()) else {
        return Ok(Kernel::default());
    };
    Kernel::available().find(|kernel| name == kernel.name()).ok_or_else(|| {
        let names = Kernel::available().map(Kernel::name).collect::<Vec<_>>().join(", ");
        let what = format!("this CPU has no kernel `{}`; choose from {names}", Escaped(&name));
        Failure::new(VARIABLE, what)
    })
}
