import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pytest


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail if any test is skipped")


def pytest_sessionfinish(session):
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if skipped and session.config.getoption("--no-skips"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def samples():
    """Bytes for two and a half chunks, no stretch of which is like another."""
    return np.random.default_rng(1).geometric(0.2, 5 << 19).astype("u1").tobytes()


@pytest.fixture(scope="session")
def program():
    """The command that came with the package."""
    found = shutil.which("nibhuff", path=sysconfig.get_path("scripts"))
    assert found, "run `pip install .` first"
    return found


@pytest.fixture(scope="session")
def command(program):
    """Runs the command, and returns its output."""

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


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data.nh"
