"""What numba's Python cannot say: call a solver by address, and write a trace.

Addresses arrive as arguments. Compiled into the code, they would keep it out of numba's disk cache.
"""

from typing import Any

from llvmlite import ir
from numba import typeof, types
from numba.extending import intrinsic, overload

from lambertbench.solvers._machinery.kernel import NO_VECTOR, Answer, Problem, Settings, append_row
from lambertbench.solvers._status import Status

PROBLEM = typeof(Problem(0.0, NO_VECTOR, NO_VECTOR, 0.0, 0, 0, 0, NO_VECTOR))
SETTINGS = typeof(Settings(0, 0.0, 0.0))
SOLVE = typeof(Answer(Status.SOLVED, 0, NO_VECTOR, NO_VECTOR))(PROBLEM, SETTINGS, types.intp)


def call_address(builder: Any, address: Any, returns: Any, arguments: list[Any]) -> Any:
    """Emit a call of the C function at an address."""
    prototype = ir.FunctionType(returns, [argument.type for argument in arguments])
    return builder.call(builder.inttoptr(address, prototype.as_pointer()), arguments)


def _call_solver(typing: Any, address: Any, problem: Any, settings: Any, log: Any) -> Any:
    """The optimiser cannot see through an address, so it can neither drop nor merge repeated calls."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return call_address(builder, arguments[0], context.get_value_type(SOLVE.return_type), list(arguments[1:]))

    return SOLVE.return_type(types.intp, *SOLVE.args), generate


def _call_rows(typing: Any, address: Any, columns: Any, settings: Any, v1: Any, v2: Any, count: Any, code: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return call_address(builder, arguments[0], context.get_value_type(types.none), list(arguments[1:]))

    return types.none(types.intp, columns, settings, v1, v2, count, code), generate


def _doubles_at(typing: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return types.CPointer(types.float64)(types.intp), generate


call_solver, call_rows, doubles_at = intrinsic(_call_solver), intrinsic(_call_rows), intrinsic(_doubles_at)


def _append_row(log: int, row: tuple[float, ...]) -> None:
    """A log is an array of doubles: its length, how much of it is wanted so far, and then the rows."""
    cells = doubles_at(log)
    for value in row:
        if cells[1] < cells[0]:
            cells[int(cells[1])] = value
        cells[1] += 1


overload(append_row, strict=False)(lambda log, row: _append_row)
