"""Compares Python's speed with the Rust library's, and two Python threads with one.

cargo build --release --manifest-path python/Cargo.toml --example library
python python/benches/binding.py python/target/release/examples/library FILE...
"""

import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from timing import least_seconds, print_header, print_row

import nibhuff

ROUNDS = 7


def on_two_threads(call: Callable[[], bytes]) -> float:
    """The seconds for each call, when two threads make four calls each."""
    with ThreadPoolExecutor(2) as pool:
        return least_seconds(lambda: list(pool.map(lambda _: len(call()), range(8))), 1) / 8


def measure(library: str, path: Path) -> None:
    data = path.read_bytes()
    file = nibhuff.compress(data)
    calls = [partial(nibhuff.compress, data), partial(nibhuff.decompress, file)]
    # The three take turns, so that all see the same state of the machine.
    rounds = []
    for _ in range(ROUNDS):
        rust = map(float, subprocess.check_output([library, path]).split())
        rounds.append([*rust, *map(least_seconds, calls), *map(on_two_threads, calls)])
    least = [min(column) for column in zip(*rounds, strict=True)]
    for nth, call in enumerate(calls):
        rust_alone, alone, paired = least[nth::2]
        print_row(
            f"`{call.func.__name__}`, `{path.name}`",
            f"{len(data) / rust_alone / 1e6:,.0f}",
            f"{len(data) / alone / 1e6:,.0f}",
            f"{rust_alone / alone:.0%}",
            f"{alone / paired:.2f}x",
        )


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    print_header("Call", "Rust, MB/s", "Python, MB/s", "Python to Rust", "Two threads to one")
    for name in sys.argv[2:]:
        measure(sys.argv[1], Path(name))
