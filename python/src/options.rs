//! The encoder's options, by the names that the command's flags have for them.

use nibhuff::{ByteOrder, Coder, Element, Layout, Level};
use pyo3::prelude::*;

use crate::errors::value_error;
use crate::natural::{Integer, natural};

type Names<T> = &'static [(&'static str, T)];

const LEVELS: Names<Level> =
    &[("fast", Level::Fast), ("default", Level::Default), ("best", Level::Best)];

const LAYOUTS: Names<Layout> = &[("auto", Layout::Auto), ("serial", Layout::Serial)];

const CODERS: Names<Coder> = &[
    ("auto", Coder::Auto),
    ("huffman", Coder::Huffman),
    ("runs", Coder::Runs),
    ("arithmetic", Coder::Arithmetic),
];

const ELEMENTS: Names<Element> = &[
    ("auto", Element::Auto),
    ("u8", Element::U8),
    ("i8", Element::I8),
    ("i16", Element::I16),
    ("i24", Element::I24),
    ("i32", Element::I32),
    ("i64", Element::I64),
    ("f16", Element::F16),
    ("bf16", Element::Bf16),
    ("f32", Element::F32),
    ("f64", Element::F64),
];

const BYTE_ORDERS: Names<ByteOrder> =
    &[("auto", ByteOrder::Auto), ("little", ByteOrder::Little), ("big", ByteOrder::Big)];

/// Checked options. `None` is the library's default.
#[pyclass(frozen, module = "nibhuff._native")]
pub struct Options(pub nibhuff::Options);

type Name<'py> = Option<Bound<'py, PyAny>>;

#[pymethods]
impl Options {
    #[new]
    #[pyo3(signature = (
        *, level=None, coder=None, layout=None, element=None, byte_order=None, record_size=None, row_size=None
    ))]
    fn new(
        level: Name<'_>,
        coder: Name<'_>,
        layout: Name<'_>,
        element: Name<'_>,
        byte_order: Name<'_>,
        record_size: Option<Integer>,
        row_size: Option<Integer>,
    ) -> PyResult<Self> {
        let options = nibhuff::Options::default()
            .level(one_of("level", LEVELS, level)?)
            .coder(one_of("coder", CODERS, coder)?)
            .layout(one_of("layout", LAYOUTS, layout)?)
            .element(one_of("element", ELEMENTS, element)?)
            .byte_order(one_of("byte_order", BYTE_ORDERS, byte_order)?)
            .record_size(natural("record_size", record_size.unwrap_or_default())?)
            .row_size(natural("row_size", row_size.unwrap_or_default())?);
        Ok(Self(options))
    }
}

fn one_of<T: Copy + Default>(argument: &str, names: Names<T>, given: Name<'_>) -> PyResult<T> {
    let Some(given) = given else { return Ok(T::default()) };
    let text = given.extract::<&str>().ok();
    names.iter().find(|&&(name, _)| Some(name) == text).map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<_> = names.iter().map(|(name, _)| format!("'{name}'")).collect();
        value_error(format!("{argument} must be one of {}, not {given:?}", names.join(", ")))
    })
}
