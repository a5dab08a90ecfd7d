"""Reads one tensor out of a compressed `.safetensors` file, and skips the others undecoded.

pip install numpy ml_dtypes
nibhuff compress model.safetensors
python python/examples/read_tensor.py model.safetensors.nh NAME
"""

import json
import sys
from typing import Any

import ml_dtypes
import numpy as np
import numpy.typing as npt

import nibhuff

DTYPES: dict[str, npt.DTypeLike] = {
    "BOOL": "?",
    "BF16": ml_dtypes.bfloat16,
    "F8_E4M3": ml_dtypes.float8_e4m3fn,
    "F8_E5M2": ml_dtypes.float8_e5m2,
    **{f"F{8 * size}": f"<f{size}" for size in (2, 4, 8)},
    **{f"{kind}{8 * size}": f"<{kind.lower()}{size}" for kind in "IU" for size in (1, 2, 4, 8)},
}


def read_tensor(path: str, name: str) -> npt.NDArray[Any]:
    with nibhuff.open(path) as file:
        # The file starts with the size of a JSON header. Offsets count from that header's end.
        tensors = json.loads(file.read(int.from_bytes(file.read(8), "little")))
        tensors.pop("__metadata__", None)
        if name not in tensors:
            raise LookupError(f"there is no tensor {name!r}, only {', '.join(tensors)}")
        start, end = tensors[name]["data_offsets"]
        file.seek(file.tell() + start)
        data = file.read(end - start)
    return np.frombuffer(data, DTYPES[tensors[name]["dtype"]]).reshape(tensors[name]["shape"])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        tensor = read_tensor(sys.argv[1], sys.argv[2])
    except (OSError, LookupError, ValueError) as error:
        sys.exit(f"{sys.argv[1]}: {error}")
    print(tensor.dtype, tensor.shape, tensor, sep="\n")
