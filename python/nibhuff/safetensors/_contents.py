"""Any part of a file's data, whether the file is compressed or not, on several threads."""

import bisect
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from .._errors import Error
from .._native import CHUNK_SIZE, Chunk, Place
from .._sources import SharedSource
from .._threads import run_in_order
from ._header import SafetensorError

Step = TypeVar("Step")

# A thread takes several neighbouring chunks at a time. Two threads that first touch the same huge
# page at once would each have the system clear one.
_LONGEST_RUN = 8


class Part(NamedTuple):
    """Memory for the data from `start` on."""

    start: int
    out: memoryview


class Plain:
    def __init__(self, source: SharedSource) -> None:
        self._source, self.size = source, source.size

    def read(self, parts: Sequence[Part], threads: int) -> None:
        pieces = (
            Part(start + at, out[at : at + CHUNK_SIZE])
            for start, out in parts
            for at in range(0, len(out), CHUNK_SIZE)
        )
        _share_out(pieces, self._read, threads, parts)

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
        _share_out(self._by_chunk(parts), self._decode, threads, parts)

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


def _share_out(
    steps: Iterator[Step], do: Callable[[Step], None], threads: int, parts: Sequence[Part]
) -> None:
    """Does the steps that fill `parts`, each of which covers up to a chunk."""
    chunks = sum(len(part.out) for part in parts) // CHUNK_SIZE
    threads = max(1, min(threads, chunks // 2))
    run = max(1, min(_LONGEST_RUN, chunks // (2 * threads)))
    runs = iter(lambda: list(itertools.islice(steps, run)), [])
    run_in_order(runs, lambda run: list(map(do, run)), lambda _: None, threads)
