"""Compares Python's speed with the Rust library's, and two Python threads with one.

cargo build --release --manifest-path python/Cargo.toml --example library
python python/benches/binding.py python/target/release/examples/library FILE...
"""

import math
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from timing import print_header, print_row

import nibhuff

ROUNDS = 7


def seconds(call: Callable[[], bytes], threads: int, calls: int) -> float:
    """The seconds for each call, when each of `threads` threads makes `calls` of them."""
    start = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda _: sum(len(call()) for _ in range(calls)), range(threads)))
    return (time.perf_counter() - start) / (threads * calls)


def measure(library: str, path: Path) -> None:
    data = path.read_bytes()
    file, calls = nibhuff.compress(data), math.ceil(2**27 / len(data))
    jobs = [partial(nibhuff.compress, data), partial(nibhuff.decompress, file)]
    # The two languages take turns, so that both see the same state of the machine.
    rust, python = [], []
    for _ in range(ROUNDS):
        rust.append([float(word) for word in subprocess.check_output([library, path]).split()])
        python.append([seconds(job, threads, calls) for job in jobs for threads in (1, 2)])
    rust_least, python_least = (map(min, zip(*rounds, strict=True)) for rounds in (rust, python))
    for job in jobs:
        rust_one, rust_two = next(rust_least), next(rust_least)
        python_one, python_two = next(python_least), next(python_least)
        print_row(
            f"`{job.func.__name__}`, `{path.name}`",
            f"{len(data) / python_one / 1e6:,.0f}",
            f"{rust_one / python_one:.0%}",
            f"{python_one / python_two:.2f}x",
            f"{rust_one / rust_two:.2f}x",
        )


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    print_header("Call", "MB/s", "Of Rust's speed", "Two threads", "Two threads in Rust")
    for name in sys.argv[2:]:
        measure(sys.argv[1], Path(name))
