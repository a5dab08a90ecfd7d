"""The examples of the README, the manual and the docstrings, and those that are programs."""

import doctest
import re
import runpy
import tomllib

import numpy as np
import pytest
import safetensors.numpy

import nibhuff


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_pages(root, python, page):
    blocks = re.findall(r"^```python\n(.*?)^```", (root / page).read_text("utf-8"), re.S | re.M)
    assert blocks
    python("-W", "error", "-c", "\n".join(blocks))


@pytest.mark.parametrize("module", [nibhuff, nibhuff._code])
def test_docstrings(module):
    result = doctest.testmod(module)
    assert result.attempted and not result.failed


def test_the_version_is_the_librarys(root):
    manifest = tomllib.loads((root / "Cargo.toml").read_text("utf-8"))
    assert nibhuff.__version__ == manifest["package"]["version"]


def test_dask_cluster(root, python, tmp_path):
    assert "read back unchanged" in python(root / "python/examples/dask_zarr.py", "field.zarr")
    assert nibhuff.decompressed_size((tmp_path / "field.zarr/c/3/3").read_bytes()) == 500 * 500 * 4


def test_read_tensor(root, command, tmp_path):
    random = np.random.default_rng(1)
    tensors = {name: random.normal(size=(600, 1000)).astype("f4") for name in "abc"}
    safetensors.numpy.save_file(tensors, tmp_path / "model")
    file = bytearray(command("compress", "-c", tmp_path / "model"))
    # Damage in the middle tensor shows that it is not decoded.
    file[len(file) // 2] ^= 1
    (tmp_path / "model.nh").write_bytes(file)
    read_tensor = runpy.run_path(root / "python/examples/read_tensor.py")["read_tensor"]
    assert np.array_equal(read_tensor(tmp_path / "model.nh", "c"), tensors["c"])
    with pytest.raises(nibhuff.Error):
        read_tensor(tmp_path / "model.nh", "b")
