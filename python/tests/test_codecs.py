import pickle

import numpy as np
import pytest

pytest.importorskip("zarr", minversion="3.1")

import numcodecs
import zarr
from zarr.codecs import BytesCodec, TransposeCodec, ZstdCodec

import nibhuff
from nibhuff.numcodecs import Nibhuff
from nibhuff.zarr import NibhuffCodec

FIELD = np.cumsum(np.random.default_rng(1).integers(-3, 4, (130, 200), "i4"), axis=0, dtype="i4")


@pytest.mark.parametrize(
    ("options", "chunk"),
    [
        ({"compressors": NibhuffCodec(level="best")}, "c/0/0"),
        ({"compressors": Nibhuff(level="best"), "zarr_format": 2}, "0.0"),
    ],
)
def test_chunks_are_files_and_reading_needs_no_import(python, tmp_path, options, chunk):
    zarr.create_array(tmp_path / "a.zarr", data=FIELD, chunks=(64, 100), **options)
    expected = nibhuff.compress(FIELD[:64, :100], level="best")
    assert (tmp_path / "a.zarr" / chunk).read_bytes() == expected
    assert int(python("-c", "import zarr; print(zarr.open('a.zarr')[:].sum())")) == FIELD.sum()


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (FIELD, {"shards": (128, 200)}),
        (FIELD, {"serializer": BytesCodec(endian="big")}),
        (FIELD, {"filters": TransposeCodec(order=(1, 0))}),
        (FIELD, {"compressors": [ZstdCodec(), NibhuffCodec()]}),
        (FIELD, {"compressors": Nibhuff(), "zarr_format": 2, "order": "F"}),
        (FIELD.astype("M8[s]"), {"compressors": Nibhuff(), "zarr_format": 2}),
        (FIELD.astype("M8[s]"), {}),
        (FIELD.astype(">f8"), {}),
        (FIELD.astype("T"), {}),
        (FIELD > 0, {}),
        (np.array(1.5), {"chunks": ()}),
    ],
)
def test_zarr_round_trip(data, options):
    options = {"compressors": NibhuffCodec(), "chunks": (64, 100), **options}
    stored = zarr.create_array({}, shape=data.shape, dtype=data.dtype, **options)
    stored[...] = data
    assert np.array_equal(pickle.loads(pickle.dumps(stored))[...], data)


def test_a_damaged_chunk_is_an_error(tmp_path):
    stored = zarr.create_array(tmp_path, data=FIELD, compressors=NibhuffCodec())
    (tmp_path / "c/0/0").write_bytes((tmp_path / "c/0/0").read_bytes()[:-1])
    with pytest.raises(nibhuff.Error, match="cut short"):
        stored[:]


@pytest.mark.parametrize("order", "CF")
def test_numcodecs_decodes_into_an_array(order):
    data, codec = np.array(FIELD, order=order), Nibhuff()
    file, out = codec.encode(data), np.zeros_like(data)
    assert codec.decode(file) == data.tobytes(order)
    codec.decode(file, out)
    assert np.array_equal(out, data)
    for size in [data.nbytes - 1, data.nbytes + 1]:
        with pytest.raises(ValueError):
            codec.decode(file, bytearray(size))


def test_configurations():
    assert Nibhuff("fast").get_config() == {"id": "nibhuff", "level": "fast"}
    assert numcodecs.get_codec({"id": "nibhuff"}) == Nibhuff() != Nibhuff("fast")
    config = {"name": "nibhuff", "configuration": {"level": "fast"}}
    assert NibhuffCodec.from_dict(config).to_dict() == config
    assert NibhuffCodec.from_dict({"name": "nibhuff"}) == NibhuffCodec()
    for kind in [Nibhuff, NibhuffCodec]:
        assert pickle.loads(pickle.dumps(kind(level="best"))) == kind(level="best")
        with pytest.raises(ValueError, match="level must be"):
            kind(level="max")
        assert kind(level=9) == kind(level="best")


@pytest.mark.parametrize("compressors", [Nibhuff(), [Nibhuff()]])
def test_the_codec_for_format_2_names_the_one_for_format_3(compressors):
    with pytest.raises(TypeError, match=r"use nibhuff\.zarr\.NibhuffCodec"):
        zarr.create_array({}, data=FIELD, compressors=compressors)
