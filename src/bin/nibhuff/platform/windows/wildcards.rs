//! `*` and `?` in the names of files, which Windows's shells leave for the program to expand.
//!
//! No name can hold those two, so they are expanded even in quotes. `[1]` is a common part of a name, and
//! stays as it is. The value of a flag, as in `--encode ?`, is never expanded. The crate `wild` differs in
//! all three, and with `--rm a[1]` would remove `a1`.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::{ArgMatches, Command};
use glob::{MatchOptions, Pattern};

/// Replaces each positional argument that is a pattern by the names that match it, if any do.
pub fn expand_wildcards(arguments: Vec<OsString>, command: fn() -> Command) -> Vec<OsString> {
    if !arguments.iter().any(|argument| pattern(argument).is_some()) {
        return arguments;
    }
    let mut command = command();
    // Wrong usage is reported when the caller parses the arguments.
    let Ok(matches) = command.try_get_matches_from_mut(&arguments) else { return arguments };
    let positionals = positionals(&command, &matches);
    let expand = |argument: OsString| {
        let names = positionals.contains(&&*argument).then(|| names_like(&argument)).flatten();
        names.filter(|names| !names.is_empty()).unwrap_or_else(|| vec![argument])
    };
    arguments.into_iter().flat_map(expand).collect()
}

fn positionals<'a>(command: &Command, matches: &'a ArgMatches) -> Vec<&'a OsStr> {
    if let Some((name, matches)) = matches.subcommand() {
        let inner = command.find_subcommand(name);
        return inner.map_or_else(Vec::new, |inner| positionals(inner, matches));
    }
    let ids = command.get_positionals().map(|positional| positional.get_id().as_str());
    ids.filter_map(|id| matches.get_raw(id)).flatten().collect()
}

/// `argument` in the syntax of `glob`, if it has a wildcard.
fn pattern(argument: &OsStr) -> Option<String> {
    let text = argument.to_str().filter(|text| text.contains(['*', '?']))?;
    let mut pattern = String::new();
    for character in text.chars() {
        match character {
            '[' | ']' => pattern += &Pattern::escape(&character.to_string()),
            // To `glob`, two stars mean all directories at any depth.
            '*' if pattern.ends_with('*') => {}
            _ => pattern.push(character),
        }
    }
    Some(pattern)
}

fn names_like(argument: &OsStr) -> Option<Vec<OsString>> {
    // As in a Unix shell, a wildcard does not match a leading dot.
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let paths = glob::glob_with(&pattern(argument)?, options).ok()?.flatten();
    let is_like_a_flag = |path: &Path| path.as_os_str().as_encoded_bytes().starts_with(b"-");
    let paths =
        paths.map(|path| if is_like_a_flag(&path) { Path::new(".").join(path) } else { path });
    Some(paths.map(OsString::from).collect())
}
