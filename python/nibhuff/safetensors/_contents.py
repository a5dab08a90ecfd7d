"""Any part of a file's data, whether the file is compressed or not, on several threads."""

import bisect
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from .._errors import Error
from .._native import CHUNK_SIZE, Chunk, Place
from .._sources import SharedSource
from .._threads import run_in_order
from ._header import SafetensorError


class Part(NamedTuple):
    """Memory for the data from `start` on."""

    start: int
    out: memoryview


class Plain:
    def __init__(self, source: SharedSource) -> None:
        self._source, self.size = source, source.size

    def read(self, parts: Sequence[Part], threads: int) -> None:
        pieces = [
            Part(start + at, out[at : at + CHUNK_SIZE])
            for start, out in parts
            for at in range(0, len(out), CHUNK_SIZE)
        ]
        run_in_order(pieces, self._read, _ignore, _worthwhile(threads, parts))

    def _read(self, part: Part) -> None:
        if self._source.read_into(*part) < len(part.out):
            raise SafetensorError("the file has been cut short since it was opened")


class Compressed:
    """Knows every chunk's header. A wrong size in one shows as a total that fits no tensor list."""

    def __init__(self, source: SharedSource) -> None:
        self._source = source
        self._chunks: list[Chunk] = []
        place, chunk = Place(), None
        while chunk := source.chunk_at(place, skipped=chunk):
            place = chunk.after
            if chunk.size:
                self._chunks.append(chunk)
        self._starts = [chunk.start for chunk in self._chunks]
        self.size = place.position
        # Small tensors share a chunk, and are usually asked for one after another.
        self._latest: tuple[Chunk | None, bytearray] = (None, bytearray())

    def read(self, parts: Sequence[Part], threads: int) -> None:
        """`parts` are in the order of the data."""
        run_in_order(self._by_chunk(parts), self._decode, _ignore, _worthwhile(threads, parts))

    def _by_chunk(self, parts: Sequence[Part]) -> Iterator[tuple[Chunk, list[Part]]]:
        """Each chunk that is needed, with the pieces of `parts` that lie in it."""
        current, pieces = -1, list[Part]()
        for start, out in parts:
            while out:
                nth = bisect.bisect(self._starts, start) - 1
                if nth != current and pieces:
                    yield self._chunks[current], pieces
                    pieces = []
                current, size = nth, self._starts[nth] + self._chunks[nth].size - start
                pieces.append(Part(start, out[:size]))
                start, out = start + size, out[size:]
        if pieces:
            yield self._chunks[current], pieces

    def _decode(self, job: tuple[Chunk, list[Part]]) -> None:
        chunk, pieces = job
        if len(pieces[0].out) == chunk.size:
            chunk.decompress_into(self._source.fetch(*chunk.body), pieces[0].out)
            return
        latest, data = self._latest
        if latest is not chunk:
            data = self._source.decompress(chunk)
            self._latest = chunk, data
        for start, out in pieces:
            out[:] = memoryview(data)[start - chunk.start :][: len(out)]


Contents: TypeAlias = Plain | Compressed


def contents_of(source: SharedSource) -> Contents:
    # A plain file starts with the size of its header, which is far below 2**32.
    prefix = source.fetch(0, 8)[:8]
    if len(prefix) == 8 and not any(prefix[4:]):
        return Plain(source)
    try:
        return Compressed(source)
    except Error as error:
        if error.offset == 0:
            raise SafetensorError(f"not a safetensors file, and {error.args[0]}") from None
        raise


def _worthwhile(threads: int, parts: Sequence[Part]) -> int:
    return min(threads, sum(len(part.out) for part in parts) // CHUNK_SIZE)


def _ignore(result: None) -> None:
    pass
