"""Reading tensors: all of them, one, or some rows of one."""

import contextlib
import io
import math
import os
import weakref
from collections.abc import Mapping
from numbers import Integral
from typing import Any, Self, TypeAlias

from .. import _native
from .._buffers import Data, readable
from .._sources import FileSource, MemorySource, SharedSource
from .._threads import thread_count
from . import _header
from ._contents import Part, contents_of
from ._frameworks import Framework, named
from ._header import PREFIX_SIZE, Entry, SafetensorError

Path: TypeAlias = str | os.PathLike[str]


class Tensors:
    """The tensors of a file whose header has been checked."""

    def __init__(self, source: SharedSource, framework: Framework, threads: int) -> None:
        self.framework, self._threads = framework, thread_count(threads)
        self._contents = contents_of(source)
        size = _header.size_of(self._bytes(0, PREFIX_SIZE), self._contents.size)
        self._data_start = PREFIX_SIZE + size
        text, data_size = self._bytes(PREFIX_SIZE, size), self._contents.size - self._data_start
        self.entries, self.metadata = _header.parse(text, data_size)

    def entry(self, name: str) -> Entry:
        if name not in self.entries:
            raise SafetensorError(f"the file has no tensor {name!r}")
        return self.entries[name]

    def all(self) -> dict[str, Any]:
        tensors = self.read(self.entries)
        return {name: self.framework.deliver(tensors.pop(name)) for name in self.entries}

    def read(self, entries: Mapping[str, Entry]) -> dict[str, Any]:
        """New tensors on the CPU. The chunks are decoded straight into them."""
        tensors, parts = {}, []
        for name, entry in entries.items():
            tensors[name] = self._empty(name, entry)
            out = readable(tensors[name]).bytes
            _native.ask_for_huge_pages(out)
            parts.append(Part(self._data_start + entry.start, out))
        self._contents.read(parts, self._threads)
        return tensors

    def _empty(self, name: str, entry: Entry) -> Any:
        try:
            return self.framework.empty(entry.type, entry.shape)
        except (ValueError, TypeError, RuntimeError) as error:
            # The format allows more axes than a framework does, and longer ones if another is 0.
            raise SafetensorError(f"tensor {name!r} cannot be made: {error}") from error

    def _bytes(self, start: int, size: int) -> bytes:
        out = bytearray(min(size, self._contents.size - start))
        self._contents.read([Part(start, memoryview(out))], threads=1)
        return bytes(out)


def load(data: Data, framework: Framework, threads: int) -> dict[str, Any]:
    return Tensors(MemorySource(readable(data).bytes), framework, threads).all()


class safe_open:
    """A `.safetensors` file, compressed or not, from which single tensors can be read.

    Threads and forked processes may share it. Each tensor that it gives is new and writable.

    Args:
        framework: "pt" for torch tensors, or "np" for NumPy arrays.
        device: Where torch tensors go once they are decoded.
        backend: Taken for the sake of `safetensors`. The file is read, and never mapped.
        threads: The most threads for one call; 0 is one for each core.

    Raises:
        SafetensorError: If the header breaks the format's rules.
        nibhuff.Error: Here or in a later call, where the compressed file is damaged.
    """

    def __init__(
        self,
        filename: Path,
        framework: str,
        device: Any = "cpu",
        *,
        backend: str = "mmap",
        threads: int = 0,
    ) -> None:
        if backend not in ("mmap", "pread"):
            raise SafetensorError(f"backend must be 'mmap' or 'pread', not {backend!r}")
        with contextlib.ExitStack() as on_failure:
            file = on_failure.enter_context(io.FileIO(os.fspath(filename)))
            source = FileSource(file) if file.seekable() else MemorySource(memoryview(file.read()))
            self._open: Tensors | None = Tensors(source, named(framework, device), threads)
            # A slice may outlive the `with` block, so the file closes when its last user has gone.
            weakref.finalize(self._open, on_failure.pop_all().close).atexit = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._open = None

    def keys(self) -> list[str]:
        """The names of the tensors, sorted."""
        return sorted(self._tensors.entries)

    def offset_keys(self) -> list[str]:
        """The names of the tensors in the file's order, which is the quickest to read them in."""
        return list(self._tensors.entries)

    def metadata(self) -> dict[str, str] | None:
        """The header's `__metadata__`, if it has any."""
        metadata = self._tensors.metadata
        return None if metadata is None else dict(metadata)

    def get_tensor(self, name: str) -> Any:
        """One tensor. Only the chunks that it lies in are decoded."""
        tensors = self._tensors
        return tensors.framework.deliver(tensors.read({name: tensors.entry(name)})[name])

    def get_tensors(self) -> dict[str, Any]:
        """All tensors, by name."""
        return self._tensors.all()

    def get_slice(self, name: str) -> "Slice":
        """A tensor that is not read until it is indexed, as in `get_slice(name)[:100, ::2]`."""
        return Slice(self._tensors, name)

    @property
    def _tensors(self) -> Tensors:
        if self._open is None:
            raise SafetensorError("the file is closed")
        return self._open


class Slice:
    """Takes any index that its framework does, and decodes only the span of rows that it needs."""

    def __init__(self, tensors: Tensors, name: str) -> None:
        self._tensors, self._name, self._entry = tensors, name, tensors.entry(name)

    def get_shape(self) -> list[int]:
        """The shape, as the header gives it."""
        return list(self._entry.shape)

    def get_dtype(self) -> str:
        """The type, as the header gives it, such as "BF16"."""
        return self._entry.type.code

    def __getitem__(self, index: Any) -> Any:
        entry, index = _narrowed(self._entry, index if isinstance(index, tuple) else (index,))
        rows = self._tensors.read({self._name: entry})[self._name]
        part, framework = rows[index], self._tensors.framework
        # A view would keep all the rows in memory.
        is_all = part.shape and math.prod(part.shape) == math.prod(rows.shape)
        return framework.deliver(part if is_all else framework.copy(part))


def _narrowed(entry: Entry, index: tuple[Any, ...]) -> tuple[Entry, tuple[Any, ...]]:
    """The rows from the first that `index` takes to the last, and the same index into those.

    For example, `[5:9:2, 0]` of 100 rows is `[::2, 0]` of the rows 5 to 7.
    """
    first = index[0] if index else None
    # Values of less than a byte are packed, so a row of them need not start at a byte.
    is_packed = entry.type.bits < 8 and (len(entry.shape) < 2 or entry.shape[-1] % 2)
    if entry.start == entry.end or not entry.shape or is_packed:
        return entry, index
    count = entry.shape[0]
    if (
        isinstance(first, Integral)
        and not isinstance(index[0], bool)
        and -count <= int(first) < count
    ):
        low = int(first) % count
        high, first = low + 1, 0
    elif isinstance(first, slice):
        rows = range(count)[first]
        low, high = (min(rows[0], rows[-1]), max(rows[0], rows[-1]) + 1) if rows else (0, 0)
        first = slice(None, None, rows.step)
    else:
        return entry, index
    row_size = (entry.end - entry.start) // count
    start, end = entry.start + low * row_size, entry.start + high * row_size
    return Entry(entry.type, (high - low, *entry.shape[1:]), start, end), (first, *index[1:])
