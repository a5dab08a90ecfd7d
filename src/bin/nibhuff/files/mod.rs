//! The commands that work on files: `compress`, `decompress`, `test` and `list`.
//!
//! `batch.rs` finds the files, and goes on after one fails. For each file, `convert.rs` opens the input and
//! the output, and `work.rs` codes the bytes. An output file (`new_file.rs`) keeps a temporary name until it
//! is complete. With `--rm`, `removal.rs` then syncs it and removes the source.

mod batch;
mod convert;
pub mod flags;
mod holes;
mod input;
mod list;
mod memory;
mod meter;
mod naming;
mod new_file;
mod output;
mod padding;
mod progress;
pub mod range;
mod removal;
mod temporary;
mod whole;
mod work;

use std::env;
use std::process::ExitCode;

use nibhuff::Kernel;

use crate::escape::Escaped;
use crate::failure::Failure;
use batch::{Batch, Wanted};
use convert::Converter;
pub use list::list;
use removal::Removals;
pub use whole::write_whole;
use work::Work;

pub fn compress(flags: &flags::Compress) -> Result<ExitCode, Failure> {
    let work = Work::Compress(flags.encoding.options().kernel(kernel()?));
    convert_all(work, &flags.coding, Wanted::Uncompressed)
}

pub fn decompress(flags: &flags::Decompress) -> Result<ExitCode, Failure> {
    let kernel = kernel()?;
    let work = flags.range.map_or(Work::Decompress(kernel), |range| Work::Extract(kernel, range));
    convert_all(work, &flags.coding, Wanted::Compressed)
}

pub fn test(flags: &flags::Test) -> Result<ExitCode, Failure> {
    let kernel = kernel()?;
    let batch = Batch::gather(&flags.inputs, Wanted::Compressed);
    let progress = batch.progress();
    let threads = memory::threads_that_fit(Work::Decompress(kernel), flags.running.threads)?;
    batch.run(&progress, |source| {
        convert::check(source, kernel, threads, flags.running.verbose, &progress)
    })?;
    Ok(progress.status())
}

fn convert_all(work: Work, flags: &flags::Coding, wanted: Wanted) -> Result<ExitCode, Failure> {
    let batch = Batch::gather(&flags.inputs, wanted);
    let progress = &batch.progress();
    let threads = memory::threads_that_fit(work, flags.running.threads)?;
    let (converter, mut removals) =
        (Converter { work, flags, threads, progress }, Removals::default());
    batch.run(progress, |source| converter.convert(source, &mut removals))?;
    removals.finish_waiting(progress);
    Ok(progress.status())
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
