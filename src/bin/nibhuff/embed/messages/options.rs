//! The flags that go with `--messages`.

use std::path::Path;

use encoding_rs::Encoding;

use crate::text;

#[derive(clap::Args, Default)]
#[group(id = "catalogue", requires = "messages", conflicts_with_all = ["lines", "reading", "decoder"])]
pub struct Options {
    /// What each FILE is [default: told by its ending]
    #[arg(long, value_name = "FORMAT")]
    pub input_format: Option<Syntax>,
    /// The encoding of each FILE, such as windows-1251 or shift_jis [default: as declared, or guessed]
    #[arg(long, value_name = "NAME", value_parser = text::encoding)]
    pub encoding: Option<&'static Encoding>,
    /// Write only these languages. The indexes and the fallbacks stay those of all
    #[arg(long = "language", value_name = "NAME", value_delimiter = ',')]
    pub languages: Vec<String>,
    /// The language that the program is written in, which the others fall back to [default: the first]
    #[arg(long, value_name = "NAME")]
    pub source_language: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Syntax {
    /// gettext: .po or .pot
    Po,
    /// A list of strings, or objects at any depth: .json
    Json,
    /// A header, a column of keys, and a column for each language: .csv
    Csv,
    /// The same with tabs: .tsv
    Tsv,
    /// A message on each line: .txt
    Text,
}

impl Options {
    pub fn syntax(&self, path: Option<&Path>) -> Result<Syntax, &'static str> {
        let syntax = self.input_format.or_else(|| Syntax::of(path?));
        syntax.ok_or("no ending tells what it is; give --input-format po, json, csv, tsv or text")
    }
}

impl Syntax {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "po" | "pot" => Some(Self::Po),
            "json" => Some(Self::Json),
            "csv" => Some(Self::Csv),
            "tsv" => Some(Self::Tsv),
            "txt" => Some(Self::Text),
            _ => None,
        }
    }
}
