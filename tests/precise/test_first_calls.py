"""The first calls of `precise` are not compiled, and nobody must be able to tell."""

import numpy as np

from lambertbench._sources.regimes import REGIMES, draw
from lambertbench.solvers._algorithms.precise import from_python, limits
from lambertbench.solvers._machinery.compiling import compiled
from lambertbench.solvers._machinery.kernel import Problem


def problems():
    for regime in REGIMES:
        drawn = draw(regime, 5, 0, 150)
        columns = (drawn.mu, drawn.r1, drawn.r2, drawn.tof, drawn.revs, drawn.direction, drawn.path, drawn.normal)
        for fields in zip(*(column.tolist() for column in columns), strict=True):
            yield Problem(*(tuple(field) if isinstance(field, list) else field for field in fields))


def test_plain_python_gives_the_compiled_bits():
    solve = compiled(from_python.DIRECT._function, (signature := from_python.DIRECT._signature)).get_overload(signature)
    find_limits = compiled(limits._LIMITS._function, limits._LIMITS._signature)
    compared = asked = 0
    for problem in problems():
        mu, r1, r2, tof, revs, direction, path, normal = problem
        given, asked = (mu, np.array(r1), np.array(r2), tof, revs, direction, path, np.array(normal)), asked + 1
        try:
            plain, found = from_python._solve_arrays(*given), limits._limits(problem)
        except (ArithmeticError, ValueError):
            continue
        fast = solve(*given)
        np.testing.assert_equal((plain, found), (fast, find_limits(problem)))
        assert np.array(plain[1:3]).tobytes() == np.array(fast[1:3]).tobytes()
        compared += 1
    assert compared > 0.9 * asked
