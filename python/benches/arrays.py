"""Sets speeds on real arrays beside those of Blosc2, pcodec and Zstd, on one thread.

pip install blosc2 pcodec numcodecs
python python/benches/arrays.py ARRAYS_DIRECTORY
"""

import statistics
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import blosc2
import numcodecs
import numpy as np
import pcodec
from samples import FILES, Array, load
from timing import least_seconds, print_header, print_row

import nibhuff


class Codec(NamedTuple):
    encode: Callable[[Any], bytes]
    decode: Callable[[bytes], Any]
    prepare: Callable[[Array], Any] = np.asarray


def blosc(**settings: Any) -> Codec:
    encode = partial(blosc2.compress2, nthreads=1, **settings)
    return Codec(encode, partial(blosc2.decompress2, nthreads=1))


def pco(arrange: Callable[[Array], Array]) -> Codec:
    def prepare(array: Array) -> Array:
        """pcodec takes one axis of numbers, in the machine's byte order, and has no 24-bit type."""
        flat = arrange(array).ravel()
        if flat.itemsize == 3:
            padded = np.pad(flat.view("u1").reshape(-1, 3), [(0, 0), (1, 0)])
            return np.asarray(padded.view("<i4").ravel() >> 8)
        is_numeric = flat.dtype.kind != "V"
        return flat.astype(flat.dtype.newbyteorder("=")) if is_numeric else flat.view("u1")

    config = pcodec.ChunkConfig(enable_8_bit=True)
    encode = partial(pcodec.standalone.simple_compress, config=config)
    return Codec(encode, pcodec.standalone.simple_decompress, prepare)


def contenders(array: Array) -> dict[str, Codec]:
    """A peer that has a choice of settings gets its best, and the search is not timed."""

    def best(*codecs: Codec) -> Codec:
        return min(codecs, key=lambda codec: len(codec.encode(codec.prepare(array))))

    channels = array.shape[-1] if array.shape[-1] <= 16 else 1
    kinds = blosc2.Filter
    tunings = [
        blosc(typesize=size, filters=filters, filters_meta=[0] * len(filters))
        for size in {array.itemsize, channels * array.itemsize}
        for filters in ([kinds.SHUFFLE], [kinds.SHUFFLE, kinds.BYTEDELTA], [kinds.BITSHUFFLE])
    ]
    return {
        "nibhuff": Codec(nibhuff.compress, nibhuff.decompress),
        "nibhuff, bytes": Codec(nibhuff.compress, nibhuff.decompress, np.ndarray.tobytes),
        "Blosc2": blosc(typesize=array.itemsize),
        "Blosc2, tuned": best(*tunings),
        "pcodec": best(pco(np.asarray), pco(lambda array: array.reshape(-1, channels).T)),
        "Zstd": Codec(numcodecs.Zstd().encode, numcodecs.Zstd().decode),
    }


def measure(codec: Codec, array: Array) -> tuple[float, float]:
    """The MB/s of encoding and of decoding."""
    data = codec.prepare(array)
    file = codec.encode(data)
    assert memoryview(codec.decode(file)).tobytes() == memoryview(data).tobytes()
    encoding = least_seconds(lambda: codec.encode(data))
    decoding = least_seconds(lambda: codec.decode(file))
    return array.nbytes / encoding / 1e6, array.nbytes / decoding / 1e6


def main(directory: Path) -> None:
    rows = []
    for name, description in FILES.items():
        array = load(directory / name, *description)
        rows.append([measure(codec, array) for codec in contenders(array).values()])

    print_header("Geometric mean, MB/s", *contenders(np.zeros(100)))
    for nth, title in enumerate(["Compress", "Decompress"]):
        columns = zip(*rows, strict=True)
        means = (statistics.geometric_mean(cell[nth] for cell in column) for column in columns)
        print_row(title, *(f"{mean:,.0f}" for mean in means))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
