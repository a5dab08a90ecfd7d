"""A canonical Huffman code over any symbols, without a file around it."""

from __future__ import annotations

import contextlib
import itertools
import math
import numbers
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, SupportsFloat, SupportsIndex, TypeVar, overload

from . import _native, _tensors
from ._buffers import Array, Data, fill, readable
from ._items import BYTE

S = TypeVar("S")
T = TypeVar("T")

_MAX_LENGTH = 23
_MAX_COUNT = 2**64 - 1


class Code(Generic[S]):
    """A canonical Huffman code, for up to 2**20 symbols and codewords of up to 23 bits.

    Make one with `from_counts`, `from_lengths` or `from_table`. From a list, its symbols are 0, 1,
    2 and so on. From a mapping they are the keys, which must be sortable. Codes can be compared,
    hashed and pickled. Counts, lengths, tables and symbols that are wrong raise `ValueError`.

    >>> code = Code.from_counts({"a": 5, "b": 2, "n": 2})
    >>> code.codewords
    {'a': '1', 'b': '01', 'n': '00'}
    >>> code.decode(code.encode("banana"), 6)
    ['b', 'a', 'n', 'a', 'n', 'a']
    """

    _code: _native.Code
    _keys: tuple[S, ...] | None

    def __init__(self) -> None:
        raise TypeError("use Code.from_counts, Code.from_lengths or Code.from_table")

    @classmethod
    def _of(cls, code: _native.Code, keys: tuple[Any, ...] | None) -> Code[Any]:
        self = cls.__new__(cls)
        self._code, self._keys = code, keys
        return self

    @overload
    @classmethod
    def from_counts(  # type: ignore[overload-overlap]
        cls, counts: Mapping[T, SupportsFloat], *, max_length: int = 23
    ) -> Code[T]: ...
    @overload
    @classmethod
    def from_counts(cls, counts: Iterable[SupportsFloat], *, max_length: int = 23) -> Code[int]: ...
    @classmethod
    def from_counts(cls, counts: Any, *, max_length: int = _MAX_LENGTH) -> Code[Any]:
        """The optimal code for `counts` in which no codeword has more than `max_length` bits.

        Counts may be probabilities or other weights. A symbol with count 0 gets no codeword.
        """
        if isinstance(counts, (str, bytes)):
            raise TypeError("counts are required, not a message: try collections.Counter(message)")
        if not 1 <= max_length <= _MAX_LENGTH:
            raise ValueError(f"max_length must be 1 to {_MAX_LENGTH}, not {max_length}")
        keys, values = _in_order(counts)
        return cls._of(_native.Code.from_counts(_whole_counts(values), max_length), keys)

    @overload
    @classmethod
    def from_lengths(  # type: ignore[overload-overlap]
        cls, lengths: Mapping[T, SupportsIndex]
    ) -> Code[T]: ...
    @overload
    @classmethod
    def from_lengths(cls, lengths: Iterable[SupportsIndex]) -> Code[int]: ...
    @classmethod
    def from_lengths(cls, lengths: Any) -> Code[Any]:
        """The code with these lengths, where 0 means no codeword.

        They must use up all codewords, except that a lone symbol has length 1.
        """
        keys, values = _in_order(lengths)
        for length in values:
            if not 0 <= length <= _MAX_LENGTH:
                raise ValueError(f"a length must be 0 to {_MAX_LENGTH}, not {length}")
        return cls._of(_native.Code.from_lengths(values), keys)

    @overload
    @classmethod
    def from_table(cls, table: Data, alphabet: Iterable[T]) -> Code[T]: ...
    @overload
    @classmethod
    def from_table(cls, table: Data, alphabet: SupportsIndex | None = None) -> Code[int]: ...
    @classmethod
    def from_table(cls, table: Data, alphabet: Any = None) -> Code[Any]:
        """The code whose `table` this is.

        A table holds only lengths, so `alphabet` gives the symbols, in any order, or their number.
        Other data may then follow the table, from `len(code.table)` on. Without `alphabet`, the
        symbols are numbered up to where the table ends.
        """
        alphabet = _plain(alphabet)
        keys = _sorted(alphabet) if isinstance(alphabet, Iterable) else None
        size = alphabet if keys is None else len(keys)
        return cls._of(_native.Code.from_table(readable(table).buffer, size), keys)

    @cached_property
    def alphabet(self) -> tuple[S, ...]:
        """All symbols in their order, also those without a codeword."""
        return self._keys or tuple(range(len(self._code.lengths)))  # type: ignore[arg-type]

    @cached_property
    def lengths(self) -> Any:
        """`lengths[symbol]` is the length of its codeword, or 0 if it has none.

        It is a `dict` if the code was made from symbols, and otherwise a `list`.
        """
        lengths = self._code.lengths
        return dict(zip(self._keys, lengths, strict=True)) if self._keys else list(lengths)

    @cached_property
    def codewords(self) -> dict[S, str]:
        """Each symbol that has a codeword, with its zeros and ones."""
        return {self.alphabet[number]: word for number, word in self._code.codewords}

    @property
    def table(self) -> bytes:
        """The lengths as a nibble table."""
        return self._code.table

    def encode(self, symbols: Iterable[S] | Data) -> bytes:
        """The codewords of `symbols`, first bit highest, padded with zeros to a whole byte.

        Keep the number of symbols for `decode`, since padding can look like codewords. Strings,
        bytes and integer arrays are quickest. An array is read in C order.
        """
        if isinstance(symbols, str) and self._characters:
            try:
                return self._code.encode_text(symbols, self._characters)
            except ValueError:
                pass  # The general way takes lone surrogates, and names an unknown character.
        elif type(symbols) is bytes and self._integers:
            return self._code.encode_integers(symbols, BYTE, self._integers)
        elif not isinstance(symbols, (list, tuple)) and self._integers:
            with contextlib.suppress(TypeError):
                array = readable(symbols)  # type: ignore[arg-type]
                if array.item.is_integer:
                    return self._code.encode_integers(array.buffer, array.item, self._integers)
        objects: Any = getattr(symbols, "flat", symbols)
        if _tensors.is_tensor(objects):
            _tensors.check(objects)
            objects = objects.reshape(-1).tolist()
        return self._code.encode_numbers(list(map(self._numbers.__getitem__, objects)))

    def decode(self, data: Data, count: int) -> list[S]:
        """The first `count` symbols of `data`. There is no checksum, so damage may go unseen."""
        # For a short message, `readable` would take longer than the decoding.
        packed = data if type(data) is bytes else readable(data).buffer
        return self._code.decode_objects(packed, count, self.alphabet)

    def decode_into(self, data: Data, out: Data) -> int:
        """Fill the integer array `out` with symbols, and return how many bytes of `data` they took.

        `out` is a torch tensor, or contiguous in C order. After an error it may hold anything.
        """
        packed = readable(data).buffer

        def decode(array: Array) -> int:
            if not (array.item.is_integer and self._integers):
                raise TypeError("decode_into needs a code of integers and an array of integers")
            return self._code.decode_integers(packed, array.buffer, array.item, self._integers)

        return fill(out, decode)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Code):
            return NotImplemented
        return self._code.lengths == other._code.lengths and self.alphabet == other.alphabet

    def __hash__(self) -> int:
        return hash(self._code.lengths)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_table, (self.table, self._keys)

    def __repr__(self) -> str:
        lengths = self._code.lengths
        coded = len(lengths) - lengths.count(0)
        return f"<nibhuff.Code of {coded} symbols, with up to {max(lengths)} bits>"

    @cached_property
    def _numbers(self) -> dict[S, int]:
        """The place in the alphabet of each symbol that has a codeword."""
        numbered = zip(self.alphabet, itertools.count())
        return _Numbers(itertools.compress(numbered, self._code.lengths))

    @cached_property
    def _integers(self) -> _native.Numbering | None:
        return self._numbering(operator.index)

    @cached_property
    def _characters(self) -> _native.Numbering | None:
        return self._numbering(ord) if isinstance(self.alphabet[0], str) else None

    def _numbering(self, value: Callable[[Any], int]) -> _native.Numbering | None:
        """None unless every symbol has a `value`."""
        try:
            return _native.Numbering(list(map(value, self.alphabet)), self._code.lengths)
        except (TypeError, OverflowError):
            return None


