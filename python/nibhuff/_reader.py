"""The file object for reading a `.nh` file."""

import errno
import io
from typing import Any, BinaryIO, NoReturn, cast

from ._buffers import Array, Data, fill
from ._decoder import Decoder
from ._sources import FileSource, StreamSource


class Reader(io.BufferedIOBase):
    """The data of a `.nh` file that starts where `file` stands.

    An `io.BufferedReader` gives it lines, peeking and a lock. That one stays hidden, because
    NumPy 1.24 takes any such object for a plain file, and reads from its descriptor.
    """

    mode = "rb"
    # `TextIOWrapper` asks for this on every line, and a property would be slow.
    closed = False

    def __init__(self, file: Any, *, owns_file: bool) -> None:
        self._file, self._owns_file = file, owns_file
        source = FileSource(file) if owns_file and file.seekable() else StreamSource(file)
        self._is_seekable = source.is_seekable
        self._decoder = Decoder(source)
        self._buffered: Any = io.BufferedReader(self._decoder, 64 << 10)

    def _as_text(self, encoding: str | None, errors: str | None, newline: str | None) -> Any:
        # The wrapper asks once. On a no, it would refuse `tell` and a forward `seek` too.
        is_seekable, self._is_seekable = self._is_seekable, True
        text = io.TextIOWrapper(cast(BinaryIO, self), encoding, errors, newline)
        self._is_seekable = is_seekable
        return text

    @property
    def name(self) -> Any:
        return self._file.name

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        """Whether a seek can go anywhere. On a pipe it can still go forward."""
        return self._is_seekable

    def read(self, size: int | None = -1, /) -> bytes:
        data: bytes = self._buffered.read(size)
        return self._undo(data) if self._decoder.is_blocked else data

    def read1(self, size: int = -1, /) -> bytes:
        data: bytes = self._buffered.read1(size)
        return self._undo(data) if self._decoder.is_blocked else data

    def readline(self, size: int | None = -1, /) -> bytes:
        line: bytes = self._buffered.readline(size)
        return self._undo(line) if self._decoder.is_blocked else line

    def peek(self, size: int = 0, /) -> bytes:
        data: bytes = self._buffered.peek(size)
        return self._undo(data) if self._decoder.is_blocked else data

    def readinto(self, buffer: Data, /) -> int:
        def read(out: Array) -> int:
            count: int = self._buffered.readinto(out.bytes)
            return self._undo(bytes(out.bytes[: count or 0])) if self._decoder.is_blocked else count

        return fill(buffer, read)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        return int(self._buffered.seek(offset, whence))

    def tell(self) -> int:
        return int(self._buffered.tell())

    def close(self) -> None:
        # Closing the buffered reader would wait for any thread that is blocked on a pipe.
        self.closed, self._buffered = True, _Closed()
        if hasattr(self, "_decoder"):
            self._decoder.close()
        if self._owns_file:
            self._file.close()

    def _undo(self, data: bytes | None) -> NoReturn:
        """Takes back a read that a non-blocking source left short, which would look like the end."""
        self._decoder.put_back(data or b"")
        # This makes the buffered reader forget the position that it remembers.
        self._buffered.tell()
        raise BlockingIOError(errno.EAGAIN, "the file has no more data yet")


class _Closed:
    def __getattr__(self, name: str) -> NoReturn:
        raise ValueError("I/O operation on closed file")
