//! Any of the encoder's options. The fuzz targets use this too.

use nibhuff::{ByteOrder, Coder, Element, Layout, Level, Options};

use crate::forge::Choices;

pub fn any(choices: &mut Choices) -> Options {
    use Element::*;
    Options::default()
        .level(choices.pick(&[Level::Default, Level::Fast, Level::Best]))
        .layout(choices.pick(&[Layout::Auto, Layout::Serial]))
        .coder(choices.pick(&[Coder::Auto, Coder::Huffman, Coder::Runs, Coder::Arithmetic]))
        .element(
            choices.pick(&[Auto, Auto, Auto, U8, U8, I16, I32, I64, F16, Bf16, F32, F64, I8, I24]),
        )
        .byte_order(choices.pick(&[
            ByteOrder::Auto,
            ByteOrder::Auto,
            ByteOrder::Little,
            ByteOrder::Big,
        ]))
        .record_size(if choices.one_in(4) { choices.size(300) } else { 0 })
        .row_size(if choices.one_in(4) { choices.size(1 << 20) } else { 0 })
}
