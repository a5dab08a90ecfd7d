"""`python -m nibhuff` runs the `nibhuff` command, which is a native program in the same wheel."""

import importlib.metadata
import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NoReturn


def _program() -> Path:
    name = "nibhuff.exe" if sys.platform == "win32" else "nibhuff"
    recorded = [file.locate() for file in importlib.metadata.files("nibhuff") or []]
    # `pip install --target` moves the program here after it has recorded another place.
    for path in [Path(__file__).parents[1] / "bin" / name, *map(Path, recorded)]:
        if path.name == name and path.is_file():
            return path
    sys.exit("nibhuff: the command is missing from this installation; install the package again")


def _main() -> NoReturn:
    program = _program()
    if sys.platform == "win32":
        # Windows cannot replace a process. The child gets Ctrl-C too, and decides what it means.
        signal.signal(signal.SIGINT, lambda number, frame: None)
        sys.exit(subprocess.call([program, *sys.argv[1:]]))
    # Python ignores these two, and the program would inherit that.
    for number in [signal.SIGPIPE, signal.SIGXFSZ]:
        signal.signal(number, signal.SIG_DFL)
    os.execv(program, ["nibhuff", *sys.argv[1:]])


if __name__ == "__main__":
    _main()
