"""Gives the Python package the version of the library. The rest is in `pyproject.toml`."""

import sysconfig
import tomllib
from pathlib import Path

from setuptools import setup

manifest = tomllib.loads(Path("Cargo.toml").read_text("utf-8"))

# One wheel serves every later CPython, except that a free-threaded one has no stable ABI.
has_stable_abi = not sysconfig.get_config_var("Py_GIL_DISABLED")

setup(
    version=manifest["package"]["version"],
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if has_stable_abi else {},
)
