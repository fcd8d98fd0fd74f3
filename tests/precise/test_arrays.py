"""A single call hands plain arrays to its kernel unchecked, so every kind of array is tried."""

import pickle
import sys
import tracemalloc

import numpy as np
import pytest

import lambertbench as lb
from lambertbench.solvers._face import PRECISE

R1, R2 = np.array([1.0, 2.0, 0.0]), np.array([-2.0, 3.0, 0.0])
KINDS = {
    "column": lambda r: np.column_stack([r, -r])[:, 0],
    "reversed": lambda r: r[::-1].copy()[::-1],
    "unaligned": lambda r: np.frombuffer(b"-" + r.tobytes(), offset=1),
    "unpickled": lambda r: pickle.loads(pickle.dumps(r)),
    "read-only": lambda r: np.broadcast_to(r, 3),
    "integers": lambda r: r.astype(np.int64),
    "singles": lambda r: r.astype(np.float32),
    "other byte order": lambda r: r.astype(r.dtype.newbyteorder()),
    "objects": lambda r: r.astype(object),
    "subclass": np.ma.array,
    "planar": lambda r: r[:2],
    "row": lambda r: r[None],
}


@pytest.fixture(autouse=True, params=["plain", "compiled"])
def kernel(request, monkeypatch):
    monkeypatch.setattr(PRECISE, "call", PRECISE.plain if request.param == "plain" else PRECISE.load())


@pytest.mark.parametrize("kind", KINDS)
def test_any_array_gives_the_answer_of_a_batch(kind):
    r1, r2 = map(KINDS[kind], (R1, R2))
    found, expected = lb.solve(1, r1, r2, 5), lb.solve_many(1, R1, R2, 5)
    np.testing.assert_equal((found.v1, found.v2, found.a), (expected.v1[0], expected.v2[0], expected.a[0]))


@pytest.mark.parametrize("r1", [np.ones(4), np.ones(0), np.array(1.0), np.ones((3, 1)), np.ones((3, 3)), R1 + 1j])
def test_an_array_that_is_no_position_is_refused(r1):
    with pytest.raises(lb.BadInputError):
        lb.solve(1, r1, R2, 5)


def test_a_solution_owns_its_numbers():
    r1 = R1.copy()
    found = lb.solve(1, r1, R2, 5)
    before, r1[:] = found.a, 7
    assert found.a == before
    assert all(v.flags.owndata and v.flags.writeable for v in (found.v1, found.v2))


@pytest.mark.parametrize("kernel", ["compiled"], indirect=True)
def test_nothing_leaks():
    references = sys.getrefcount(R1)
    tracemalloc.start()
    for _ in range(5000):
        lb.solve(1, R1, R2, 5)
    grown = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert grown < 20_000
    assert sys.getrefcount(R1) == references
