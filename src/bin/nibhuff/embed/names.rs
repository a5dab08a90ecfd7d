//! Identifiers made of the names of files.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::Path;

use crate::escape::Escaped;
use crate::failure::Failure;
use crate::identifier;

/// The constants that generated code has besides those of files.
const TAKEN: [&str; 3] = ["BUNDLE", "COUNT", "MAX_SIZE"];

/// A file's name in generated code.
pub struct Constant<'a> {
    /// Upper-case letters, digits and single underscores, such as `INDEX_HTML` or `404_HTML`.
    pub name: String,
    pub path: &'a Path,
    /// The index of the file's first item.
    pub index: usize,
}

pub fn parse_prefix(name: &str) -> Result<String, String> {
    if name.split('_').next().is_some_and(|word| word.eq_ignore_ascii_case("nibhuff")) {
        return Err("the names that start with `nibhuff` are the decoder's".into());
    }
    identifier::parse(name)
}

/// What the names in C begin with, if the user does not say.
pub fn prefix(output: Option<&Path>, inputs: &[Option<&Path>]) -> String {
    let lone_input = if let &[input] = inputs { input } else { None };
    let of_path = |path: &Path| parse_prefix(&words(path.file_stem()?).to_lowercase()).ok();
    [output, lone_input].into_iter().flatten().find_map(of_path).unwrap_or_else(|| "items".into())
}

/// A file is called by its own name, and by its folders too as far as that tells it from others:
/// `en/help.txt` and `de/help.txt` are `EN_HELP_TXT` and `DE_HELP_TXT`.
pub fn constants<'a>(files: &[(&'a Path, usize)]) -> Result<Vec<Constant<'a>>, Failure> {
    let mut depths = vec![1; files.len()];
    loop {
        let constant = |(&(path, index), &depth)| Constant { name: name(path, depth), path, index };
        let constants: Vec<_> = files.iter().zip(&depths).map(constant).collect();
        let clashes = clashes(&constants);
        let Some(first_clash) = clashes.iter().min() else { return Ok(constants) };

        let has_more_folders = |&file: &usize| depths[file] < files[file].0.iter().count();
        let to_lengthen: Vec<_> = clashes.concat().into_iter().filter(has_more_folders).collect();
        if to_lengthen.is_empty() {
            return Err(refusal(&constants[first_clash[0]], &constants[first_clash[1]]));
        }
        to_lengthen.into_iter().for_each(|file| depths[file] += 1);
    }
}

fn refusal(first: &Constant<'_>, second: &Constant<'_>) -> Failure {
    let (name, other) = (&second.name, Escaped(first.path));
    let what = if first.path == second.path {
        "is given twice".into()
    } else {
        format!("would be called {name}, and so would {other}; rename one of them")
    };
    Failure::new(Escaped(second.path), what)
}

/// For each name that several constants have, their places.
fn clashes(constants: &[Constant<'_>]) -> Vec<Vec<usize>> {
    let mut places = HashMap::<_, Vec<_>>::new();
    for (place, constant) in constants.iter().enumerate() {
        places.entry(&constant.name).or_default().push(place);
    }
    places.into_values().filter(|places| places.len() > 1).collect()
}

/// The name made of the last `depth` parts of `path`.
fn name(path: &Path, depth: usize) -> String {
    let parts = path.iter().skip(path.iter().count().saturating_sub(depth));
    let parts: Vec<_> = parts.map(words).filter(|part| !part.is_empty()).collect();
    match parts.join("_") {
        name if name.is_empty() => "FILE".into(),
        name if TAKEN.contains(&&*name) => name + "_FILE",
        name => name,
    }
}

/// `my-page (2).html` is `MY_PAGE_2_HTML`. Beyond ASCII, a character is its number: `é` is `U00E9`.
/// So is a byte that is no UTF-8: `XE9`.
fn words(name: &OsStr) -> String {
    let spell = |character: char| -> String {
        match character {
            _ if character.is_ascii_alphanumeric() => character.to_ascii_uppercase().into(),
            _ if character.is_ascii() => " ".into(),
            _ => format!(" U{:04X} ", u32::from(character)),
        }
    };
    let mut spelt = String::new();
    for chunk in name.as_encoded_bytes().utf8_chunks() {
        spelt.extend(chunk.valid().chars().map(spell));
        spelt.extend(chunk.invalid().iter().map(|byte| format!(" X{byte:02X} ")));
    }
    spelt.split_whitespace().collect::<Vec<_>>().join("_")
}
