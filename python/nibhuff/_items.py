"""The type of an array's items, from a NumPy dtype, a torch dtype or a buffer's format."""

import functools
import re
import sys
from typing import Any, Literal, NamedTuple

Kind = Literal["byte", "signed", "unsigned", "float", "bfloat", "complex", "other"]


class Item(NamedTuple):
    kind: Kind
    size: int
    is_big_endian: bool

    @property
    def is_integer(self) -> bool:
        return self.kind in ("byte", "signed", "unsigned")

    @property
    def is_signed(self) -> bool:
        return self.kind == "signed"


BYTE = Item("byte", 1, False)

# By the name of a dtype without its number of bits, which is the same in NumPy and torch.
_NAMED_KINDS: dict[str, Kind] = {
    "int": "signed",
    "uint": "unsigned",
    "float": "float",
    "bfloat": "bfloat",
    "complex": "complex",
}

# By the codes of the `struct` module.
_FORMAT_KINDS: dict[str, Kind] = {
    **dict.fromkeys("bhilqn", "signed"),
    **dict.fromkeys("BHILQN", "unsigned"),
    **dict.fromkeys("efd", "float"),
    **dict.fromkeys(["Zf", "Zd", "F", "D"], "complex"),
}

_IS_BIG_ENDIAN = {"<": False, ">": True, "!": True}

_OBJECTS = "an array of Python objects holds only their addresses; pickle it first"


@functools.lru_cache(typed=True)
def of_numpy(dtype: Any) -> Item:
    if dtype.hasobject:
        raise TypeError(_OBJECTS)
    return _named(dtype.name, dtype.itemsize, dtype.byteorder)


def of_torch(tensor: Any) -> Item:
    return _named(str(tensor.dtype).removeprefix("torch."), tensor.element_size(), "=")


def of_view(view: memoryview) -> Item:
    # In a structure's format, the names of the fields stand between colons.
    if "O" in view.format and "O" in re.sub(":.*?:", "", view.format):
        raise TypeError(_OBJECTS)
    code = view.format.lstrip("@=<>!")
    if code in ("B", "c") and view.ndim < 2:
        return BYTE
    return Item(_FORMAT_KINDS.get(code, "other"), view.itemsize, _is_big_endian(view.format[:1]))


def _named(name: str, size: int, byte_order: str) -> Item:
    kind = _NAMED_KINDS.get(name.removesuffix(str(8 * size)), "other")
    return Item(kind, size, _is_big_endian(byte_order))


def _is_big_endian(mark: str) -> bool:
    return _IS_BIG_ENDIAN.get(mark, sys.byteorder == "big")
