//! JSON written as it is made, keys in order, so that a report of any size needs no memory.

use std::io::{self, Write};

use serde_json::Value;

pub struct Object<'a> {
    out: &'a mut dyn Write,
    is_empty: bool,
}

/// An array of objects, one on each line.
pub struct List<'a> {
    out: &'a mut dyn Write,
    is_empty: bool,
}

/// Writes the object that `fill` fills, and a line end.
pub fn document<T>(
    out: &mut dyn Write,
    fill: impl FnOnce(&mut Object<'_>) -> io::Result<T>,
) -> io::Result<T> {
    let result = object(out, fill)?;
    writeln!(out).map(|()| result)
}

fn object<T>(
    out: &mut dyn Write,
    fill: impl FnOnce(&mut Object<'_>) -> io::Result<T>,
) -> io::Result<T> {
    out.write_all(b"{")?;
    let result = fill(&mut Object { out, is_empty: true })?;
    out.write_all(b"}").map(|()| result)
}

impl Object<'_> {
    pub fn field(&mut self, key: &str, value: impl Into<Value>) -> io::Result<()> {
        let (out, value) = (self.key(key)?, value.into());
        if value.is_number() {
            return Ok(serde_json::to_writer(out, &value)?);
        }
        // JSON allows the control characters above ASCII's, which a terminal may obey.
        let text = serde_json::to_string(&value)?;
        for piece in text.split_inclusive(char::is_control) {
            match piece.char_indices().next_back().filter(|(_, last)| last.is_control()) {
                Some((at, last)) => write!(out, "{}\\u{:04x}", &piece[..at], u32::from(last))?,
                None => out.write_all(piece.as_bytes())?,
            }
        }
        Ok(())
    }

    /// Writes nothing for `None`.
    pub fn optional(&mut self, key: &str, value: Option<impl Into<Value>>) -> io::Result<()> {
        value.map_or(Ok(()), |value| self.field(key, value))
    }

    /// A sum of counts, which a [`Value`] may be too small for.
    pub fn sum(&mut self, key: &str, sum: u128) -> io::Result<()> {
        write!(self.key(key)?, "{sum}")
    }

    pub fn object(
        &mut self,
        key: &str,
        fill: impl FnOnce(&mut Object<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        object(self.key(key)?, fill)
    }

    /// An array with an object for each of `items`.
    pub fn objects<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut fill: impl FnMut(&mut Object<'_>, T) -> io::Result<()>,
    ) -> io::Result<()> {
        self.list(key, |list| {
            items.into_iter().try_for_each(|item| list.push(|object| fill(object, item)))
        })
    }

    pub fn list<T>(
        &mut self,
        key: &str,
        fill: impl FnOnce(&mut List<'_>) -> io::Result<T>,
    ) -> io::Result<T> {
        self.key(key)?.write_all(b"[")?;
        let mut list = List { out: self.out, is_empty: true };
        let result = fill(&mut list)?;
        list.out.write_all(if list.is_empty { b"]" } else { b"\n]" }).map(|()| result)
    }

    fn key(&mut self, key: &str) -> io::Result<&mut dyn Write> {
        let comma = if std::mem::take(&mut self.is_empty) { "" } else { ", " };
        write!(self.out, "{comma}\"{key}\": ")?;
        Ok(self.out)
    }
}

impl List<'_> {
    pub fn push(&mut self, fill: impl FnOnce(&mut Object<'_>) -> io::Result<()>) -> io::Result<()> {
        let comma = if std::mem::take(&mut self.is_empty) { "" } else { "," };
        write!(self.out, "{comma}\n  ")?;
        object(self.out, fill)
    }
}
