//! `embed` without `--explain`, `--extract` or `--decoder`: from the input files to the output.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use nibhuff::bundle::source::{self, Source};
use nibhuff::bundle::{self, Bundle, Version};

use super::arguments::{Arguments, Format};
use super::contents::Contents;
use super::messages::{self, Catalogue, Key};
use super::report;
use crate::escape::Escaped;
use crate::failure::{Failure, STANDARD_OUTPUT};
use crate::files;

enum Input<'a> {
    Messages(Catalogue),
    Contents(Contents<'a>),
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (format, inputs, output) = (arguments.format(), arguments.inputs(), arguments.output());
    if format == Format::Bin && output.is_none() && io::stdout().is_terminal() && !arguments.force {
        return Err(Failure::new(STANDARD_OUTPUT, "is a terminal; use -o, a pipe or -f for bin"));
    }
    let input = if arguments.messages {
        Input::Messages(messages::read(&inputs, &arguments.catalogue)?)
    } else {
        messages::suggest(&inputs);
        Input::Contents(Contents::read(&inputs, arguments.lines)?)
    };
    let (names, items) = input.languages();
    if format == Format::Bin && names.len() > 1 {
        let names = names.join(", ").escape_debug().to_string();
        return Err(failure(format_args!(
            "a bin has one language; choose one of {names} with --language"
        )));
    }

    let write = |items: &Vec<&[u8]>| match arguments.version() {
        Version::Bytes => bundle::write(items),
        _ => bundle::write_with_phrases(items),
    };
    let coded: Vec<_> = items.iter().map(write).collect::<Result<_, _>>().map_err(with_advice)?;
    let bundles = coded.iter().map(|bytes| Bundle::from_bytes(bytes));
    let bundles: Vec<_> = bundles.collect::<Result<_, _>>().map_err(failure)?;
    let source = || {
        let source = Source::with_languages(names.iter().copied().zip(&bundles));
        source.and_then(|source| input.name_items(source)).map_err(naming_failure)
    };
    let written = match format {
        Format::C => source()?.c(&arguments.name()).into_bytes(),
        Format::Rust => source()?.rust().into_bytes(),
        Format::Bin => coded[0].clone(),
    };

    // `make` runs this again and again, so our own earlier output needs no -f.
    let may_replace = arguments.force || output.is_some_and(is_generated);
    files::write_whole(output, &inputs, may_replace, &written)?;
    if arguments.verbose {
        let languages = items.iter().map(Vec::as_slice).zip(&bundles);
        // If standard error fails, there is nowhere left to say so.
        let _ = report::flash(&mut io::stderr().lock(), languages, format);
    }
    if arguments.version() == Version::Bytes {
        report::suggest_phrases(&items[0]);
    }
    Ok(())
}

impl Input<'_> {
    /// The name and the items of each language. Lines and files are one language.
    fn languages(&self) -> (Vec<&str>, Vec<Vec<&[u8]>>) {
        match self {
            Self::Messages(catalogue) => (catalogue.languages.iter())
                .map(|it| (it.name.as_str(), it.texts.iter().map(String::as_bytes).collect()))
                .unzip(),
            Self::Contents(contents) => (vec![""], vec![contents.items()]),
        }
    }

    fn name_items<'a>(&self, source: Source<'a>) -> Result<Source<'a>, source::Error> {
        match self {
            Self::Messages(catalogue) => {
                let keys = keys(catalogue);
                let keys = keys.iter().map(|(key, index)| (key.as_str(), *index));
                Ok(source.keys(keys).lookups(lookups(catalogue)))
            }
            Self::Contents(contents) => source.files(contents.named_files()),
        }
    }
}

/// Each key with its index. Of plural forms, only the first has one.
fn keys(catalogue: &Catalogue) -> Vec<(String, usize)> {
    let first_forms =
        catalogue.messages.iter().zip(0..).filter(|(it, _)| it.form.unwrap_or(0) == 0);
    let key = |key: &Key| match key {
        Key::None => None,
        Key::Name(text) | Key::Source { context: None, text } => Some(text.clone()),
        Key::Source { context: Some(context), text } => Some(format!("{context}: {text}")),
    };
    first_forms.filter_map(|(message, index)| Some((key(&message.key)?, index))).collect()
}

/// What `_("...")` finds: each msgid, or else each text of the first language. A text that stands twice
/// and is translated in two ways is left out, so that asking for it is an error and not a guess.
fn lookups(catalogue: &Catalogue) -> Vec<(Option<&str>, &str, usize)> {
    let (mut lookups, mut places) = (Vec::new(), HashMap::new());
    for (index, message) in catalogue.messages.iter().enumerate() {
        let (context, text) = match &message.key {
            _ if message.form.unwrap_or(0) > 0 => continue,
            Key::Source { context, text } => (context.as_deref(), text.as_str()),
            _ => (None, message.source.as_str()),
        };
        let place = *places.entry((context, text)).or_insert_with(|| {
            lookups.push(Some((context, text, index)));
            lookups.len() - 1
        });
        let is_alike =
            |first| catalogue.languages.iter().all(|it| it.texts[first] == it.texts[index]);
        lookups[place] = lookups[place].filter(|&(_, _, first)| is_alike(first));
    }
    lookups.into_iter().flatten().collect()
}

fn failure(what: impl std::fmt::Display) -> Failure {
    Failure::new("embed", what)
}

fn with_advice(error: bundle::Error) -> Failure {
    match error {
        bundle::Error::TooLargeForPhrases => {
            failure(format_args!("{error}; split them, or pack lines or files without --phrases"))
        }
        _ => failure(error),
    }
}

fn naming_failure(error: source::Error) -> Failure {
    let source::Error::SameName { name, first, second } = error else { return failure(error) };
    let what = if first == second {
        "is given twice".into()
    } else {
        format!("would be called {name}, and so would {}; rename one of them", Escaped(&first))
    };
    Failure::new(Escaped(&second), what)
}

/// Whether `path` is a regular file that is empty, or starts as the output of `embed` does.
fn is_generated(path: &Path) -> bool {
    let mut start = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(100).read_to_end(&mut start)).is_ok()
        && (start.is_empty()
            || start.starts_with(&bundle::MAGIC)
            || start
                .get("// ".len()..)
                .is_some_and(|text| text.starts_with(source::BANNER.as_bytes())))
}
