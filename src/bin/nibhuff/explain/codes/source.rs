//! The code as arrays in Rust and in C: all that an encoder and a decoder need.

use std::io::{self, Write};

use nibhuff::code::Order;

use super::alphabet::Alphabet;
use super::book::{Book, Jpeg};

const USAGE: &str = "\
To encode a symbol, send the low lengths[symbol] bits of codes[symbol], most significant first.
To decode one, start with code = 0 and index = 0, and for each length from 1 on:
    code = 2 * code + the next bit
    if 0 <= code - smallest[length] < per_length[length]:
        the symbol is by_code[index + code - smallest[length]]
    else:
        index += per_length[length]
For data together with a ready-made decoder, use `nibhuff embed`.";

/// What the two languages write differently.
struct Language {
    preamble: &'static str,
    /// The type of an unsigned number of so many bits.
    unsigned: fn(u32) -> String,
    string_type: &'static str,
    string: fn(&str) -> String,
    /// What stands before an array's items, given its comment, name, type and size.
    open: fn(&str, &str, &str, usize) -> String,
    close: &'static str,
}

pub fn rust(out: &mut dyn Write, book: &Book, name: Option<&str>) -> io::Result<()> {
    let rust = Language {
        preamble: "",
        unsigned: |bits| format!("u{bits}"),
        string_type: "&str",
        string: |symbol| format!("{symbol:?}"),
        open: |about, name, item, size| {
            format!("/// {about}\npub static {}: [{item}; {size}] = [", name.to_uppercase())
        },
        close: "];",
    };
    let prefix = name.map_or(String::new(), |name| format!("{name}_"));
    Source { out, language: rust, prefix }.print(book)
}

pub fn c(out: &mut dyn Write, book: &Book, name: Option<&str>) -> io::Result<()> {
    let c = Language {
        preamble: "\n#include <stdint.h>\n",
        unsigned: |bits| format!("uint{bits}_t"),
        string_type: "char *const",
        string: c_string,
        open: |about, name, item, size| format!("/* {about} */\nconst {item} {name}[{size}] = {{"),
        close: "};",
    };
    Source { out, language: c, prefix: format!("{}_", name.unwrap_or("huffman")) }.print(book)
}

/// Escapes are octal, because a hex escape would swallow the digits after it. `?` starts trigraphs.
fn c_string(symbol: &str) -> String {
    let characters = symbol.bytes().map(|byte| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", characters.collect::<String>())
}

struct Source<'a> {
    out: &'a mut dyn Write,
    language: Language,
    /// What the name of each array starts with.
    prefix: String,
}

#[derive(Clone, Copy)]
enum Base {
    Decimal,
    Hex,
}

impl Source<'_> {
    fn print(mut self, book: &Book) -> io::Result<()> {
        let order = match book.code.order() {
            Order::Richards => "Richards's",
            Order::Jpeg => "JPEG's",
            _ => "DEFLATE's",
        };
        writeln!(
            self.out,
            "/* A canonical Huffman code in {order} order, made by `nibhuff codes`.\n *"
        )?;
        USAGE.lines().try_for_each(|line| writeln!(self.out, " * {line}"))?;
        write!(self.out, " */\n{}", self.language.preamble)?;

        if let Alphabet::Words(words) = &book.alphabet {
            let words: Vec<_> = words.iter().map(|word| (self.language.string)(word)).collect();
            self.array(
                "What each symbol stands for.",
                "symbols",
                self.language.string_type,
                1,
                &words,
            )?;
        }
        self.for_encoding(book)?;
        self.for_decoding(book)?;
        if let Some(Jpeg { bits, huffval }) = &book.jpeg {
            let about = "JPEG's BITS: the number of codes of each length, from 1 to 16.";
            self.numbers(about, "bits", Base::Decimal, *bits)?;
            let about = "JPEG's HUFFVAL: the symbols, in the order of their codes.";
            self.numbers(about, "huffval", Base::Hex, huffval.iter().copied())?;
        }
        let about = "The lengths as a nibble table, padded to a whole byte.";
        self.numbers(about, "table", Base::Hex, book.table.to_bytes())
    }

    fn for_encoding(&mut self, Book { code, counts, .. }: &Book) -> io::Result<()> {
        let about = "The length of each symbol's code, in bits; 0 where it has none.";
        self.numbers(about, "lengths", Base::Decimal, code.lengths().iter().copied())?;
        let codes = (0..counts.len() as u32)
            .map(|symbol| code.codeword(symbol).map_or(0, |word| word.bits()));
        self.numbers("Each symbol's code, in the low bits.", "codes", Base::Hex, codes)
    }

    fn for_decoding(&mut self, Book { code, .. }: &Book) -> io::Result<()> {
        let mut lengths = vec![(0, 0); usize::from(code.longest()) + 1];
        for (smallest, count) in code.smallest_codewords() {
            lengths[usize::from(smallest.length())] = (smallest.bits(), count as u32);
        }
        let (smallest, counts): (Vec<_>, Vec<_>) = lengths.into_iter().unzip();
        self.numbers("The smallest code of each length.", "smallest", Base::Hex, smallest)?;
        self.numbers("The number of codes of each length.", "per_length", Base::Decimal, counts)?;

        let mut symbols: Vec<_> = code.iter().collect();
        symbols.sort_unstable_by_key(|(_, word)| (word.length(), word.bits()));
        let symbols = symbols.into_iter().map(|(symbol, _)| symbol);
        self.numbers("The symbols, by length and then by code.", "by_code", Base::Decimal, symbols)
    }

    /// An array of the narrowest type that holds `numbers`.
    fn numbers(
        &mut self,
        about: &str,
        name: &str,
        base: Base,
        numbers: impl IntoIterator<Item: Into<u32>>,
    ) -> io::Result<()> {
        let numbers: Vec<u32> = numbers.into_iter().map(Into::into).collect();
        let largest = numbers.iter().copied().fold(1, u32::max);
        let bits = (largest.ilog2() + 1).next_power_of_two().max(8);
        let items = numbers.iter().map(|number| match base {
            Base::Decimal => format!("{number:0$}", largest.ilog10() as usize + 1),
            Base::Hex => format!("0x{number:00$X}", bits as usize / 4),
        });
        let (item, per_line) = ((self.language.unsigned)(bits), if bits == 8 { 16 } else { 8 });
        self.array(about, name, &item, per_line, &Vec::from_iter(items))
    }

    fn array(
        &mut self,
        about: &str,
        name: &str,
        item: &str,
        per_line: usize,
        items: &[String],
    ) -> io::Result<()> {
        let name = format!("{}{name}", self.prefix);
        writeln!(self.out, "\n{}", (self.language.open)(about, &name, item, items.len()))?;
        items
            .chunks(per_line)
            .try_for_each(|line| writeln!(self.out, "    {},", line.join(", ")))?;
        writeln!(self.out, "{}", self.language.close)
    }
}
