"""The examples of the README, the manual and the docstrings, and those that are programs."""

import doctest
import importlib.metadata
import importlib.util
import re
import tomllib

import pytest

import nibhuff


def need(*modules):
    for module in modules:
        if not importlib.util.find_spec(module):
            pytest.skip(f"needs {module}")


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_pages(root, python, page):
    blocks = re.findall(r"^```python\n(.*?)^```", (root / page).read_text("utf-8"), re.S | re.M)
    assert blocks
    script = "\n".join(blocks)
    need(*re.findall(r"^(?:import|from) (\w+)", script, re.M))
    python("-W", "error:::nibhuff", "-W", "error:::__main__", "-c", script)


@pytest.mark.parametrize("module", [nibhuff, nibhuff._code])
def test_docstrings(module):
    result = doctest.testmod(module)
    assert result.attempted and not result.failed


def test_the_version_is_the_librarys(root):
    manifest = tomllib.loads((root / "Cargo.toml").read_text("utf-8"))
    version = manifest["package"]["version"]
    assert nibhuff.__version__ == importlib.metadata.version("nibhuff") == version


def test_dask_cluster(root, python, tmp_path):
    need("zarr", "distributed")
    assert "read back unchanged" in python(root / "python/examples/dask_zarr.py", "field.zarr")
    assert nibhuff.decompressed_size((tmp_path / "field.zarr/c/3/3").read_bytes()) == 500 * 500 * 4
