"""One compiled function a solver, which the single call, the batch, the timing and the trace all reach by address."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from threading import Lock
from typing import Any

from numba import types

from lambertbench.solvers._entry import Entry
from lambertbench.solvers._machinery.compiling import callback
from lambertbench.solvers._machinery.kernel import Answer, Motion, Problem, Settings, Transfer
from lambertbench.solvers._machinery.loops import ANSWERS, COLUMNS
from lambertbench.solvers._machinery.native import SETTINGS, SOLVE
from lambertbench.solvers._math.geometry import flatten, lift, refusal
from lambertbench.solvers._status import Status

_LOCK = Lock()


def address_of(entry: Entry) -> int:
    with _LOCK:
        return int(_load(entry.code, entry.domain.max_revs, entry.domain.long_way, entry.domain.opposite).address)


def vectorised_address_of(entry: Entry) -> int:
    """Return the address of the solver's own `solve_rows`, or zero if it has none."""
    with _LOCK:
        loaded = _load_vectorised(entry.code)
    return 0 if loaded is None else int(loaded.address)


@cache
def _load_vectorised(code: str) -> Any:
    rows = getattr(import_module(code), "solve_rows", None)
    return rows and callback(rows, types.none(COLUMNS, SETTINGS, *ANSWERS), code)


@cache
def _load(code: str, max_revs: int | None, long_way: bool, opposite: bool) -> Any:
    module = import_module(code)
    if not hasattr(module, "kernel"):
        return callback(module.solve, SOLVE, code)
    kernel: Callable[[Transfer, Settings, int], Motion] = module.kernel
    most_revs = 2**63 - 1 if max_revs is None else max_revs

    def solve(problem: Problem, settings: Settings, log: int) -> Answer:
        status, transfer, frame = flatten(problem)
        if status == Status.SOLVED:
            if transfer.revs > most_revs:
                status = Status.UNSUPPORTED_REVS
            elif transfer.cos_half < 0 and not long_way:
                status = Status.UNSUPPORTED_LONG_WAY
            elif transfer.cos_half == 0 and not opposite:
                status = Status.UNSUPPORTED_OPPOSITE
            else:
                return lift(kernel(transfer, settings, log), frame)
        return refusal(status, 0)

    return callback(solve, SOLVE, code)
