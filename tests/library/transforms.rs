//! Numbers are found and split into planes wherever they start, and other data is left alone.

use nibhuff::inspect::{Filter, Transform};
use nibhuff::{Element, Options};

use crate::data::{self, bf16, compressed, kinds, transforms};

const COUNT: usize = 100_000;

/// Cuts the mantissa short, and takes what is too small for a normal number as zero.
fn f16(value: f64) -> [u8; 2] {
    let bits = (value as f32).to_bits();
    let magnitude = ((bits & 0x7FFF_FFFF) >> 13).saturating_sub((127 - 15) << 10);
    ((bits >> 31 << 15 | magnitude) as u16).to_le_bytes()
}

fn integers(levels: impl Iterator<Item = i64>, width: usize) -> Vec<u8> {
    data::integers(levels.take(COUNT), width)
}

/// Each kind of array: its type, its data, and the width and filters that suit it.
fn arrays() -> Vec<(Element, Vec<u8>, usize, &'static [Filter])> {
    let stereo =
        data::walk(1, 30.0).zip(data::walk(2, 30.0)).flat_map(|(left, right)| [left, right + 9000]);
    vec![
        (Element::Bf16, data::weights(COUNT, bf16), 2, &[Filter::Rotate]),
        (Element::F16, data::weights(COUNT, f16), 2, &[Filter::Rotate]),
        (
            Element::F32,
            data::weights(COUNT, |value| (value as f32).to_le_bytes()),
            4,
            &[Filter::Rotate],
        ),
        (Element::F64, data::weights(COUNT, f64::to_le_bytes), 8, &[Filter::Rotate, Filter::Plain]),
        (Element::I16, integers(data::walk(1, 100.0), 2), 2, &[Filter::Delta]),
        (Element::I16, integers(stereo, 2), 2, &[Filter::Delta2]),
        (Element::I32, integers(data::walk(1, 3e4), 4), 4, &[Filter::Delta]),
        (Element::I64, integers(data::walk(1, 1e9), 8), 8, &[Filter::Delta]),
    ]
}

#[test]
fn arrays_gain_at_any_offset_whether_guessed_or_named() {
    for (element, array, width, filters) in arrays() {
        let as_bytes = compressed(&array, Options::default().element(Element::U8)).len();
        let aligned = compressed(&array, Options::default()).len();
        assert!(100 * aligned < 97 * as_bytes, "{element:?}: {aligned} against {as_bytes}");
        for (lead, element) in (0..width).flat_map(|lead| [(lead, Element::Auto), (lead, element)])
        {
            let file = compressed(
                &[&b"#######"[..lead], &array, b"!"].concat(),
                Options::default().element(element),
            );
            let transform = transforms(&file)[0];
            assert_eq!((transform.width(), transform.lead()), (width, lead), "{element:?}");
            assert!(filters.contains(&transform.filter()), "{element:?}: {transform:?}");
            assert!(file.len() <= aligned + aligned / 500);
        }
    }
}

#[test]
fn bytes_that_change_slowly_get_differences() {
    let transform =
        transforms(&compressed(&integers(data::walk(1, 3.0), 1), Options::default()))[0];
    assert_eq!((transform.width(), transform.filter()), (1, Filter::Delta));
}

#[test]
fn other_data_gets_no_transform() {
    for data in [
        data::skewed(COUNT, b' ', 90),
        data::skewed(COUNT, 0, 256),
        data::noise(COUNT),
        data::page(COUNT),
    ] {
        assert_eq!(transforms(&compressed(&data, Options::default())), [Transform::NONE]);
    }
}

#[test]
fn each_chunk_has_its_own_transform() {
    let data = [data::skewed(1 << 20, b' ', 90), data::weights(COUNT, bf16)].concat();
    let widths: Vec<_> = transforms(&compressed(&data, Options::default()))
        .iter()
        .map(|transform| transform.width())
        .collect();
    assert_eq!(widths, [1, 2]);
}

#[test]
fn noisy_planes_are_stored() {
    let file = compressed(
        &data::weights(30_000, |value| (value as f32).to_le_bytes()),
        Options::default(),
    );
    assert_eq!(kinds(&file), ["stored", "stored", "stored", "huffman"]);
}

#[test]
fn every_bit_pattern_survives() {
    // Without the zeros nothing would be saved, and the chunk would be stored as it is.
    let all_halves: Vec<u8> =
        (0..=u16::MAX).chain([0; 30_000]).flat_map(u16::to_le_bytes).collect();
    let odd_floats = [0x7FC0_0001u32, 0xFFFF_FFFF, 0x7F80_0001, 0x8000_0000, 0x7F80_0000, 1]
        .map(u32::to_le_bytes);
    for data in [all_halves, odd_floats.concat().repeat(1000)] {
        for element in
            [Element::F16, Element::F32, Element::F64, Element::I16, Element::I32, Element::I64]
        {
            assert_ne!(
                transforms(&compressed(&data, Options::default().element(element))),
                [Transform::NONE]
            );
        }
    }
}
