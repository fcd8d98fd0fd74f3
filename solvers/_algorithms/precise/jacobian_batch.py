"""Many problems with their Jacobians. It is compiled apart from the plain batch, and only when it is asked for."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numba import types

from lambertbench.solvers._algorithms.precise.batch import solve_blocks
from lambertbench.solvers._machinery.batch import BatchResult, share_out
from lambertbench.solvers._machinery.compiling import compiled
from lambertbench.solvers._machinery.loops import ANSWERS, COLUMNS, Array, ProblemArrays
from lambertbench.solvers._machinery.native import SETTINGS
from lambertbench.solvers._machinery.settings import check_settings

_SIGNATURE = (COLUMNS, SETTINGS, *ANSWERS, types.float64[:, :, ::1])


def solve_with_jacobians(
    columns: ProblemArrays, settings: Mapping[str, Any] | None, threads: int = 1
) -> tuple[BatchResult, Array]:
    """Return the answers of `precise`, and their Jacobians, (n, 6, 7). One that is absent or overflows is all NaN."""
    count, chosen, loop = len(columns[0]), check_settings("precise", settings), compiled(solve_blocks, _SIGNATURE)
    answers, jacobians = BatchResult.empty(count), np.empty((count, 6, 7))

    def solve(rows: slice) -> None:
        loop(tuple(column[rows] for column in columns), chosen, *(column[rows] for column in answers), jacobians[rows])

    share_out(solve, count, threads)
    return answers, jacobians
