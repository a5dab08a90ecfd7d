"""Buffers and NumPy arrays as flat bytes, with what they say of their items and their shape."""

import re
import sys
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias


class Buffer(Protocol):
    """`collections.abc.Buffer`, which Python 3.11 lacks."""

    def __buffer__(self, flags: int, /) -> memoryview: ...


class NumPyArray(Protocol):
    @property
    def __array_interface__(self) -> Any: ...


Data: TypeAlias = Buffer | NumPyArray

Kind = Literal["byte", "signed", "unsigned", "float", "bfloat", "complex", "other"]

# By NumPy's `dtype.kind`.
_DTYPE_KINDS: dict[str, Kind] = {"i": "signed", "u": "unsigned", "f": "float", "c": "complex"}

# By the codes of the `struct` module.
_FORMAT_KINDS: dict[str, Kind] = {
    **dict.fromkeys("bhilqn", "signed"),
    **dict.fromkeys("BHILQN", "unsigned"),
    **dict.fromkeys("efd", "float"),
    **dict.fromkeys(["Zf", "Zd", "F", "D"], "complex"),
}

_IS_BIG_ENDIAN = {"<": False, ">": True, "!": True}

_OBJECTS = "an array of Python objects holds only their addresses; pickle it first"


class Item(NamedTuple):
    """The type of an array's items."""

    kind: Kind
    size: int
    is_big_endian: bool

    @property
    def is_integer(self) -> bool:
        return self.kind in ("byte", "signed", "unsigned")

    @property
    def is_signed(self) -> bool:
        return self.kind == "signed"


class Array(NamedTuple):
    """An array's bytes in C order. Plain bytes are one-dimensional, of the kind "byte"."""

    bytes: memoryview
    item: Item
    shape: tuple[int, ...]
    is_copy: bool = False


BYTE = Item("byte", 1, False)


def readable(data: Data) -> Array:
    """`data`, copied only if it is not contiguous."""
    if isinstance(data, bytes):
        return Array(memoryview(data), BYTE, (len(data),))
    # Without the import there can be no array, and with it we would load NumPy for everybody.
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(data, numpy.ndarray):
        return _of_numpy(numpy.asarray(data))
    if numpy and isinstance(data, numpy.generic):
        return _of_numpy(numpy.asarray(data))._replace(is_copy=True)
    return _of_buffer(data)


def writable(out: Data) -> Array:
    """`out`, never copied. The native calls refuse it if it is read-only."""
    array = readable(out)
    if array.is_copy:
        raise ValueError("the output must be an array that is contiguous in C order")
    return array


def _of_numpy(array: Any) -> Array:
    dtype = array.dtype
    if dtype.hasobject:
        raise TypeError(_OBJECTS)
    kind = "bfloat" if dtype.type.__name__ == "bfloat16" else _DTYPE_KINDS.get(dtype.kind, "other")
    item = Item(kind, dtype.itemsize, _is_big_endian(dtype.byteorder))
    if not array.flags.c_contiguous:
        return Array(memoryview(array.tobytes()), item, array.shape, is_copy=True)
    # Dates and the types of `ml_dtypes` export no buffer, but their bytes do.
    flat = array.reshape(-1).view("u1") if array.nbytes else bytearray()
    return Array(memoryview(flat), item, array.shape)


def _of_buffer(data: Any) -> Array:
    try:
        view = memoryview(data)
    except TypeError:
        name = type(data).__name__
        raise TypeError(f"a bytes-like object or a NumPy array is required, not {name!r}") from None
    # In a structure's format, the names of the fields stand between colons.
    if "O" in view.format and "O" in re.sub(":.*?:", "", view.format):
        raise TypeError(_OBJECTS)
    code, shape = view.format.lstrip("@=<>!"), view.shape or ()
    kind = "byte" if code in ("B", "c") and len(shape) < 2 else _FORMAT_KINDS.get(code, "other")
    item = Item(kind, view.itemsize, _is_big_endian(view.format[:1]))
    if not view.c_contiguous:
        return Array(memoryview(view.tobytes()), item, shape, is_copy=True)
    return Array(view.cast("B") if view.nbytes else memoryview(bytearray()), item, shape)


def _is_big_endian(mark: str) -> bool:
    return _IS_BIG_ENDIAN.get(mark, sys.byteorder == "big")
