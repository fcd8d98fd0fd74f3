"""The first calls of `precise` are not compiled, and nobody must be able to tell."""

import numpy as np

from lambertbench._sources.regimes import REGIMES, draw
from lambertbench.solvers._algorithms.precise import limits
from lambertbench.solvers._machinery.kernel import Problem
from lambertbench.solvers._machinery.single import PRECISE


def problems():
    for regime in REGIMES:
        drawn = draw(regime, 5, 0, 150)
        columns = (drawn.mu, drawn.r1, drawn.r2, drawn.tof, drawn.revs, drawn.direction, drawn.path, drawn.normal)
        for fields in zip(*(column.tolist() for column in columns), strict=True):
            yield Problem(*(tuple(field) if isinstance(field, list) else field for field in fields))


def test_plain_python_gives_the_compiled_bits():
    solve, find_limits = PRECISE.load(), limits.LIMITS.load()
    compared = asked = 0
    for problem in problems():
        mu, r1, r2, tof, revs, direction, path, normal = problem
        given, asked = (mu, np.array(r1), np.array(r2), tof, revs, direction, path, np.array(normal)), asked + 1
        plain_velocities, fast_velocities = np.empty((2, 2, 3))
        try:
            plain, found = PRECISE.plain(*given, *plain_velocities), limits.LIMITS.plain(problem)
        except (ArithmeticError, ValueError):
            continue
        assert plain == solve(*given, *fast_velocities)
        np.testing.assert_equal(found, find_limits(problem))
        assert plain_velocities.tobytes() == fast_velocities.tobytes()
        compared += 1
    assert compared > 0.9 * asked
