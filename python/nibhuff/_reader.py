"""Reading a `.nh` file. `io.BufferedReader` adds lines, peeking and a lock to this."""

import io
from typing import Any

from . import _native
from ._buffers import Data, writable


class Reader(io.RawIOBase):
    """The data of a `.nh` file that starts where `file` stands."""

    mode = "rb"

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

    @property
    def name(self) -> Any:
        return self._file.name

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._is_seekable

    def readinto(self, buffer: Data, /) -> int:
        return self._open_decoder().readinto(writable(buffer).bytes)

    def readall(self) -> bytes:
        data, piece = io.BytesIO(), memoryview(bytearray(256 << 10))
        while size := self.readinto(piece):
            data.write(piece[:size])
        return data.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        return self._open_decoder().seek(offset, whence)

    def tell(self) -> int:
        return self._open_decoder().tell()

    def close(self) -> None:
        super().close()
        # The decoder's buffers take megabytes.
        vars(self).pop("_decoder", None)
        if self._owns_file:
            self._file.close()

    def _open_decoder(self) -> _native.Decoder:
        if self.closed:
            raise ValueError("I/O operation on closed file")
        return self._decoder
