"""All that the harness may use of this package. Importing it loads neither numpy nor numba."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lambertbench.solvers._catalog import BUILT_IN, SOURCE_DIGEST
from lambertbench.solvers._entry import TIGHT, Domain
from lambertbench.solvers._machinery.kernel import NO_VECTOR, Problem
from lambertbench.solvers._machinery.settings import check_settings, whole_number
from lambertbench.solvers._status import (
    ERRORS,
    MESSAGES,
    BadInputError,
    LambertError,
    NoSolutionError,
    NotConvergedError,
    Status,
    UnsupportedError,
)

if TYPE_CHECKING:
    from lambertbench.solvers._algorithms.precise.jacobian_batch import solve_with_jacobians
    from lambertbench.solvers._algorithms.precise.limits import limits, no_solution
    from lambertbench.solvers._machinery.arguments import code_of, glimpse, real_array
    from lambertbench.solvers._machinery.batch import load_solver, solve_batch, time_batch
    from lambertbench.solvers._machinery.clock import clock_address, nanoseconds
    from lambertbench.solvers._machinery.single import PRECISE, single_call
    from lambertbench.solvers._machinery.trace import trace
    from lambertbench.solvers._math.geometry import flatten
    from lambertbench.solvers._math.p_iteration import orbit_at, parabolic_limits

# These load numpy or numba, and so wait for their first use.
_LAZY = {
    "_algorithms.precise.jacobian_batch": ("solve_with_jacobians",),
    "_algorithms.precise.limits": ("limits", "no_solution"),
    "_machinery.arguments": ("code_of", "glimpse", "real_array"),
    "_machinery.batch": ("load_solver", "solve_batch", "time_batch"),
    "_machinery.clock": ("clock_address", "nanoseconds"),
    "_machinery.single": ("PRECISE", "single_call"),
    "_machinery.trace": ("trace",),
    "_math.geometry": ("flatten",),
    "_math.p_iteration": ("orbit_at", "parabolic_limits"),
}

__all__ = [
    "BUILT_IN",
    "ERRORS",
    "MESSAGES",
    "NO_VECTOR",
    "PRECISE",
    "SOURCE_DIGEST",
    "TIGHT",
    "BadInputError",
    "Domain",
    "LambertError",
    "NoSolutionError",
    "NotConvergedError",
    "Problem",
    "Status",
    "UnsupportedError",
    "check_settings",
    "clock_address",
    "code_of",
    "flatten",
    "glimpse",
    "limits",
    "load_solver",
    "nanoseconds",
    "no_solution",
    "orbit_at",
    "parabolic_limits",
    "real_array",
    "single_call",
    "solve_batch",
    "solve_with_jacobians",
    "time_batch",
    "trace",
    "whole_number",
]  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _LAZY.items():
            if name in names:
                return getattr(import_module(f"lambertbench.solvers.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
