"""Sets `Code` beside the Huffman coders of bitarray and dahuffman.

pip install bitarray dahuffman numpy
python python/benches/codes.py TEXT_FILE
"""

import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from bitarray import bitarray, decodetree
from bitarray.util import huffman_code
from dahuffman import HuffmanCodec
from timing import least_seconds, print_header, print_row

from nibhuff import Code

# Build a code from the counts, encode the message, and decode that to a list.
Steps = tuple[Callable[[], object], Callable[[], object], Callable[[], list[Any]]]


def with_nibhuff(counts: Counter[Any], message: Any) -> Steps:
    code = Code.from_counts(counts)
    data = code.encode(message)
    return (
        # The first `encode` builds the map from symbols, so that counts too.
        lambda: Code.from_counts(counts).encode(message[:1]),
        lambda: code.encode(message),
        lambda: code.decode(data, len(message)),
    )


def with_bitarray(counts: Counter[Any], message: Any) -> Steps:
    code, bits = huffman_code(counts), bitarray()
    tree = decodetree(code)
    bits.encode(code, message)
    return (
        lambda: decodetree(huffman_code(counts)),
        lambda: bitarray().encode(code, message),
        lambda: list(bits.decode(tree)),
    )


def with_dahuffman(counts: Counter[Any], message: Any) -> Steps:
    code = HuffmanCodec.from_frequencies(counts)
    data = code.encode(message)
    return (
        lambda: HuffmanCodec.from_frequencies(counts),
        lambda: code.encode(message),
        lambda: code.decode(data, concat=list),
    )


def main(path: Path) -> None:
    text = path.read_text("latin-1")
    messages: dict[str, Any] = {
        "Characters in a `str`": text,
        "Words in a list": text.split(),
        "An `int16` array": np.random.default_rng(1).laplace(0, 40, 200_000).astype("i2"),
        "A short `str`": text[1000:1040],
    }
    print_header("Microseconds to build, encode, decode", "`Code`", "bitarray", "dahuffman")
    for title, message in messages.items():
        symbols = message.tolist() if isinstance(message, np.ndarray) else list(message)
        counts, cells = Counter(symbols), []
        for coder in (with_nibhuff, with_bitarray, with_dahuffman):
            # The peers are quicker on a list than on an array, and get it for free.
            is_list = isinstance(message, np.ndarray) and coder is not with_nibhuff
            steps = coder(counts, symbols if is_list else message)
            assert steps[2]() == symbols
            runs = 5000 if len(symbols) < 1000 else 9
            times = [1e6 * least_seconds(step, runs) for step in steps]
            cells.append(" / ".join(f"{time:,.{int(time < 10)}f}" for time in times))
        print_row(f"{title}: {len(symbols):,} symbols, {len(counts):,} different", *cells)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
