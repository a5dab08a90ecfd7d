"""The real arrays of the benchmarks."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]

# Each file's type, and the shape of the numbers that it ends with. -1 takes as many as there are,
# so a header counts as data.
FILES: dict[str, tuple[str, tuple[int, ...]]] = {
    "brain_f32.nii": ("<f4", (128, 206, 168)),
    "ecg12_i16.dat": ("<i2", (-1, 12)),
    "etopo20_f32be.nc": (">f4", (540, 1081)),
    "geoid_f32.npy": ("<f4", (721, 1440)),
    "lidar_xyz_f32.npy": ("<f4", (377_028, 3)),
    "mr_u16.dcm": ("<u2", (1024, 1024)),
    "music_16s.wav": ("<i2", (-1, 2)),
    "photo_rgb.ppm": ("u1", (512, 512, 3)),
    "pose_f16.tflite": ("<f2", (-1,)),
    "ride_24s.wav": ("V3", (-1, 2)),
    "scan_1bit.pbm": ("u1", (3300, 316)),
    "silero_f32.safetensors": ("<f4", (-1,)),
    "smollm_q4_1.gguf-part": ("V20", (-1,)),
    "speech_16m.wav": ("<i2", (-1,)),
}


def load(path: Path, dtype: str, shape: tuple[int, ...]) -> Array:
    data, size = path.read_bytes(), np.dtype(dtype).itemsize * abs(math.prod(shape))
    start = len(data) % size if -1 in shape else len(data) - size
    return np.frombuffer(data[start:], dtype).reshape(shape)
