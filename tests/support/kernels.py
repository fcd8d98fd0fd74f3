"""Loading every kernel, or compiling it. `make test` runs this file, so that no two test processes compile the same."""

from functools import partial

import lambertbench as lb
from lambertbench._parallel import side_by_side
from lambertbench._runner.compiling import load_reference
from lambertbench._runner.machine import usable_cores
from lambertbench.solvers._algorithms.precise.limits import LIMITS
from lambertbench.solvers._face import BUILT_IN, PRECISE, load_solver

PROBLEM = (1, (1, 0, 0), (0, 1, 0), 1)


def load_precise():
    """Its kernels share most of their functions, so together they compile in half the time that they take apart."""
    load_solver("precise")
    lb.solve(*PROBLEM, settings={"maxiter": 9}, jacobian=True)
    PRECISE.load()
    LIMITS.load()


def load_references():
    load_reference()
    lb.solve_reference(*PROBLEM, jacobian=True)


def load_all(cores):
    others = [partial(load_solver, name) for name in BUILT_IN if name != "precise"]
    list(side_by_side([load_precise, load_references, *others], cores, imports=["numba"]))


if __name__ == "__main__":
    load_all(usable_cores())
