"""The codec `nibhuff` for numcodecs, and so for Zarr format 2. It has an entry point."""

from typing import Any

from numcodecs.abc import Codec
from numcodecs.compat import ensure_ndarray_like, ndarray_copy

from . import _native
from ._buffers import Data
from ._memory import compress, decompress
from ._options import Level

__all__ = ["Nibhuff"]


class Nibhuff(Codec):  # type: ignore[misc]
    """Turns a buffer into a `.nh` file. `level` is "fast", "default" or "best"."""

    codec_id = "nibhuff"

    def __init__(self, level: Level = "default") -> None:
        _native.Options(level=level)
        self.level = level

    def encode(self, buf: Data) -> bytes:
        """Compress `buf`. As in all of numcodecs, an array in Fortran order stays in that order."""
        array = ensure_ndarray_like(buf)
        is_fortran = array.flags.f_contiguous and not array.flags.c_contiguous
        return compress(array.T if is_fortran else buf, level=self.level)

    def decode(self, buf: Data, out: Data | None = None) -> Any:
        """Decompress `buf` to new `bytes`, or into `out`, which has exactly the right size."""
        max_size = None if out is None else ensure_ndarray_like(out).nbytes
        return ndarray_copy(decompress(buf, max_size=max_size), out)
