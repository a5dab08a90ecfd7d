"""Times one call for each small piece of real arrays, as Zarr or a database makes, beside zstd -1.

pip install zstandard
python python/benches/pieces.py ARRAYS_DIRECTORY
"""

import statistics
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import zstandard
from samples import FILES, Array, load
from timing import least_seconds, print_header, print_row

import nibhuff

SIZES_IN_KIB = [4, 16, 64, 255]
BYTES_OF_EACH_FILE = 1 << 20


def cut(array: Array, size: int) -> list[Array]:
    """Pieces of about `size` bytes from all over `array`: whole rows, or parts of a longer row."""
    while array[0].nbytes > size / 2:
        array = array.reshape(-1, *array.shape[2:])
    rows = size // array[0].nbytes
    pieces = [array[at : at + rows] for at in range(0, max(1, len(array) - rows + 1), rows)]
    return pieces[:: max(1, array.nbytes // BYTES_OF_EACH_FILE)]


def measure(
    encode: Callable[[Any], bytes], decode: Callable[[bytes], bytes], pieces: list[Any]
) -> tuple[float, float, float]:
    """The size in percent, and the MB/s of encoding and of decoding."""
    files, plain = list(map(encode, pieces)), [memoryview(piece).tobytes() for piece in pieces]
    assert list(map(decode, files)) == plain
    total = sum(map(len, plain))
    encoding = least_seconds(lambda: sum(map(len, map(encode, pieces))))
    decoding = least_seconds(lambda: sum(map(len, map(decode, files))))
    return 100 * sum(map(len, files)) / total, total / encoding / 1e6, total / decoding / 1e6


def main(directory: Path) -> None:
    arrays = [load(directory / name, *description) for name, description in FILES.items()]
    # zstd keeps its working memory too, which is its fastest way.
    zstd = zstandard.ZstdCompressor(level=1).compress, zstandard.ZstdDecompressor().decompress
    print_header("KiB", "Size, %", "Compress, MB/s", "Decompress, MB/s")
    for size in SIZES_IN_KIB:
        results = []
        for array in arrays:
            pieces = cut(array, size << 10)
            plain = [piece.tobytes() for piece in pieces]
            ours = nibhuff.compress, nibhuff.decompress
            results.append([measure(*ours, pieces), measure(*ours, plain), measure(*zstd, plain)])
        cells = []
        for nth, form in enumerate([".1f", ",.0f", ",.0f"]):
            columns = zip(*results, strict=True)
            means = [statistics.geometric_mean(cell[nth] for cell in column) for column in columns]
            cells.append(" / ".join(format(mean, form) for mean in means))
        print_row(str(size), *cells)
    print("\nEach cell has nibhuff given the array, nibhuff given its bytes, and zstd.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
