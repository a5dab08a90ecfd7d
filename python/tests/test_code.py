import array
import pickle
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from nibhuff import Code

INTEGER_TYPES = [order + kind + size for order in "<>" for kind in "iu" for size in "1248"]


def packed(code, symbols):
    bits = "".join(code.codewords[symbol] for symbol in symbols)
    bits += "0" * (-len(bits) % 8)
    return bytes(int(bits[at : at + 8], 2) for at in range(0, len(bits), 8))


def test_the_example_of_the_slides():
    counts = Counter(b"AAAABEFGGGGGJKKLPQT")
    code = Code.from_counts([counts[byte] for byte in range(256)])
    assert code.table.hex().upper() == "CFE75D92D635E9D8EDDD"
    assert Code.from_table(code.table + b"other data", 256) == code


def test_lengths_are_optimal_under_a_limit():
    counts = [45, 13, 12, 16, 9, 5, 0]
    assert Code.from_counts(counts).lengths == [1, 3, 3, 3, 4, 4, 0]
    assert Code.from_counts(np.array(counts), max_length=3).lengths == [2, 3, 3, 2, 3, 3, 0]


@pytest.mark.parametrize("scale", [0.01, 1e-310, 1e300, 10**400, Fraction(1, 7), np.float32(0.5)])
def test_weights_need_not_be_small_integers(scale):
    weights = [count * scale for count in [45, 13, 12, 16, 9, 5, 0]]
    assert Code.from_counts(weights).lengths == [1, 3, 3, 3, 4, 4, 0]


def test_the_least_weight_still_gets_a_codeword():
    assert Code.from_counts([1, 1e-300]).lengths == [1, 1]


def test_a_mapping_has_its_keys_as_symbols_in_any_order():
    code = Code.from_lengths({"c": 2, "unused": 0, "a": 2, "b": 1})
    assert code.alphabet == ("a", "b", "c", "unused")
    assert code.lengths == {"a": 2, "b": 1, "c": 2, "unused": 0}
    assert code.codewords == {"a": "01", "b": "1", "c": "00"}
    assert Code.from_table(code.table, {"b", "a", "unused", "c"}) == code
    assert Code.from_table(code.table) != code


@pytest.mark.parametrize(
    "message",
    [
        "abracadabra",
        "naïve 😀 \ud800 \U0010ffff",
        "aaa",
        b"abracadabra",
        ["to", "be", "or", "not", "to", "be"],
        [(1, "a"), (0, "b"), (1, "a")],
        [-5, 3, 10**50, 3],
        [0.5, 2, 0.5],
        array.array("q", [-(2**63), 2**63 - 1, 0, 0]),
        np.array([0.5, 2, 0.5]),
        np.array([True, False, True]),
        np.array(["ab", "c", "ab"]),
        np.array([1, 2, 1], object),
    ],
    ids=ascii,
)
def test_round_trip(message):
    code = Code.from_counts(Counter(message))
    data = code.encode(message)
    assert data == code.encode(iter(message)) == packed(code, message)
    assert code.decode(data, len(message)) == list(message)
    assert (code.encode(message[:0]), code.decode(b"", 0)) == (b"", [])
    copy = pickle.loads(pickle.dumps(code))
    assert (copy, hash(copy), copy.lengths) == (code, hash(code), code.lengths)


@pytest.mark.parametrize("dtype", INTEGER_TYPES)
def test_integer_arrays(dtype):
    limits = np.iinfo(dtype)
    values = [limits.min, limits.min + 1, 5, limits.max - 1, limits.max]
    message = np.array(random.Random(1).choices(values, k=600), dtype).reshape(20, 30).T
    code = Code.from_counts(Counter(message.flat))
    data = code.encode(message)
    assert data == packed(code, message.flat)
    out = np.zeros(message.shape, dtype)
    assert code.decode_into(data + b"other data", out) == len(data)
    assert np.array_equal(out, message)


def test_a_table_is_read_without_the_size_of_its_alphabet():
    rng = random.Random(1)
    for _ in range(500):
        counts = [rng.choice([0, 1, 1 << rng.randrange(20)]) for _ in range(rng.randrange(12))]
        counts.insert(rng.randint(0, len(counts)), 1)
        code = Code.from_counts(counts)
        assert Code.from_table(code.table).lengths == code.lengths


@pytest.mark.parametrize(
    ("counts", "message", "shown"),
    [
        ({"a": 1, "b": 0}, "ab", "'b'"),
        ({"a": 1, "b": 1}, "az", "'z'"),
        ({"a": 1, "b": 1}, b"a", "97"),
        ({97: 1, 98: 1}, "a", "'a'"),
        ({-3: 1, 4: 0, 9: 1}, np.array([9, 4]), "4"),
        ([1, 1], np.array([-1], "i1"), "-1"),
        ([1, 1], np.array([1 << 32]), "4294967296"),
        ([1, 1], [0, 2], "2"),
    ],
)
def test_a_symbol_without_a_codeword_is_named(counts, message, shown):
    with pytest.raises(ValueError, match=f"symbol {shown} has no code"):
        Code.from_counts(counts).encode(message)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Code.from_counts([]), "not 0"),
        (lambda: Code.from_counts({}), "not 0"),
        (lambda: Code.from_counts([0, 0.0]), "no symbol"),
        (lambda: Code.from_counts([1, -1]), "not -1"),
        (lambda: Code.from_counts([1, float("nan")]), "not nan"),
        (lambda: Code.from_counts([1, 1, 1], max_length=1), "least possible limit is 2"),
        (lambda: Code.from_counts([1, 1], max_length=300), "not 300"),
        (lambda: Code.from_counts({frozenset("a"): 1, frozenset("b"): 1}), "no order"),
        (lambda: Code.from_lengths([1, 1, 1]), "over-subscribed"),
        (lambda: Code.from_lengths([1, 2]), "incomplete"),
        (lambda: Code.from_lengths([1, -1]), "not -1"),
        (lambda: Code.from_table(b""), "not 0"),
        (lambda: Code.from_table(b"\x58", 3), "table ends"),
        (lambda: Code.from_table(b"\x58", "aa"), "equal"),
        (lambda: Code.from_lengths([1, 1]).decode(b"a", 9), "input ends"),
        (lambda: Code.from_lengths([1, 1]).decode(b"a", 10**30), "input ends"),
        (lambda: Code.from_lengths([1, 1]).decode(b"a", -1), "not -1"),
        (lambda: Code.from_lengths({-1: 1}).decode_into(b"\0", bytearray(1)), "-1 does not fit"),
        (lambda: Code.from_lengths({128: 1}).decode_into(b"\0", np.zeros(1, "i1")), "not fit"),
    ],
)
def test_wrong_values(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        Code,
        lambda: Code.from_counts({"a": 1, 2: 1}),
        lambda: Code.from_counts(b"a message"),
        lambda: Code.from_lengths([1.5, 1]),
        lambda: Code.from_lengths([1, 1]).decode_into(b"a", np.zeros(1)),
        lambda: Code.from_lengths([1, 1]).decode_into(b"a", b"read-only"),
        lambda: Code.from_lengths({"a": 1}).decode_into(b"a", bytearray(1)),
    ],
)
def test_wrong_types(call):
    with pytest.raises(TypeError):
        call()


def test_keys_without_an_order_get_advice():
    with pytest.raises(TypeError, match=r"must be sortable.*Give them one type"):
        Code.from_counts({"a": 1, None: 2})
