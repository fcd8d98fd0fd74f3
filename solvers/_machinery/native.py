"""What numba's Python cannot say: call a solver by address, read the clock, write a trace.

Addresses arrive as arguments. Compiled into the code, they would keep it out of numba's disk cache.
"""

import ctypes
import sys
from typing import Any

from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.extending import intrinsic

from lambertbench._compiler.callees import stand_in
from lambertbench.solvers._machinery.kernel import NO_VECTOR, Answer, Problem, Settings, append_row
from lambertbench.solvers._status import Status

PROBLEM = typeof(Problem(0.0, NO_VECTOR, NO_VECTOR, 0.0, 0, 0, 0, NO_VECTOR))
SETTINGS = typeof(Settings(0, 0.0, 0.0))
SOLVE = typeof(Answer(Status.SOLVED, 0, NO_VECTOR, NO_VECTOR))(PROBLEM, SETTINGS, types.intp)

# The C function behind time.perf_counter_ns. It needs no GIL, and has been public since Python 3.13.
_CLOCK_IS_PUBLIC = sys.version_info >= (3, 13)
_CLOCK_NAME = "PyTime_PerfCounterRaw" if _CLOCK_IS_PUBLIC else "_PyTime_GetPerfCounter"


def clock_address() -> int:
    return ctypes.cast(ctypes.pythonapi[_CLOCK_NAME], ctypes.c_void_p).value or 0


def _call(builder: Any, address: Any, returns: Any, arguments: list[Any]) -> Any:
    prototype = ir.FunctionType(returns, [argument.type for argument in arguments])
    return builder.call(builder.inttoptr(address, prototype.as_pointer()), arguments)


def _call_solver(typing: Any, address: Any, problem: Any, settings: Any, log: Any) -> Any:
    """The optimiser cannot see through an address, so it can neither drop nor merge repeated calls."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _call(builder, arguments[0], context.get_value_type(SOLVE.return_type), list(arguments[1:]))

    return SOLVE.return_type(types.intp, *SOLVE.args), generate


def _call_rows(typing: Any, address: Any, columns: Any, settings: Any, v1: Any, v2: Any, count: Any, code: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _call(builder, arguments[0], context.get_value_type(types.none), list(arguments[1:]))

    return types.none(types.intp, columns, settings, v1, v2, count, code), generate


def _nanoseconds(typing: Any, clock: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if not _CLOCK_IS_PUBLIC:
            return _call(builder, arguments[0], ir.IntType(64), [])
        reading = cgutils.alloca_once(builder, ir.IntType(64))
        _call(builder, arguments[0], ir.IntType(32), [reading])
        return builder.load(reading)

    return types.int64(types.intp), generate


def _doubles_at(typing: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return types.CPointer(types.float64)(types.intp), generate


call_solver, call_rows = intrinsic(_call_solver), intrinsic(_call_rows)
nanoseconds, doubles_at = intrinsic(_nanoseconds), intrinsic(_doubles_at)


def _append_row(log: int, row: tuple[float, ...]) -> None:
    """A log is an array of doubles: its length, how much of it is wanted so far, and then the rows."""
    cells = doubles_at(log)
    for value in row:
        if cells[1] < cells[0]:
            cells[int(cells[1])] = value
        cells[1] += 1


stand_in(append_row, lambda *_given: _append_row)
