//! The encoder picks the block boundaries, tables and kinds that it should.

use nibhuff::inspect::{BlockKind, PayloadOrder};
use nibhuff::{Coder, Element, Level, Options, code};

use crate::data::{self, Random, blocks, compressed, kinds};

fn bytes() -> Options {
    Options::default().element(Element::U8)
}

fn huffman() -> Options {
    bytes().coder(Coder::Huffman)
}

/// Where each block with a table of its own starts in the data.
fn table_starts(file: &[u8]) -> Vec<usize> {
    let mut end = 0;
    let starts = blocks(file).into_iter().filter_map(|block| {
        end += block.size;
        (!block.tables.is_empty()).then_some(end - block.size)
    });
    starts.collect()
}

#[test]
fn tables_change_where_the_data_does() {
    let two_kinds =
        |first_size| [data::skewed(first_size, b'a', 26), data::skewed(50_000, 200, 40)].concat();
    assert_eq!(table_starts(&compressed(&two_kinds(40_960), huffman())), [0, 40_960]);
    assert_eq!(
        table_starts(&compressed(&two_kinds(41_216), huffman().level(Level::Best))),
        [0, 41_216]
    );
    assert_eq!(table_starts(&compressed(&two_kinds(40_960), huffman().level(Level::Fast))), [0]);
    assert_eq!(table_starts(&compressed(&data::skewed(500_000, 0, 99), huffman())), [0]);
}

#[test]
fn a_table_is_reused_across_other_blocks_and_only_if_it_was_written() {
    // Noise gets a candidate table that is dropped. Had the encoder kept it, the last block would not decode.
    let text = data::skewed(16_384, b'a', 26);
    let data = [&text[..], &data::noise(16_384), &[0; 16_384], &text].concat();
    let file = compressed(&data, huffman());
    let pivot = |own_table| BlockKind::Huffman { order: PayloadOrder::Pivot, own_table };
    let found: Vec<_> = blocks(&file).iter().map(|block| block.kind).collect();
    assert_eq!(found, [pivot(true), BlockKind::Stored, BlockKind::Repeat, pivot(false)]);

    let noise_first = [data::noise(16_384), vec![0; 16_384], data::noise(16_384)].concat();
    assert_eq!(kinds(&compressed(&noise_first, huffman())), ["stored", "repeat", "stored"]);
}

#[test]
fn the_fast_level_gives_a_code_to_bytes_that_its_sample_missed() {
    let mut data = vec![b'a'; 300_000];
    for byte in 0..=255 {
        data[1171 * usize::from(byte) + 5] = byte;
    }
    assert!(compressed(&data, huffman().level(Level::Fast)).len() < data.len() / 7);
}

#[test]
fn each_level_beats_the_one_before_on_a_small_input() {
    let data = data::skewed(1500, b' ', 120);
    let [fast, default, best] = [Level::Fast, Level::Default, Level::Best]
        .map(|level| compressed(&data, huffman().level(level)).len());
    assert!(fast > default && default >= best, "{fast} {default} {best}");
}

#[test]
fn runs_are_taken_where_they_pay_and_nowhere_else() {
    let page = data::page(100_000);
    let file = compressed(&page, Options::default());
    assert_eq!(kinds(&file), ["runs"]);
    assert!(2 * file.len() < compressed(&page, huffman()).len());

    let text = data::skewed(100_000, b' ', 90);
    assert!(compressed(&text, bytes()) == compressed(&text, huffman()));
    let mixed = [&text[..16_384], &page[..16_384], &text[..16_384]].concat();
    assert_eq!(
        kinds(&compressed(&mixed, bytes().level(Level::Best))),
        ["huffman", "runs", "huffman"]
    );
}

#[test]
fn runs_may_start_with_ones_and_be_very_long() {
    let mut data = vec![0xFF; 131_072];
    data[131_071] = 0xFE;
    let file = compressed(&data, bytes().coder(Coder::Runs));
    assert_eq!((kinds(&file), file.len() < 50), (vec!["runs"], true));
}

#[test]
fn arithmetic_blocks_come_close_to_the_entropy() {
    let mut random = Random(6);
    let mut mostly_one_byte = |others: usize| -> Vec<u8> {
        (0..1_000_000)
            .map(|_| if random.below(100) > 0 { 0 } else { 1 + random.below(others) as u8 })
            .collect()
    };
    for (data, allowed) in [
        (mostly_one_byte(255), 1.03),
        (mostly_one_byte(1), 1.03),
        (data::skewed(200_000, 0, 90), 1.003),
    ] {
        let entropy = code::entropy(&code::count(&data, 256).unwrap()) * data.len() as f64 / 8.0;
        let file = compressed(&data, Options::default().coder(Coder::Arithmetic));
        assert!(
            file.len() as f64 <= allowed * entropy,
            "{} bytes for an entropy of {entropy}",
            file.len()
        );
    }
}
