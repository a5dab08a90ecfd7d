import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def samples():
    """Bytes for two and a half chunks, no stretch of which is like another."""
    return np.random.default_rng(1).geometric(0.2, 5 << 19).astype("u1").tobytes()


@pytest.fixture(scope="session")
def command(root):
    """Runs the command, as `cargo build` leaves it, and returns its output."""
    program = Path(os.environ.get("CARGO_TARGET_DIR", root / "target")) / "debug" / "nibhuff"
    assert program.exists(), "run `cargo build` first"

    def run(*arguments, stdin=b""):
        line = [program, *arguments]
        return subprocess.run(line, input=stdin, stdout=subprocess.PIPE, check=True).stdout

    return run


@pytest.fixture
def python(tmp_path):
    """Runs a new interpreter in `tmp_path`, and returns its output."""

    def run(*arguments):
        line = [sys.executable, *arguments]
        return subprocess.check_output(line, cwd=tmp_path, text=True, timeout=300)

    return run
