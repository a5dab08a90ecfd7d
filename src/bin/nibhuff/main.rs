//! The `nibhuff` command.

fn main() {}
