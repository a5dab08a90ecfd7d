"""The types of the encoder's options, which are the flags of `nibhuff compress`."""

from typing import Literal, TypedDict

Level = Literal["fast", "default", "best"]
Coder = Literal["auto", "huffman", "runs", "arithmetic"]
Layout = Literal["auto", "serial"]
Element = Literal["auto", "u8", "i8", "i16", "i24", "i32", "i64", "f16", "bf16", "f32", "f64"]
ByteOrder = Literal["auto", "little", "big"]


class Advice(TypedDict, total=False):
    """What the data consists of. Sizes are in bytes."""

    element: Element | None
    byte_order: ByteOrder | None
    record_size: int | None
    row_size: int | None


class Options(Advice, total=False):
    level: Level
    coder: Coder
    layout: Layout
