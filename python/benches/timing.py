"""What the benchmarks share."""

import timeit
from collections.abc import Callable


def least_seconds(call: Callable[[], object], runs: int = 5) -> float:
    return min(timeit.repeat(call, number=1, repeat=runs))


def print_header(*titles: str) -> None:
    print("\n|", " | ".join(titles), "|\n|---|" + "--:|" * (len(titles) - 1))


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)
