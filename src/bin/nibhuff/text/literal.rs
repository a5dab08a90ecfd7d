//! Nested data as JSON, Python, NumPy and R print it: `{"A": 12}`, `Counter({'A': 12})`, `[12 42]`,
//! `c(A = 12L)`.
//!
//! A JSON parser would round the numbers and hide a key that stands twice, so all four are read here.
//! A group keeps only its text, and is parsed again when its items are wanted: a tree of a large
//! file would take many times the file's memory.

use std::borrow::Cow;

use super::{Lines, excerpt, quoted};

const MAX_DEPTH: usize = 128;

/// Calls that only give their argument a type, as `np.int64(12)` does, by the start of their names.
const CASTS: [&str; 9] =
    ["int", "uint", "float", "str", "bytes", "bool", "Decimal", "array", "tensor"];
/// Arguments that say how an array is stored.
const ATTRIBUTES: [&str; 3] = ["dtype", "shape", "device"];

#[derive(Debug, thiserror::Error)]
#[error("line {line}: {fault}")]
pub struct Error {
    pub line: usize,
    pub fault: Fault,
}

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("expected {0}, but found {1}")]
    Expected(&'static str, String),
    #[error("the text ends before its brackets are closed")]
    Unclosed,
    #[error("the string at {0} is not closed on its line, or has an unknown escape")]
    String(String),
    #[error("brackets are nested more than {MAX_DEPTH} deep")]
    TooDeep,
    #[error("`...` stands for values that were left out; print all of them, as `tolist()` does")]
    Elided,
}

#[derive(Clone)]
pub enum Value<'a> {
    String(String),
    /// A number or a name, as it is written.
    Word(Cow<'a, str>),
    Group(Group<'a>),
}

/// What stands between brackets of any kind. Its syntax has been checked.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    pub inside: &'a str,
    pub line: usize,
    /// Whether it came in a call, as in `array([1, 2])`.
    pub is_wrapped: bool,
}

#[derive(Clone)]
pub struct Item<'a> {
    pub line: usize,
    pub key: Option<String>,
    pub value: Value<'a>,
}

/// The group that is all of `text`, perhaps after `name =`. Several, as in JSON Lines, are the items
/// of one.
pub fn parse(text: &str) -> Result<Group<'_>, Error> {
    let rest = without_assignment(text);
    let line = Lines::new(text).at(text.len() - rest.len());
    let all = Group { inside: rest.trim_end().trim_end_matches(';'), line, is_wrapped: false };
    let mut cursor = Cursor::at_start_of(all);
    let first = cursor.group()?;
    let mut is_alone = true;
    while cursor.eat(",") || !cursor.rest.is_empty() {
        if !cursor.skip_blanks().is_empty() {
            is_alone = false;
            cursor.group()?;
        }
    }
    Ok(if is_alone { first } else { all })
}

/// What follows the `=` of `counts = {`, of `const int counts[] = {`, or R's `<-`.
fn without_assignment(text: &str) -> &str {
    let is_name = |left: &str| {
        left.trim_start().starts_with(char::is_alphabetic)
            && !left.trim().contains(['\r', '\n', '(', '{', ','])
    };
    let mut cuts = ["=", "<-"].into_iter().filter_map(|mark| text.split_once(mark));
    cuts.find(|(left, _)| is_name(left)).map_or(text, |(_, value)| value)
}

impl<'a> Group<'a> {
    pub fn items(self) -> impl Iterator<Item = Item<'a>> {
        let mut cursor = Cursor::at_start_of(self);
        std::iter::from_fn(move || {
            // With the syntax checked, only the end of the text is an error.
            let item = cursor.item().ok()?;
            cursor.eat(",");
            Some(item)
        })
    }
}

impl<'a> Value<'a> {
    /// The text of a string or a word.
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::String(text) => Some(text),
            Self::Word(word) => Some(word),
            Self::Group(_) => None,
        }
    }

    pub fn group(&self) -> Option<Group<'a>> {
        if let Self::Group(group) = self { Some(*group) } else { None }
    }
}

