//! Languages brought to the same indexes, with a text for each.

use std::collections::HashMap;
use std::mem::discriminant;

use super::naming::Named;
use super::{Catalogue, Entry, Key, Language, Message, printf};
use crate::escape::Escaped;
use crate::failure::Failure;
use crate::text::excerpt;
use crate::typeset::{counted, grouped};

/// What each language has for one key.
struct Row<'a> {
    /// The entry of the first language that has one.
    first: &'a Entry,
    entries: Vec<Option<&'a Entry>>,
}

/// `chosen` has the places of the languages to keep.
pub fn merge(languages: &[Named<'_>], chosen: &[usize]) -> Result<Catalogue, Failure> {
    let rows = match_keys(languages)?;
    let mut messages = Vec::new();
    for row in &rows {
        let is_plural = row.present().any(|entry| entry.plural.is_some());
        let message = |form| Message {
            key: row.first.key.clone(),
            form: is_plural.then_some(form),
            source: row.text(0, form).into(),
        };
        messages.extend(row.forms().map(message));
    }
    let language = |&place: &usize| {
        note_fallbacks(&rows, languages, place);
        rows.iter().for_each(|row| compare_conversions(row, languages, place));
        let texts =
            rows.iter().flat_map(|row| row.forms().map(|form| row.text(place, form).into()));
        Language { name: languages[place].name.clone(), texts: texts.collect() }
    };
    Ok(Catalogue { messages, languages: chosen.iter().map(language).collect() })
}

/// The keys of the first language in its order, and then those that each later one adds.
fn match_keys<'a>(languages: &[Named<'a>]) -> Result<Vec<Row<'a>>, Failure> {
    let (mut rows, mut places) = (Vec::<Row<'_>>::new(), HashMap::new());
    for (column, language) in languages.iter().enumerate() {
        if let (Some(row), Some(entry)) = (rows.first(), language.entries.first())
            && discriminant(&row.first.key) != discriminant(&entry.key)
        {
            let what = "cannot be matched with the files before it: \
                        all must have keys, or all msgids, or all neither";
            return Err(language.input.failure(what));
        }
        let mut keyless = 0..;
        for entry in language.entries {
            let position = (entry.key == Key::None).then(|| keyless.next());
            let place = *places.entry((&entry.key, position)).or_insert(rows.len());
            if place == rows.len() {
                rows.push(Row { first: entry, entries: vec![None; languages.len()] });
            }
            rows[place].entries[column] = Some(entry);
        }
    }
    if rows.is_empty() { Err(languages[0].input.failure("has no messages")) } else { Ok(rows) }
}

impl<'a> Row<'a> {
    fn present(&self) -> impl Iterator<Item = &'a Entry> {
        self.entries.iter().flatten().copied()
    }

    fn forms(&self) -> std::ops::Range<usize> {
        0..self.present().map(|entry| entry.texts.len()).max().unwrap_or(1)
    }

    /// The translation, or else the msgid if the language has the entry.
    fn own_text(&self, language: usize, form: usize) -> Option<&'a str> {
        self.entries[language].and_then(|entry| entry.text(form).or(entry.msgid(form)))
    }

    /// Falls back to the first language. Where that lacks even the key, the msgid stands in for it,
    /// or the first text that there is.
    fn text(&self, language: usize, form: usize) -> &'a str {
        let any = || self.first.msgid(form).or(self.present().find_map(|entry| entry.text(form)));
        self.own_text(language, form)
            .or_else(|| self.own_text(0, form))
            .or_else(|| self.entries[0].is_none().then(any)?)
            .unwrap_or_default()
    }
}

fn note_fallbacks(rows: &[Row<'_>], languages: &[Named<'_>], place: usize) {
    let Named { name, input, entries } = &languages[place];
    let mut clauses = Vec::new();

    // A message that is empty in all languages is meant to be.
    let has_text = |row: &Row<'_>| (0..languages.len()).any(|other| !row.text(other, 0).is_empty());
    let is_missing = |row: &Row<'_>| row.own_text(place, 0).is_none() && has_text(row);
    let mut missing = rows.iter().zip(0..).filter(|(row, _)| is_missing(row));
    if let Some((row, index)) = missing.next() {
        let first = match &row.first.key {
            Key::None => format!("index {index}"),
            Key::Name(text) | Key::Source { context: None, text } => excerpt(text),
            Key::Source { context: Some(context), text } => {
                format!("{} in {}", excerpt(text), excerpt(context))
            }
        };
        let (count, all) = (grouped(1 + missing.count()), counted(rows.len(), "message"));
        let fallback = match (place, &row.first.key, row.entries[0]) {
            (0, Key::Source { .. }, _) => "the msgid".into(),
            (0, _, Some(_)) => "an empty text".into(),
            (0, _, None) => "the next language that has one".into(),
            _ => format!("{} (see --source-language)", Escaped(&languages[0].name)),
        };
        clauses
            .push(format!("lacks {count} of {all}, first {first}, and falls back to {fallback}"));
    }

    // A template translates nothing, and nor does the language that the program is written in.
    let is_untranslated = |entry: &&Entry| entry.msgid(0).is_some() && entry.texts.contains(&None);
    let untranslated = entries.iter().filter(is_untranslated).count();
    if untranslated > 0 && entries.iter().any(|entry| entry.text(0).is_some()) {
        let messages = counted(untranslated, "untranslated message");
        clauses.push(format!("keeps the msgid for {messages}"));
    }
    if !clauses.is_empty() {
        input.note(format_args!("{} {}", Escaped(name), clauses.join("; it ")));
    }
}

/// Warns if `printf` would take other arguments for a translation than for its original.
fn compare_conversions(row: &Row<'_>, languages: &[Named<'_>], place: usize) {
    let Some(entry) = row.entries[place].filter(|entry| entry.may_be_format) else { return };
    // The program is written for the msgid, but one without conversions may be a mere name.
    let by_msgid = entry.msgid(1).is_some_and(|text| place == 0 || printf::is_format(text));
    let original = |form| entry.msgid(form).filter(|_| by_msgid).unwrap_or(row.text(0, form));
    // Past the last form comes the one for any number.
    let general = original(row.forms().end);

    for (form, text) in entry.texts.iter().enumerate() {
        let Some(text) = text else { continue };
        // A form for few numbers may spell them out, as "One file" does beside "%d files".
        let agrees = if form + 1 < entry.texts.len() {
            printf::agree(text, original(form)) || printf::takes_part(text, general)
        } else {
            printf::agree(text, general)
        };
        if !agrees {
            let Named { name, input, .. } = &languages[place];
            let line = entry.line.map_or(String::new(), |line| format!("line {line}: "));
            let (name, message) = (Escaped(name), excerpt(entry.key.text().unwrap_or(general)));
            let other = Escaped(if by_msgid { "the msgid" } else { &languages[0].name });
            let (found, wanted) = (printf::list(text), printf::list(general));
            return input.note(format_args!(
                "{line}the printf conversions of {message} differ: \
                 {name} has {found}, but {other} has {wanted}"
            ));
        }
    }
}
