"""Compares the sizes of both versions of the bundle with what heatshrink and DEFLATE make of the items.

    pip install heatshrink2
    python3 benches/embed.py CANTERBURY_DIRECTORY

`nibhuff` must be on the path. The peers' items get an index of two bytes each. No decoder is counted.
"""

import subprocess
import sys
import zlib
from collections.abc import Callable
from pathlib import Path

import heatshrink2  # type: ignore[import-untyped]


def heatshrink(item: bytes) -> bytes:
    """With a window of 256 bytes, which takes about the RAM of our decoder."""
    return bytes(heatshrink2.compress(item, window_sz2=8, lookahead_sz2=4))


def deflate(item: bytes) -> bytes:
    return zlib.compress(item, level=9, wbits=-15)


def each_alone(items: list[bytes], code: Callable[[bytes], bytes]) -> int:
    return sum(2 + len(code(item)) for item in items)


def print_row(title: str, text: bytes, by_lines: bool) -> None:
    command = ["nibhuff", "embed", "--format", "bin"] + ["--lines"] * by_lines
    bundles = (
        len(subprocess.run(command + flags, input=text, capture_output=True, check=True).stdout)
        for flags in ([], ["--phrases"])
    )
    items = text.splitlines() if by_lines else [text]
    plain, *peers = (each_alone(items, code) for code in (bytes, heatshrink, deflate))
    cells = " | ".join(f"{size:,}" for size in (plain, *bundles, *peers))
    print(f"| {title} | {cells} |")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    corpus = Path(sys.argv[1])
    print("| Items | Plain | Bytes | Phrases | heatshrink | DEFLATE |\n|---|" + "--:|" * 5)
    prose = (corpus / "alice29.txt").read_bytes().splitlines()
    lines = [line.strip() + b"\n" for line in prose if line.strip()]
    for count in (30, 1000):
        text = b"".join(lines[:count])
        print_row(f"{count:,} lines of `alice29.txt`", text, by_lines=True)
    source = (corpus / "fields.c").read_bytes()
    print_row("The lines of `fields.c`", source, by_lines=True)
    for name in ("xargs.1", "fields.c", "cp.html", "sum", "ptt5"):
        print_row(f"`{name}`, whole", (corpus / name).read_bytes(), by_lines=False)


if __name__ == "__main__":
    main()
