"""The columns of results.parquet."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from lambertbench._core.problems import DIRECTIONS, PATHS, Floats, Integers, Problems

PROBLEM_FLOATS = ("mu", "r1x", "r1y", "r1z", "r2x", "r2y", "r2z", "tof")
NORMAL = ("normalx", "normaly", "normalz")
VELOCITIES = ("v1x", "v1y", "v1z", "v2x", "v2y", "v2z")
NOISE = ("noise_outcomes", "noise_error_min", "noise_error_max", "noise_iterations_min", "noise_iterations_max")
"""These columns hold what a problem's probes gave, and are null where it was not probed."""
LATER_COLUMNS = ("miss", "jacobian_error", "jacobian_loss")
"""The runs of the first release lack these, which are null if they are asked for by name."""

# An unknown number is null. `cell` is the problem's position in its case's lattice, or its row number.
SCHEMA = pa.schema(
    [
        *((name, pa.string()) for name in ("suite", "case", "problem", "regime", "solver", "outcome", "message")),
        ("exists", pa.bool_()),
        *((name, pa.float64()) for name in ("error", "condition", "loss")),
        ("iterations", pa.int64()),
        ("seconds", pa.float64()),
        ("seconds_per_iteration", pa.float64()),
        ("timing", pa.string()),
        ("reported_tpi", pa.float64()),
        *((name, pa.float64()) for name in PROBLEM_FLOATS),
        ("revs", pa.int64()),
        ("direction", pa.string()),
        ("path", pa.string()),
        *((name, pa.float64()) for name in (*NORMAL, "angle_deg", *VELOCITIES)),
        ("cell", pa.int64()),
        ("machine", pa.string()),
        *zip(NOISE, (pa.string(), pa.float64(), pa.float64(), pa.int64(), pa.int64()), strict=True),
        *((name, pa.float64()) for name in LATER_COLUMNS),
    ]
)

INPUT_COLUMNS = (*PROBLEM_FLOATS, "revs", "direction", "path", *NORMAL)


def problems_in(rows: pa.Table) -> Problems:
    """Read the problems from rows of the results that have the INPUT_COLUMNS."""
    mu, *positions, tof = (rows[name].to_numpy() for name in PROBLEM_FLOATS)
    r1, r2 = np.hsplit(np.column_stack(positions), 2)
    direction, path = codes_in(rows["direction"], DIRECTIONS), codes_in(rows["path"], PATHS)
    normal = np.column_stack([rows[name].to_numpy() for name in NORMAL])
    return Problems.of(mu, r1, r2, tof, rows["revs"].to_numpy(), direction, path, normal)


def velocities_in(rows: pa.Table) -> tuple[Floats, Floats]:
    """Read v1 and v2 from rows of the results. They are NaN where there is no answer."""
    v1, v2 = np.hsplit(np.column_stack([rows[name].to_numpy() for name in VELOCITIES]), 2)
    return v1, v2


def codes_in(column: pa.ChunkedArray, words: Sequence[str]) -> Integers:
    """Find where each value stands among the words."""
    encoded = column.combine_chunks().dictionary_encode()
    codes = np.array([words.index(word) for word in encoded.dictionary.to_pylist()], np.int64)
    return codes.take(np.asarray(encoded.indices.to_numpy()))
