"""What a kernel is given and what it returns.

Kernels are plain Python, which numba compiles on first use. Importing one does not load numba.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from lambertbench.solvers._status import Status

Function = TypeVar("Function", bound=Callable[..., Any])
Vector = tuple[float, float, float]

DIRECTIONS = ("prograde", "retrograde", "short", "long")
PROGRADE, RETROGRADE, SHORT, LONG = range(4)
LOW, HIGH = range(2)
NO_VECTOR = (math.nan, math.nan, math.nan)
EPSILON = 2.0**-52

UNREGISTERED: list[tuple[Callable[..., Any], bool]] = []
"""These marked functions are still unknown to numba. Each comes with whether it must be inlined."""


def jit(function: Function) -> Function:
    """Let compiled code call this function. There, dividing by zero gives infinity or NaN, not an exception."""
    UNREGISTERED.append((function, False))
    return function


def inlined(function: Function) -> Function:
    """Mark a function as `jit` does, and have it always merged into its caller."""
    UNREGISTERED.append((function, True))
    return function


class Problem(NamedTuple):
    """A problem is as the caller gave it, unchecked."""

    mu: float
    r1: Vector
    r2: Vector
    tof: float
    revs: int
    direction: int
    path: int
    normal: Vector


class Answer(NamedTuple):
    status: Status
    iterations: int
    v1: Vector
    v2: Vector


class Settings(NamedTuple):
    maxiter: int
    atol: float
    rtol: float
    p0: float = math.nan
    p1: float = math.nan


class Transfer(NamedTuple):
    """A transfer is a valid problem in its own plane, in canonical units: mu = 1 and |r1| = 1."""

    r2: float
    tof: float
    chord: float
    sin_half: float
    cos_half: float
    """Both are of half the transfer angle, with all their digits. The cosine is negative the long way, 0 at 180°."""
    revs: int
    high: bool
    length_unit: float
    """This is |r1| in the caller's units."""
    rise: float
    """This is r2 − 1, as it went into the chord. On a short chord it has digits that r2 has lost."""


class Motion(NamedTuple):
    """A kernel returns the radial and the transverse velocity at each end, in canonical units."""

    status: Status
    iterations: int
    radial1: float
    transverse1: float
    radial2: float
    transverse2: float


@jit
def failure(status: Status, iterations: int) -> Motion:
    return Motion(status, iterations, math.nan, math.nan, math.nan, math.nan)


@jit
def converged(step: float, value: float, settings: Settings) -> bool:
    """Apply the stopping rule that the solvers share. No tolerance is taken for finer than a few roundings."""
    return abs(step) <= settings.atol + max(settings.rtol, 4 * EPSILON) * abs(value)


@jit
def sum_and_difference(a: float, b: float, squares: float) -> tuple[float, float]:
    """Return a + b and a − b, given a² − b². The one that would cancel comes from the other."""
    if a * b > 0:
        return a + b, squares / (a + b)
    if a * b < 0:
        return squares / (a - b), a - b
    return a + b, a - b


@inlined
def record(log: int, row: tuple[float, ...]) -> None:
    """Add a row of floats to the trace. `log` is zero unless one is being taken."""
    if log:
        append_row(log, row)


def append_row(log: int, row: tuple[float, ...]) -> None:
    raise TypeError("only a compiled kernel can be traced")
