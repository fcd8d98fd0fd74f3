"""A built-in solver as a plain function, with the arguments that lamberthub's users know."""

from __future__ import annotations  # so that help() shows ArrayLike, not its definition

import inspect
from importlib import import_module
from time import perf_counter
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from lambertbench.solvers._algorithms.precise.limits import no_solution
from lambertbench.solvers._machinery.arguments import code_of, glimpse, real_array
from lambertbench.solvers._machinery.kernel import DIRECTIONS, HIGH, LOW, NO_VECTOR, PROGRADE, RETROGRADE, Problem
from lambertbench.solvers._machinery.loops import Array
from lambertbench.solvers._machinery.settings import check_settings, entry_of, whole_number
from lambertbench.solvers._machinery.single import single_call
from lambertbench.solvers._status import ERRORS, MESSAGES, BadInputError, Status

_NO_NORMAL = np.array(NO_VECTOR)
_SHARED_SETTINGS = ("maxiter", "atol", "rtol")
_DIRECTION_CODES = {word: code for code, word in enumerate(DIRECTIONS)}
_P_START = """p_start : (float, float), optional
    Two starting values of the semi-latus rectum p. By default, the thirds of the range of ellipses.
"""
_USAGE = """
Parameters
----------
mu : float
    The gravitational parameter. All numbers are bare, in any consistent units.
r1, r2 : array_like, shape (3,)
    The positions at departure and at arrival.
tof : float
    The flight time.
M : int
    The number of complete revolutions.
prograde : bool
    Whether the angular momentum is along +z, or along `normal`.
low_path : bool
    With revolutions, whether to take the transfer with the larger semi-major axis.
maxiter : int
    The most iterations.
atol, rtol : float
    The absolute and the relative tolerance, in units where mu = 1 and the length of r1 is 1.
full_output : bool
    Also return `iterations` and `seconds_per_iteration`.
direction : str, optional
    "prograde", "retrograde", "short" or "long". It overrides `prograde`.
normal : array_like, shape (3,), optional
    The pole, in place of +z. It fixes the plane at exactly 180°.
{own_settings}
Returns
-------
v1, v2 : ndarray, shape (3,)
    The velocities at r1 and at r2.
iterations : int
    Only with `full_output`.
seconds_per_iteration : float
    Only with `full_output`.

Raises
------
LambertError
    If there is no answer. The subclass and the message say why.

Examples
--------
>>> from lambertbench.solvers import {name}
>>> v1, v2 = {name}(1, [1, 0, 0], [0.8, 0.6, 0], 0.7)
>>> v1.round(3).tolist()
[0.049, 0.93, 0.0]
"""


class PlainSolver(Protocol):
    def __call__(
        self, mu: float, r1: ArrayLike, r2: ArrayLike, tof: float, M: int = 0, prograde: bool = True,
        low_path: bool = True, maxiter: int = ..., atol: float = ..., rtol: float = ..., full_output: bool = False,
        *, direction: str | None = None, normal: ArrayLike | None = None, **own_settings: Any,
    ) -> tuple[Any, ...]: ...  # fmt: skip


def plain_function(name: str) -> PlainSolver:
    defaults, own_defaults = entry_of(name).defaults, check_settings(name, None)

    def solver(
        mu: float, r1: ArrayLike, r2: ArrayLike, tof: float, M: int = 0, prograde: bool = True, low_path: bool = True,
        maxiter: int = defaults["maxiter"], atol: float = defaults["atol"], rtol: float = defaults["rtol"],
        full_output: bool = False, *, direction: str | None = None, normal: ArrayLike | None = None,
        **own_settings: Any,
    ) -> tuple[Any, ...]:  # fmt: skip
        settings = own_defaults
        if own_settings or maxiter is not settings.maxiter or atol is not settings.atol or rtol is not settings.rtol:
            settings = check_settings(name, {"maxiter": maxiter, "atol": atol, "rtol": rtol, **own_settings})
        problem = (
            _number("mu", mu),
            _vector("r1", r1),
            _vector("r2", r2),
            _number("tof", tof),
            whole_number("M", M, 0),
            _direction(direction, _flag("prograde", prograde)),
            LOW if _flag("low_path", low_path) else HIGH,
            _NO_NORMAL if normal is None else _vector("normal", normal),
        )
        call = single_call(name, settings)
        v1, v2 = np.empty(3), np.empty(3)
        began = perf_counter()
        iterations = call(*problem, v1, v2)
        seconds = perf_counter() - began
        if iterations < 0:
            status = Status(-iterations)
            if status == Status.NO_SOLUTION:
                raise no_solution(_with_tuples(problem))
            raise ERRORS[status](f"{name}: {MESSAGES[status]}")
        return (v1, v2, iterations, seconds / max(iterations, 1)) if full_output else (v1, v2)

    signature = inspect.signature(solver)
    *named, _ = signature.parameters.values()
    keyword = inspect.Parameter.KEYWORD_ONLY
    named += [inspect.Parameter(key, keyword, default=defaults[key]) for key in defaults if key not in _SHARED_SETTINGS]
    vars(solver)["__signature__"] = signature.replace(parameters=named)
    solver.__name__ = solver.__qualname__ = name
    solver.__module__ = "lambertbench.solvers"
    usage = _USAGE.format(name=name, own_settings=_P_START if "p_start" in defaults else "")
    solver.__doc__ = f"{import_module(f'lambertbench.solvers._algorithms.{name}').__doc__}{usage}"
    return solver


def _with_tuples(problem: tuple[Any, ...]) -> Problem:
    fields: list[Any] = [tuple(field.tolist()) if isinstance(field, np.ndarray) else field for field in problem]
    return Problem(*fields)


def _number(key: str, value: Any) -> float:
    if type(value) is float:
        return value
    if (array := real_array(key, value)).size != 1:
        raise BadInputError(f"{key} must be one real number, not {glimpse(value)}")
    return array.item()


def _vector(key: str, value: ArrayLike) -> Array:
    if (vector := real_array(key, value)).shape != (3,):
        raise BadInputError(f"{key} must be three real numbers, not {glimpse(value)}")
    return vector.copy()


def _flag(key: str, value: Any) -> bool:
    if isinstance(value, (int, np.bool_, np.integer)) and value in (0, 1):
        return bool(value)
    raise BadInputError(f"{key} must be True or False, not {value!r}")


def _direction(direction: str | None, prograde: bool) -> int:
    if direction is None:
        return PROGRADE if prograde else RETROGRADE
    return code_of("direction", direction, _DIRECTION_CODES)
