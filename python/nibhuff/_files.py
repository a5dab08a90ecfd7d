"""`open`: from a path or a file object, and a mode, to the right reader or writer."""

from __future__ import annotations

import builtins
import io
import mmap
import os
from typing import Any, BinaryIO, Literal, Protocol, TextIO, TypeAlias, Unpack, cast, overload

from . import _native
from ._memory import decompressed_size
from ._options import Options
from ._reader import Reader
from ._writer import TextWriter, Writer


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


class _Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


_Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
_File: TypeAlias = _Path | _Readable | _Writable


@overload
def open(
    file: _File,
    mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = "rb",
    **options: Unpack[Options],
) -> BinaryIO: ...
@overload
def open(
    file: _File,
    mode: Literal["rt", "wt", "xt", "at"],
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[Options],
) -> TextIO: ...
@overload
def open(
    file: _File,
    mode: str,
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[Options],
) -> Any: ...
def open(
    file: _File,
    mode: str = "rb",
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Unpack[Options],
) -> Any:
    """Open a `.nh` file, as `gzip.open` does a gzip file.

    A reader can seek, and raises `Error` where it meets damage. A written file is complete after
    `close()`, or a `with` block that ends without an exception. Otherwise it holds the data so
    far, and readers report it as cut short.

    Args:
        file: A path, or a binary file object, which is left open.
        mode: "r" to read, "w" to replace, "x" to create or "a" to append. It is binary unless
            "t" follows.
        encoding: For text modes, as for the built-in `open`; so are `errors` and `newline`.
        options: For writing: those of `compress`, except `threads`.
    """
    action, form = mode[:1], mode[1:]
    if action not in ("r", "w", "x", "a") or form not in ("", "b", "t"):
        raise ValueError(f"invalid mode: {mode!r}")

    # Every argument is checked before "w" empties the file.
    checked_options = _native.Options(**options)
    if form == "t":
        encoding = io.text_encoding(encoding)
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    elif (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline are for the text modes, such as 'rt'")

    stream: Any = file
    is_path = isinstance(file, (str, bytes, os.PathLike))
    is_new = action != "a"
    if is_path:
        path = os.fspath(cast(_Path, file))
        is_new = is_new or not _has_whole_frames(path)
        stream = builtins.open(path, action + "b", buffering=0)  # noqa: SIM115
    elif isinstance(file, io.TextIOBase) or not hasattr(file, "read" if action == "r" else "write"):
        raise TypeError(f"a path or a binary file is required, not {type(file).__name__!r}")

    if action == "r":
        reader = cast(BinaryIO, Reader(stream, owns_file=is_path))
        return io.TextIOWrapper(reader, encoding, errors, newline) if form == "t" else reader
    writer = Writer(stream, checked_options, owns_file=is_path)
    return TextWriter(writer, encoding, errors, newline, is_new=is_new) if form == "t" else writer


def _has_whole_frames(path: str | bytes) -> bool:
    """False if there is nothing to read at `path`, and an `Error` if it is not a whole file.

    What is appended to other data, or to a file that is cut short, could never be read.
    """
    if not (os.path.isfile(path) and os.access(path, os.R_OK) and os.path.getsize(path)):
        return False
    with builtins.open(path, "rb") as file:
        # The map is not closed by hand, which would fail while an error's traceback refers to it.
        decompressed_size(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    return True
