"""Saves and loads a real model with nibhuff, ZipNN and plain safetensors. Needs Linux.

pip install torch==2.11 zipnn==0.5.4 safetensors
hf download distilbert/distilbert-base-uncased model.safetensors
python python/benches/models.py MODEL.safetensors [float32] [bfloat16]
"""

import gc
import os
import re
import sys
import tempfile
import time
import traceback
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import safetensors.torch
import torch
import zipnn
from timing import print_header, print_row

import nibhuff.safetensors.torch

Model = dict[str, torch.Tensor]

ROUNDS = 5


class Tool(NamedTuple):
    save: Callable[[Model, Path], None]
    load: Callable[[Path], Model]


def load_plain(path: Path) -> Model:
    """The default would only map the file, and read nothing."""
    return safetensors.torch.load_file(path, backend="pread")


def save_zipnn(model: Model, path: Path, threads: int) -> None:
    """As ZipNN's own script for safetensors: each tensor becomes a tensor of compressed bytes."""
    packed = {}
    for name, tensor in model.items():
        coder = zipnn.ZipNN(input_format="torch", method="HUFFMAN", threads=threads)
        packed[name] = torch.frombuffer(coder.compress(tensor), dtype=torch.uint8)
    safetensors.torch.save_file(packed, path)


def load_zipnn(path: Path, threads: int) -> Model:
    coder = partial(zipnn.ZipNN, input_format="torch", method="HUFFMAN", threads=threads)
    packed = safetensors.torch.load_file(path)
    return {name: coder().decompress(tensor.numpy()) for name, tensor in packed.items()}


def tools() -> dict[str, Tool]:
    found = {"safetensors": Tool(safetensors.torch.save_file, load_plain)}
    for threads in sorted({1, len(os.sched_getaffinity(0))}):
        ours, count = nibhuff.safetensors.torch, f"{threads} thread{'s' * (threads > 1)}"
        found[f"nibhuff, {count}"] = Tool(
            partial(ours.save_file, threads=threads), partial(ours.load_file, threads=threads)
        )
        found[f"ZipNN, {count}"] = Tool(
            partial(save_zipnn, threads=threads), partial(load_zipnn, threads=threads)
        )
    return found


def memory(field: str) -> int:
    """Bytes of this process's resident memory."""
    found = re.search(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())
    return int(found[1]) << 10 if found else 0


def measure(prepare: Callable[[], Callable[[], object]]) -> tuple[float, int]:
    """The seconds and the added peak memory of the call that `prepare` gives, in a new process."""
    reading, writing = os.pipe()
    if os.fork() == 0:
        try:
            call = prepare()
            gc.disable()
            Path("/proc/self/clear_refs").write_text("5")
            before, start = memory("VmRSS"), time.perf_counter()
            _result = call()
            os.write(writing, f"{time.perf_counter() - start} {memory('VmHWM') - before}".encode())
        except Exception:
            traceback.print_exc()
        os._exit(0)
    os.close(writing)
    with open(reading) as answer:
        seconds, peak = answer.read().split()
    os.wait()
    return float(seconds), int(peak)


def compare(original: Path, path: Path, dtype: str) -> None:
    def read() -> Model:
        return {name: t.to(getattr(torch, dtype)) for name, t in load_plain(original).items()}

    # Each process reads the model anew, since ZipNN changes the tensors that it compresses.
    def saving(tool: Tool) -> Callable[[], None]:
        path.unlink(missing_ok=True)
        return partial(tool.save, read(), path)

    def loading(tool: Tool) -> Callable[[], Model]:
        return partial(tool.load, path)

    def checking(tool: Tool) -> Callable[[], None]:
        return partial(torch.testing.assert_close, tool.load(path), read(), rtol=0, atol=0)

    with safetensors.safe_open(original, "pt") as file:
        shapes = [file.get_slice(name).get_shape() for name in file.offset_keys()]
    size = sum(torch.Size(shape).numel() for shape in shapes) * getattr(torch, dtype).itemsize
    print_header(f"{dtype}, {size / 1e6:.0f} MB", "Size", "Save, ms", "Peak", "Load, ms", "Peak")
    # The tools take turns, so that all see the same state of the machine.
    results: dict[str, list[list[tuple[float, int]]]] = {name: [] for name in tools()}
    sizes = {}
    for nth in range(ROUNDS):
        for name, tool in tools().items():
            results[name].append([measure(partial(step, tool)) for step in [saving, loading]])
            sizes[name] = path.stat().st_size
            if nth == 0:
                measure(partial(checking, tool))
    for name, rounds in results.items():
        cells = []
        for step in zip(*rounds, strict=True):
            seconds, peaks = zip(*step, strict=True)
            cells += [f"{1000 * min(seconds):.0f}", f"{max(peaks) / size:.2f}x"]
        print_row(name, f"{sizes[name] / size:.1%}", *cells)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    warnings.filterwarnings("ignore", "The given buffer is not writable")
    with tempfile.TemporaryDirectory() as directory:
        for dtype in sys.argv[2:] or ["float32", "bfloat16"]:
            compare(Path(sys.argv[1]), Path(directory) / "model", dtype)