struct Cursor<'a> {
    rest: &'a str,
    line: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    fn at_start_of(group: Group<'a>) -> Self {
        Self { rest: group.inside, line: group.line, depth: 0 }
    }

    fn group(&mut self) -> Result<Group<'a>, Error> {
        let (start, line) = (self.skip_blanks(), self.line);
        let fault = || Fault::Expected("an opening bracket", excerpt(start));
        self.value()?.group().ok_or_else(|| Error { line, fault: fault() })
    }

    fn item(&mut self) -> Result<Item<'a>, Error> {
        self.skip_blanks();
        let (line, first) = (self.line, self.value()?);
        Ok(match first.text() {
            Some(key) if self.eat(":") || self.eat("=") => {
                Item { line, key: Some(key.into()), value: self.value()? }
            }
            _ => Item { line, key: None, value: first },
        })
    }

    fn value(&mut self) -> Result<Value<'a>, Error> {
        if quoted::opening(self.skip_blanks()).is_some() {
            let unreadable = || self.error(Fault::String(excerpt(self.rest)));
            let (string, rest) = quoted::split(self.rest).ok_or_else(unreadable)?;
            self.rest = rest;
            return Ok(Value::String(string));
        }
        match (self.word(), self.rest.chars().next()) {
            ("", Some('[')) => Ok(Value::Group(self.brackets("]", drop)?)),
            ("", Some('{')) => Ok(Value::Group(self.brackets("}", drop)?)),
            ("", Some('(')) => Ok(Value::Group(self.brackets(")", drop)?)),
            ("", _) => Err(self.expected("a value")),
            ("...", _) => Err(self.error(Fault::Elided)),
            (name, Some('(')) => self.call(name),
            (word, _) => Ok(Value::Word(without_integer_mark(word).into())),
        }
    }

    /// Takes a run of characters up to the next mark, or all of `<class 'int'>`.
    fn word(&mut self) -> &'a str {
        let is_mark = |found: char| found.is_whitespace() || ",:=()[]{}\"'`".contains(found);
        let end = match self.rest.strip_prefix('<') {
            Some(_) => self.rest.find(['\r', '\n', ',']),
            None => self.rest.find(is_mark),
        };
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        word
    }

    /// `Counter({...})` and `np.int64(12)` stand for their argument. In `c(12, 42)` and `dict(A=12)`,
    /// the arguments are the items.
    fn call(&mut self, name: &str) -> Result<Value<'a>, Error> {
        let name = name.rsplit('.').next().unwrap_or(name);
        let mut arguments = Vec::new();
        let group = self.brackets(")", |item| {
            let is_attribute = item.key.as_deref().is_some_and(|key| ATTRIBUTES.contains(&key));
            if arguments.len() < 3 && (arguments.is_empty() || !is_attribute) {
                arguments.push(item.key.is_none().then_some(item.value));
            }
        })?;
        Ok(match (name, &arguments[..]) {
            ("Fraction", [Some(Value::Word(above)), Some(Value::Word(below))]) => {
                Value::Word(format!("{above}/{below}").into())
            }
            (_, [Some(Value::Group(inner))]) | ("defaultdict", [_, Some(Value::Group(inner))]) => {
                Value::Group(Group { is_wrapped: true, ..*inner })
            }
            ("Decimal", [Some(Value::String(number))]) => Value::Word(number.clone().into()),
            (_, [Some(value)]) if CASTS.iter().any(|cast| name.starts_with(cast)) => value.clone(),
            _ => Value::Group(Group { is_wrapped: true, ..group }),
        })
    }

    /// Takes an opening bracket and all up to `close`, and shows each item to `visit`.
    fn brackets(
        &mut self,
        close: &str,
        mut visit: impl FnMut(Item<'a>),
    ) -> Result<Group<'a>, Error> {
        if self.depth == MAX_DEPTH {
            return Err(self.error(Fault::TooDeep));
        }
        self.depth += 1;
        self.rest = &self.rest[1..];
        let (start, line) = (self.rest, self.line);
        // NumPy parts items by spaces alone. A mixture, as in `[1,234 5]`, is a mistake.
        let mut uses_commas = (close != "]").then_some(true);
        while !self.eat(close) {
            visit(self.item()?);
            if !self.skip_blanks().starts_with(close) {
                let has_comma = self.rest.starts_with(',');
                if has_comma != *uses_commas.get_or_insert(has_comma) {
                    return Err(self.expected(if has_comma { "a space" } else { "a comma" }));
                }
                self.eat(",");
            }
        }
        self.depth -= 1;
        let inside = &start[..start.len() - self.rest.len() - close.len()];
        Ok(Group { inside, line, is_wrapped: false })
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.skip_blanks().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    /// Passes white space and comments, and returns what follows. Only here can a line end.
    fn skip_blanks(&mut self) -> &'a str {
        let mut rest = self.rest.trim_start();
        while rest.starts_with("# ") || rest.starts_with("//") {
            rest = rest.trim_start_matches(|found| !matches!(found, '\r' | '\n')).trim_start();
        }
        self.line += Lines::new(self.rest).at(self.rest.len() - rest.len()) - 1;
        self.rest = rest;
        rest
    }

    fn expected(&self, what: &'static str) -> Error {
        self.error(match self.rest {
            "" => Fault::Unclosed,
            rest => Fault::Expected(what, excerpt(rest)),
        })
    }

    fn error(&self, fault: Fault) -> Error {
        Error { line: self.line, fault }
    }
}

/// R writes the integer 12 as `12L`.
fn without_integer_mark(word: &str) -> &str {
    word.strip_suffix('L').filter(|digits| digits.parse::<i64>().is_ok()).unwrap_or(word)
}
