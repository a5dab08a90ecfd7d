"""Writing a `.nh` file. Its last chunk is written only when all has gone well."""

import codecs
import contextlib
import errno
import io
import pickle
import threading
import warnings
from collections.abc import Callable
from types import TracebackType
from typing import Any, BinaryIO, cast

from . import _native
from ._buffers import Data, readable


class Writer(io.BufferedIOBase):
    """Compresses what it is given into `file`."""

    mode = "wb"

    def __init__(self, file: Any, options: _native.Options, *, owns_file: bool) -> None:
        self._file, self._owns_file = file, owns_file
        self._encoder: _native.Encoder | None = _native.Encoder(options)
        self._position = 0
        self._is_closed = False
        self._lock = threading.RLock()

    @property
    def name(self) -> Any:
        return self._file.name

    @property
    def closed(self) -> bool:
        return self._is_closed

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        """The number of bytes written since the file was opened, before compression."""
        self._check_open()
        return self._position

    def write(self, data: Data, /) -> int:
        """Compress `data`, any buffer or NumPy array, and return its size in bytes."""
        # A pickle holds a buffer in the order of its memory, also if that is Fortran's.
        rest = data.raw() if isinstance(data, pickle.PickleBuffer) else readable(data).bytes
        size = len(rest)
        with self._lock:
            encoder = self._take_encoder()
            while rest:
                taken, coded = encoder.write(rest)
                self._send(coded)
                rest = rest[taken:]
            self._position += size
            self._encoder = encoder
        return size

    def flush(self) -> None:
        """Make all data so far decodable. That ends a chunk, which costs some bytes."""
        with self._lock:
            encoder = self._take_encoder()
            self._send(encoder.flush())
            self._flush_file()
            self._encoder = encoder

    def close(self) -> None:
        """Complete the file. If an earlier write failed, close it as it is and raise `OSError`."""
        self._end(_native.Encoder.finish)

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is None:
            self.close()
        else:
            self._abandon()

    def __del__(self) -> None:
        # Unlike other files, this one is not completed now: an exception may be why it is dropped.
        if not self.closed:
            self._abandon()
            message = "a nibhuff file was not closed, so readers will report it as cut short"
            warnings.warn(message, RuntimeWarning, stacklevel=2, source=self)

    def _abandon(self) -> None:
        """Close the file with the data so far, but without its last chunk."""
        # A second failure would hide the one that brought us here.
        with contextlib.suppress(Exception):
            self._end(_native.Encoder.flush)

    def _end(self, last_bytes: Callable[[_native.Encoder], bytes]) -> None:
        with self._lock:
            if self.closed:
                return
            try:
                self._send(last_bytes(self._take_encoder()))
                self._flush_file()
            finally:
                self._is_closed = True
                if self._owns_file:
                    self._file.close()

    def _take_encoder(self) -> _native.Encoder:
        """The caller puts it back if it succeeds. So after any exception, even Ctrl-C, there is
        none to go on with, and the file cannot be completed with a piece missing."""
        self._check_open()
        encoder, self._encoder = self._encoder, None
        if encoder is None:
            raise OSError("an earlier write failed, so the file is incomplete")
        return encoder

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _send(self, coded: bytes) -> None:
        while coded:
            count = self._file.write(coded)
            # For a raw file `None` means "would block". Other objects just keep no count.
            if count is None and not isinstance(self._file, io.RawIOBase):
                return
            if not count:
                raise BlockingIOError(errno.EAGAIN, "the file takes no more data")
            coded = coded[count:]

    def _flush_file(self) -> None:
        if hasattr(self._file, "flush"):
            self._file.flush()


class TextWriter(io.TextIOWrapper):
    """Text for a `Writer`. A plain wrapper would complete the file however it ends."""

    def __init__(
        self,
        writer: Writer,
        encoding: str | None,
        errors: str | None,
        newline: str | None,
        *,
        is_new: bool,
    ) -> None:
        super().__init__(cast(BinaryIO, writer), encoding, errors, newline, write_through=True)
        # A byte order mark belongs at the start only. In a file that cannot seek, the wrapper
        # would never write that of UTF-16 or UTF-32, and always that of UTF-8.
        name = codecs.lookup(self.encoding).name
        if is_new and name in ("utf-16", "utf-32"):
            writer.write("".encode(name))
        if not is_new and name == "utf-8-sig":
            self.reconfigure(encoding="utf-8", errors=self.errors)

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is not None:
            cast(Writer, self.buffer).__exit__(kind, error, traceback)
        self.close()

    def __del__(self) -> None:
        """Leaves the end to the `Writer`, which has all the text."""
