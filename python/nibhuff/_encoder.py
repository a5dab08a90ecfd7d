"""Encoding a file's chunks on several threads, for `open` and for `safetensors`."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from . import _native
from ._threads import run_in_order


class Piece(NamedTuple):
    """The data of one chunk, with its place in the frame."""

    data: memoryview
    options: _native.Options
    position: int
    is_last: bool


class Encoder:
    def __init__(self) -> None:
        # New memory for each chunk would be paged in again and again, and take longer than coding.
        self._spare: list[memoryview] = []

    def write(
        self, pieces: Iterable[Piece], write: Callable[[memoryview], object], threads: int
    ) -> None:
        """Gives `write` the bytes of each chunk in turn. They are valid only until it returns."""

        def with_room(piece: Piece) -> tuple[Piece, memoryview]:
            size = _native.compress_bound(len(piece.data))
            room = self._spare.pop() if self._spare else memoryview(b"")
            return piece, room if len(room) >= size else memoryview(bytearray(size))

        def encode(job: tuple[Piece, memoryview]) -> tuple[memoryview, int]:
            piece, room = job
            return room, _native.compress_chunk(*piece, room)

        def pass_on(encoded: tuple[memoryview, int]) -> None:
            room, size = encoded
            write(room[:size])
            self._spare.append(room)

        run_in_order(map(with_room, pieces), encode, pass_on, threads)