class _Numbers(dict[S, int]):
    def __missing__(self, symbol: S) -> int:
        raise ValueError(f"symbol {symbol!r} has no code")


def _plain(values: Any) -> Any:
    """A tensor as Python's numbers. Its own items are tensors, which are hashed by their identity."""
    if not _tensors.is_tensor(values):
        return values
    _tensors.check(values)
    return values.tolist()


def _sorted(symbols: Iterable[Any]) -> tuple[Any, ...]:
    given = list(symbols)
    try:
        keys = tuple(sorted(given))
    except TypeError as error:
        raise TypeError(
            f"the symbols must be sortable, so that a reader numbers them in the same way ({error})."
            " Give them one type, such as str, or number them yourself and pass a list"
        ) from None
    # Without a strict order, a reader could number the symbols in another way.
    for first, second in itertools.pairwise(keys):
        if not first < second:
            raise ValueError(f"the symbols {first!r} and {second!r} are equal, or have no order")
    return keys


def _in_order(values: Any) -> tuple[tuple[Any, ...] | None, list[Any]]:
    """The sorted keys, if there are any, and the values in that order."""
    # A pandas Series is no mapping, but has keys. `dict` goes by the same sign.
    if not hasattr(values, "keys"):
        return None, list(_plain(values))
    keys = _sorted(values.keys())
    return keys, [values[key] for key in keys]


def _whole_counts(counts: Sequence[Any]) -> Sequence[int]:
    """`counts` as 64-bit integers: as they are, or else scaled so that the largest just fits."""
    for count in counts:
        if not 0 <= count < math.inf:
            raise ValueError(f"a count must be finite and 0 or more, not {count}")
    if all(isinstance(count, numbers.Integral) and count <= _MAX_COUNT for count in counts):
        return counts
    exact = [Fraction(c if isinstance(c, (int, Fraction)) else float(c)) for c in counts]
    scale = _MAX_COUNT / (max(exact) or Fraction(1))
    return [math.ceil(count * scale) for count in exact]
