//! `embed --messages`: translators' files, read as languages that share their indexes.

mod json;
mod merge;
mod naming;
mod options;
mod po;
mod printf;
mod table;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::path::Path;

use encoding_rs::Encoding;

use super::contents;
use crate::console::{self, Input};
use crate::escape::Escaped;
use crate::failure::Failure;
use crate::text::{self, Decoded, excerpt};
pub use options::Options;
use options::Syntax;

pub struct Catalogue {
    /// One for each index.
    pub messages: Vec<Message>,
    /// At least one.
    pub languages: Vec<Language>,
}

pub struct Language {
    /// It differs from the others by more than case and punctuation.
    pub name: String,
    /// One for each index, with the fallbacks filled in. None has a zero byte.
    pub texts: Vec<String>,
}

#[derive(Debug, PartialEq)]
pub struct Message {
    pub key: Key,
    /// Which plural form it is, from 0. The forms of one key are neighbours.
    pub form: Option<usize>,
    /// Its text in the first language of the input, even if that is not among those kept.
    pub source: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// A line of text, or a string in a JSON list that is the whole file.
    None,
    /// The first cell of a row, or a path in JSON, joined by dots.
    Name(String),
    /// The `msgctxt` and the `msgid` of gettext.
    Source { context: Option<String>, text: String },
}

/// One language, as a file has it.
struct Translation {
    /// What the file calls it.
    name: Option<String>,
    entries: Vec<Entry>,
}

struct Entry {
    key: Key,
    line: Option<usize>,
    /// One for each plural form, so at least one. `None` is not translated.
    texts: Vec<Option<String>>,
    /// The `msgid_plural` of gettext.
    plural: Option<String>,
    /// False if the file says that a `%` in it is only text.
    may_be_format: bool,
}

/// Reads the files, of which `None` is standard input, and tells on standard error what is amiss.
pub fn read(paths: &[Option<&Path>], options: &Options) -> Result<Catalogue, Failure> {
    let mut files = Vec::new();
    for &path in paths {
        let mut input = contents::open(path)?;
        let syntax = options.syntax(path).map_err(|what| input.failure(what))?;
        let bytes = input.read_all()?;
        let file = File { input: &input, bytes: &bytes, encoding: options.encoding };
        let translations = match syntax {
            Syntax::Po => po::read(&file).map(|language| vec![language]),
            Syntax::Json => json::read(&file).map(|language| vec![language]),
            Syntax::Csv | Syntax::Tsv => table::read(&file, syntax == Syntax::Tsv),
            Syntax::Text => read_lines(&file).map(|language| vec![language]),
        };
        let translations = translations.map_err(|what| input.failure(what))?;
        files.push((input, translations));
    }
    let mut languages = naming::name(paths, &files)?;
    if let Some(name) = &options.source_language {
        let place = naming::find(&languages, name, "--source-language")?;
        languages[..=place].rotate_right(1);
    }
    merge::merge(&languages, &naming::choose(&languages, &options.languages)?)
}

/// Tells of each gettext file among `paths` that `--messages` would read it.
pub fn suggest(paths: &[Option<&Path>]) {
    for path in paths.iter().flatten().filter(|path| Syntax::of(path) == Some(Syntax::Po)) {
        let what = "packed with its comments and keywords; --messages packs only the messages";
        console::note(&Escaped(path).to_string(), what);
    }
}

/// What the reader of each syntax is given. Its error is the words that follow the file's name.
struct File<'a> {
    input: &'a Input,
    bytes: &'a [u8],
    encoding: Option<&'static Encoding>,
}

impl File<'_> {
    fn text(&self) -> Result<String, String> {
        self.accept(text::decode_verbatim(self.bytes, self.encoding))
    }

    /// Tells of a guess at the encoding, and makes LF of the file's line ends.
    fn accept(&self, decoded: Result<Decoded<'_>, text::Error>) -> Result<String, String> {
        let Decoded { text, guess } = decoded.map_err(|error| match error {
            text::Error::Malformed { .. } | text::Error::NotText { .. } => {
                format!("{error}, or give its --encoding")
            }
            _ => error.to_string(),
        })?;
        if let Some((encoding, line)) = guess {
            let name = encoding.name();
            self.input
                .note(format_args!("line {line}: read as {name}; --encoding NAME settles it"));
        }
        // Among lines that end in LF alone, a CR is there on purpose.
        Ok(match text.matches('\n').count() {
            0 => text.replace('\r', "\n"),
            count if count == text.matches("\r\n").count() => text.replace("\r\n", "\n"),
            _ => text.into_owned(),
        })
    }
}

fn read_lines(file: &File<'_>) -> Result<Translation, String> {
    let entry = |(text, line): (&str, _)| {
        Entry::new(Key::None, Some(line), Some(text.trim_end_matches('\r').into()))
    };
    Ok(Translation { name: None, entries: file.text()?.lines().zip(1..).map(entry).collect() })
}

impl Entry {
    fn new(key: Key, line: Option<usize>, text: Option<String>) -> Self {
        Self { key, line, texts: vec![text], plural: None, may_be_format: true }
    }

    /// A language with fewer plural forms than another repeats its last.
    fn text(&self, form: usize) -> Option<&str> {
        self.texts.get(form).or(self.texts.last())?.as_deref()
    }

    /// What gettext gives where there is no translation.
    fn msgid(&self, form: usize) -> Option<&str> {
        let Key::Source { text, .. } = &self.key else { return None };
        Some(self.plural.as_ref().filter(|_| form > 0).unwrap_or(text))
    }
}

impl Key {
    fn text(&self) -> Option<&str> {
        match self {
            Self::None => None,
            Self::Name(text) | Self::Source { text, .. } => Some(text),
        }
    }
}

/// For entries that have keys and lines.
fn refuse_duplicates(entries: &[Entry]) -> Result<(), String> {
    let mut lines = HashMap::new();
    for Entry { key, line, .. } in entries {
        if let (Some(Some(first)), Some(line)) = (lines.insert(key, *line), line) {
            let key = excerpt(key.text().unwrap_or_default());
            return Err(format!("line {line}: {key} is already on line {first}"));
        }
    }
    Ok(())
}

const ZERO_BYTE: &str = "a message has a zero byte, where `printf` would end it";
