//! JSON: each string is a message, and its path is its key.
//!
//! The strings are taken as the parser meets them. A tree of values would sort the keys, and hide one
//! that stands twice.

use std::collections::HashSet;
use std::fmt;

use serde_core::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::{Entry, File, Key, Translation, ZERO_BYTE};
use crate::text::{self, excerpt};
use crate::typeset::counted;

pub fn read(file: &File<'_>) -> Result<Translation, String> {
    let text = file.accept(text::decode(file.bytes, file.encoding))?;
    let (mut parser, mut walk) = (serde_json::Deserializer::from_str(&text), Walk::default());
    walk.deserialize(&mut parser).and_then(|()| parser.end()).map_err(|error| {
        let words = error.to_string();
        let what = words.rsplit_once(" at line ").map_or(&*words, |(what, _)| what);
        format!("line {}, column {}: {what}", error.line(), error.column())
    })?;
    if let Some(first) = walk.skipped.first() {
        let (values, first) = (counted(walk.skipped.len(), "value"), excerpt(first));
        file.input.note(format_args!("skipped {values} other than strings, first at {first}"));
    }
    Ok(Translation { name: None, entries: walk.entries })
}

#[derive(Default)]
struct Walk {
    path: Vec<String>,
    is_list: bool,
    entries: Vec<Entry>,
    /// The keys of `entries`. `{"a.b": ..}` and `{"a": {"b": ..}}` have the same.
    keys: HashSet<String>,
    skipped: Vec<String>,
}

impl Walk {
    /// Whether the value is known only by its place in the list that is the whole file.
    fn is_keyless(&self) -> bool {
        self.is_list && self.path.len() == 1
    }

    /// A number or a truth value is a setting, and no message.
    fn skip<E: Error>(&mut self) -> Result<(), E> {
        if self.path.is_empty() || self.is_keyless() {
            return Err(E::custom(
                "expected a list of strings, or an object, but this value is no string",
            ));
        }
        self.skipped.push(self.path.join("."));
        Ok(())
    }
}

fn doubled<E: Error>(key: &str) -> E {
    E::custom(format_args!("the key {} stands twice", excerpt(key)))
}

impl<'de> DeserializeSeed<'de> for &mut Walk {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Walk {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        let path = self.path.join(".");
        if self.path.is_empty() {
            return self.skip();
        } else if text.contains('\0') {
            return Err(E::custom(ZERO_BYTE));
        } else if !self.keys.insert(path.clone()) {
            return Err(doubled(&path));
        }
        let key = if self.is_keyless() { Key::None } else { Key::Name(path) };
        self.entries.push(Entry::new(key, None, Some(text.into())));
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        let mut names = HashSet::new();
        while let Some(name) = object.next_key::<String>()? {
            self.path.push(name.clone());
            if !names.insert(name) {
                return Err(doubled(&self.path.join(".")));
            }
            object.next_value_seed(&mut *self)?;
            self.path.pop();
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        self.is_list |= self.path.is_empty();
        for place in 0usize.. {
            self.path.push(place.to_string());
            let element = list.next_element_seed(&mut *self)?;
            self.path.pop();
            if element.is_none() {
                break;
            }
        }
        Ok(())
    }

    /// In a list, `null` holds the place of a missing message.
    fn visit_unit<E: Error>(self) -> Result<(), E> {
        if !self.is_keyless() {
            return self.skip();
        }
        self.entries.push(Entry::new(Key::None, None, None));
        Ok(())
    }

    fn visit_bool<E: Error>(self, _: bool) -> Result<(), E> {
        self.skip()
    }

    fn visit_i64<E: Error>(self, _: i64) -> Result<(), E> {
        self.skip()
    }

    fn visit_u64<E: Error>(self, _: u64) -> Result<(), E> {
        self.skip()
    }

    fn visit_f64<E: Error>(self, _: f64) -> Result<(), E> {
        self.skip()
    }
}
