//! The encoder's options. Any decoder reads the output of any of them.

use crate::Kernel;

/// How to compress. The same input and options give the same bytes on every CPU.
///
/// ```
/// use nibhuff::{Compressor, Element, Level, Options};
///
/// let options = Options::default().level(Level::Best).element(Element::F32);
/// let file = Compressor::new(options).compress(&[0; 4000]);
/// assert!(file.len() < 40);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Options {
    pub(crate) level: Level,
    pub(crate) layout: Layout,
    pub(crate) coder: Coder,
    pub(crate) element: Element,
    pub(crate) kernel: Kernel,
}

impl Options {
    /// Sets how hard to look for small output.
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets the order of Huffman payloads.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Sets which kinds of block to use.
    pub fn coder(self, coder: Coder) -> Self {
        Self { coder, ..self }
    }

    /// Sets what the data consists of.
    pub fn element(self, element: Element) -> Self {
        Self { element, ..self }
    }

    /// Sets the kernel, which changes the speed and never the output.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }
}

/// How hard to look for small output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Large fixed blocks, whose counts come from a sample.
    Fast,
    /// Blocks end where a new table pays for its bytes and its decoding time.
    #[default]
    Default,
    /// Finely placed blocks, and lengths tuned to the table's cost. Far slower.
    Best,
}

/// The order of the bits in Huffman payloads. Both take the same room.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// Pivot order, which decodes fastest, except in very short blocks.
    #[default]
    Auto,
    /// One codeword after another, for the simplest decoders.
    Serial,
}

/// Which kinds of block to use. With each, one repeated byte and data that would grow have blocks of
/// their own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coder {
    /// Huffman, or runs where they save a tenth or more.
    #[default]
    Auto,
    /// A Huffman code over bytes.
    Huffman,
    /// Huffman codes over the lengths of runs of equal bits.
    Runs,
    /// Adaptive arithmetic coding: below one bit a byte, but much slower.
    Arithmetic,
}

/// What the data consists of. Elements are little-endian, and may start at any offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Element {
    /// Guess for each chunk, from a sample.
    #[default]
    Auto,
    /// Bytes, with no transform.
    U8,
    /// 16-bit integers, signed or not.
    I16,
    /// 32-bit integers, signed or not.
    I32,
    /// 64-bit integers, signed or not.
    I64,
    /// IEEE half-precision floats.
    F16,
    /// bfloat16.
    Bf16,
    /// Single-precision floats.
    F32,
    /// Double-precision floats.
    F64,
}
