//! The names of languages.

use std::path::Path;

use super::{Entry, Translation};
use crate::console::Input;
use crate::escape::Escaped;
use crate::failure::Failure;

pub struct Named<'a> {
    pub name: String,
    pub input: &'a Input,
    pub entries: &'a [Entry],
}

/// A language has the name that its file gives it. If there is none, or another file gives the same,
/// it is called after the file.
pub fn name<'a>(
    paths: &[Option<&Path>],
    files: &'a [(Input, Vec<Translation>)],
) -> Result<Vec<Named<'a>>, Failure> {
    let has = |translations: &[Translation], name: &str| {
        translations.iter().filter_map(|other| other.name.as_deref()).any(|own| same(own, name))
    };
    let is_own = |name: &str| files.iter().filter(|(_, other)| has(other, name)).count() == 1;
    let mut languages = Vec::<Named<'_>>::new();
    for ((input, translations), of_file) in files.iter().zip(names_of_files(paths)) {
        for Translation { name, entries } in translations {
            let name = match name {
                Some(name) if is_own(name) => name.clone(),
                Some(name) if translations.len() > 1 => format!("{of_file}_{name}"),
                _ => of_file.clone(),
            };
            if languages.iter().any(|other| same(&other.name, &name)) {
                let name = Escaped(name);
                return Err(
                    input.failure(format_args!("two languages would be called {name}; rename one"))
                );
            }
            languages.push(Named { name, input, entries });
        }
    }
    Ok(languages)
}

/// The places of the `wanted` languages in the order asked for, or of all if none is named.
pub fn choose(languages: &[Named<'_>], wanted: &[String]) -> Result<Vec<usize>, Failure> {
    let mut places = Vec::new();
    for name in wanted {
        let place = find(languages, name, "--language")?;
        places.extend((!places.contains(&place)).then_some(place));
    }
    Ok(if wanted.is_empty() { (0..languages.len()).collect() } else { places })
}

/// The place of the language that `flag` names.
pub fn find(languages: &[Named<'_>], name: &str, flag: &str) -> Result<usize, Failure> {
    languages.iter().position(|language| same(&language.name, name)).ok_or_else(|| {
        let known: Vec<_> = languages.iter().map(|language| &*language.name).collect();
        let (name, known) = (Escaped(name), Escaped(known.join(", ")));
        Failure::new(flag, format_args!("there is no {name}, only {known}"))
    })
}

/// The stems, or the paths if stems are equal, less the words that all start or end with. So
/// `app_de.json` beside `app_en.json` is `de`, and so is `de/app.po` beside `en/app.po`.
fn names_of_files(paths: &[Option<&Path>]) -> Vec<String> {
    let paths = paths.iter().map(|path| path.unwrap_or(Path::new("input")).with_extension(""));
    let stem = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut names: Vec<_> = paths.clone().map(|path| stem(&path)).collect();
    if (0..names.len()).any(|end| names[..end].iter().any(|name| same(name, &names[end]))) {
        names = paths.map(|path| path.to_string_lossy().into_owned()).collect();
    }
    let mut names: Vec<Vec<_>> = names.iter().map(|name| words(name).collect()).collect();
    // Once from the end, and once from the start.
    for _ in 0..2 {
        while names.len() > 1
            && names.iter().all(|name| name.len() > 1 && name.last() == names[0].last())
        {
            names.iter_mut().for_each(|name| name.truncate(name.len() - 1));
        }
        names.iter_mut().for_each(|name| name.reverse());
    }
    names.iter().map(|name| if name.is_empty() { "input".into() } else { name.join("_") }).collect()
}

/// `pt-BR` and `pt_br` are one name, as they are in an identifier.
fn same(one: &str, other: &str) -> bool {
    words(one).map(str::to_lowercase).eq(words(other).map(str::to_lowercase))
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|found: char| found.is_ascii() && !found.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
}
