"""torch tensors to and from compressed `.safetensors` files, as in `safetensors.torch`.

`level` is that of `nibhuff.compress`. `threads` is the most to use; 0 is one for each core.
"""

from collections.abc import Mapping
from typing import Any

from torch import Tensor

from .._buffers import Data
from .._options import Level
from . import _load
from ._frameworks import Torch
from ._load import Path, safe_open
from ._save import Metadata, Saver

__all__ = ["load", "load_file", "save", "save_file"]


def save(
    tensors: Mapping[str, Tensor],
    metadata: Metadata = None,
    *,
    level: Level = "default",
    threads: int = 0,
) -> bytes:
    """Return the tensors as a compressed file. Tensors that share memory are each stored in full."""
    return Saver(tensors, metadata, Torch(), level, threads).to_bytes()


def save_file(
    tensors: Mapping[str, Tensor],
    filename: Path,
    metadata: Metadata = None,
    *,
    level: Level = "default",
    threads: int = 0,
) -> None:
    """Write the tensors to a compressed file. If that fails, an older file stays as it was."""
    Saver(tensors, metadata, Torch(), level, threads).to_file(filename)


def load(data: Data, *, threads: int = 0) -> dict[str, Tensor]:
    """Return the tensors of a file in memory, compressed or not."""
    return _load.load(data, Torch(), threads)


def load_file(
    filename: Path, device: Any = "cpu", *, backend: str = "mmap", threads: int = 0
) -> dict[str, Tensor]:
    """Return the tensors of a file, compressed or not, on `device`."""
    with safe_open(filename, "pt", device, backend=backend, threads=threads) as file:
        return file.get_tensors()
