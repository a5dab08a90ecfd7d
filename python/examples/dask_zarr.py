"""Writes a Zarr array from a Dask cluster of two processes, and reads it back.

pip install zarr "dask[array,distributed]"
python python/examples/dask_zarr.py field.zarr
"""

import sys

import dask.array as da
import numpy as np
import zarr
from distributed import Client, LocalCluster


def main(path: str) -> None:
    y, x = da.arange(2000, chunks=500), da.arange(2000, chunks=500)
    field = (np.sin(y[:, None] / 90) * np.cos(x / 70)).astype("float32")

    # The name is enough. No process imports nibhuff by hand, since Zarr finds the codec.
    stored = zarr.create_array(
        path,
        shape=field.shape,
        chunks=field.chunksize,
        dtype=field.dtype,
        compressors=[{"name": "nibhuff", "configuration": {"level": "default"}}],
    )
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster),
    ):
        field.to_zarr(stored)
        is_equal = (da.from_zarr(path) == field).all().compute()

    if not is_equal:
        sys.exit("the array came back changed")
    print(f"{stored.nbytes:,} bytes in {stored.nbytes_stored():,}, read back unchanged")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
