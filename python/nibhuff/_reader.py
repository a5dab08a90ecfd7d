"""Reading a `.nh` file."""

import io
from typing import Any

from . import _native
from ._buffers import Data, writable


class Reader(io.BufferedIOBase):
    """The data of a `.nh` file that starts where `file` stands.

    An `io.BufferedReader` gives it lines, peeking and a lock. That one stays hidden, because
    NumPy 1.24 takes any such object for a plain file, and reads from its descriptor.
    """

    mode = "rb"

    def __init__(self, file: Any, *, owns_file: bool) -> None:
        self._file = file
        self._buffered = io.BufferedReader(_Unbuffered(file, owns_file=owns_file), 64 << 10)

    @property
    def name(self) -> Any:
        return self._file.name

    @property
    def closed(self) -> bool:
        return self._buffered.closed

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._buffered.seekable()

    def read(self, size: int | None = -1, /) -> bytes:
        return self._buffered.read(size)

    def read1(self, size: int = -1, /) -> bytes:
        return self._buffered.read1(size)

    def readline(self, size: int | None = -1, /) -> bytes:
        return self._buffered.readline(size)

    def readinto(self, buffer: Data, /) -> int:
        return self._buffered.readinto(writable(buffer).bytes)

    def peek(self, size: int = 0, /) -> bytes:
        return self._buffered.peek(size)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        return self._buffered.seek(offset, whence)

    def tell(self) -> int:
        # Unlike the other calls, `tell` does not ask whether the file is closed.
        if self.closed:
            raise ValueError("I/O operation on closed file")
        return self._buffered.tell()

    def close(self) -> None:
        self._buffered.close()


class _Unbuffered(io.RawIOBase):
    def __init__(self, file: Any, *, owns_file: bool) -> None:
        self._file, self._owns_file = file, owns_file
        # `mmap` and other file-like objects can seek without saying so.
        self._is_seekable = file.seekable() if hasattr(file, "seekable") else hasattr(file, "seek")
        # A buffered `read` would wait on a pipe for more than the chunk that has come.
        read = file.read1 if isinstance(file, io.BufferedReader) else file.read

        def seek(offset: int, whence: int) -> int:
            position: int | None = file.seek(offset, whence)
            return file.tell() if position is None else position

        self._decoder = _native.Decoder(read, seek if self._is_seekable else None)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._is_seekable

    def readinto(self, buffer: Data, /) -> int:
        return self._decoder.readinto(writable(buffer).bytes)

    def readall(self) -> bytes:
        data, piece = io.BytesIO(), memoryview(bytearray(256 << 10))
        while size := self.readinto(piece):
            data.write(piece[:size])
        return data.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        return self._decoder.seek(offset, whence)

    def tell(self) -> int:
        return self._decoder.tell()

    def close(self) -> None:
        super().close()
        # The decoder's buffers take megabytes.
        vars(self).pop("_decoder", None)
        if self._owns_file:
            self._file.close()
