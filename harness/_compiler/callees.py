"""The functions that compiled kernels call. They stay plain Python functions, which Python can call too."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import types
from numba.extending import lower_builtin, register_jitable, type_callable

from lambertbench._compiler.fused import fma

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {"error_model": "numpy"}
"""Dividing by zero gives infinity or NaN, not an exception. `fastmath` is left off: it would optimise away both the
rounding errors that we compute and the tests for NaN."""


def callee(function: Function, inline: bool = False) -> Function:
    """Let compiled code call this function. With `inline`, it is always merged into its caller."""
    register_jitable(forceinline=inline, **OPTIONS)(function)
    return function


@type_callable(fma)  # type: ignore[untyped-decorator]
def _type_fma(_context: Any) -> Any:
    return lambda a, b, c: types.float64(types.float64, types.float64, types.float64)


@lower_builtin(fma, types.float64, types.float64, types.float64)  # type: ignore[untyped-decorator]
def _lower_fma(_context: Any, builder: Any, _signature: Any, terms: Any) -> Any:
    return builder.fma(*terms)
