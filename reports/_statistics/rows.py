"""Rows of the results, as the arrays that every aggregate reads."""

import math
from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lambertbench._core.problems import HIGH, LOW, PATHS
from lambertbench._core.regions.coordinates import base_time
from lambertbench._core.triangle import time_scale
from lambertbench.reports._outcomes import CODES

Floats = NDArray[np.float64]
Array = NDArray[Any]

PROBLEM_COLUMNS = (
    *("suite", "case", "problem", "cell", "regime", "exists", "condition", "angle_deg", "mu", "tof", "revs"),
    *("direction", "path", *(vector + axis for vector in ("r1", "r2", "normal") for axis in "xyz")),
)
ANSWER_COLUMNS = ("outcome", "message", "error", "loss", "iterations", "seconds", "timing")


def floats(frame: pd.DataFrame, column: str) -> Floats:
    return frame[column].to_numpy(dtype=np.float64, na_value=np.nan)


def log_of(values: Array) -> Floats:
    """A logarithm to rank by, within ±400. What is unknown ranks last."""
    with np.errstate(divide="ignore", invalid="ignore"):
        logarithm: Floats = np.fmin(np.fmax(np.log10(values, dtype=np.float64), -400), 400)
    return logarithm


class ProblemRows:
    """Problems, with the coordinates by which a `Region` places them."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame
        self.exists = frame["exists"].to_numpy(dtype=bool, na_value=False)
        self.angle, self.condition, self.mu, self.tof, self.revs = (
            floats(frame, column) for column in ("angle_deg", "condition", "mu", "tof", "revs")
        )

    def __len__(self) -> int:
        return len(self.frame)

    @cached_property
    def length(self) -> Floats:
        return self._length("r1")

    @cached_property
    def path(self) -> Floats:
        return np.where(self.frame["path"] == PATHS[HIGH], float(HIGH), float(LOW))

    @cached_property
    def tilt(self) -> Floats:
        """The inclination in degrees. Where r1 and r2 fix no plane, the direction that was asked for stands in."""
        r1, r2 = (np.column_stack([floats(self.frame, vector + axis) for axis in "xyz"]) for vector in ("r1", "r2"))
        with np.errstate(all="ignore"):
            x, y, z = np.cross(r1 / self.length[:, None], r2).T * np.sign(180 - self.angle)
        tilt = np.degrees(np.arctan2(np.hypot(x, y), z))
        return np.where(self.angle == 180, np.where(self.frame["direction"] == "retrograde", 180, 0), tilt)

    @cached_property
    def time(self) -> Floats:
        """The flight time over the parabolic one or, with complete revolutions, over the minimum."""
        time, rows = self.parabolic_share.copy(), self.revs > 0
        with np.errstate(all="ignore"):
            minimum = base_time(np.nan_to_num(self.angle[rows]), self.ratio[rows], self.revs[rows])
            time[rows] = self.canonical_time[rows] / minimum
        return time

    @cached_property
    def ratio(self) -> Floats:
        with np.errstate(all="ignore"):
            return self._length("r2") / self.length

    @cached_property
    def canonical_time(self) -> Floats:
        """The flight time in TU = sqrt(|r1|³ / mu)."""
        with np.errstate(all="ignore"):
            time: Floats = self.tof / self.length * (np.sqrt(self.mu) / np.sqrt(self.length))
        return time

    @cached_property
    def parabolic_share(self) -> Floats:
        """The flight time over the parabolic one."""
        with np.errstate(all="ignore"):
            return self.canonical_time / time_scale("time_over_parabolic", self.ratio, self.angle)

    @cached_property
    def columns(self) -> dict[str, Any]:
        """Bare arrays, from which a few rows are taken far faster than from the frame."""
        return {name: np.asarray(self.frame[name]) for name in PROBLEM_COLUMNS}

    def _length(self, vector: str) -> Floats:
        x, y, z = (floats(self.frame, vector + axis) for axis in "xyz")
        return np.hypot(np.hypot(x, y), z)


class AnswerRows:
    """What one solver made of some problems."""

    def __init__(self, frame: pd.DataFrame, problems: ProblemRows) -> None:
        self.frame, self.problems = frame, problems
        positions, names = pd.factorize(frame["outcome"])
        self.outcome: Array = np.array([CODES[name] for name in names], np.uint8).take(positions)
        self.outcome[(self.outcome == CODES["correct"]) & ~problems.exists] = CODES["no_transfer"]
        self.error, self.loss, self.iterations = (floats(frame, column) for column in ("error", "loss", "iterations"))
        # A batch's mean, or a time that was only reported, is not what this one problem cost.
        timed_alone = (frame["timing"] == "single").to_numpy(dtype=bool, na_value=False)
        self.seconds = np.where(timed_alone, floats(frame, "seconds"), np.nan)

    @classmethod
    def of(cls, results: pd.DataFrame) -> Self:
        return cls(results, ProblemRows(results))

    @classmethod
    def of_reference(cls, problems: ProblemRows, degenerate: Array) -> Self:
        """A stand-in solver whose error is the condition number, so that it is pooled and mapped like any other."""
        outcome = pd.Categorical.from_codes(degenerate.astype(np.int8), pd.Index(["correct", "degenerate"]))
        frame = pd.DataFrame({**dict.fromkeys(ANSWER_COLUMNS, np.nan), "outcome": outcome, "error": problems.condition})
        return cls(frame, problems)

    @cached_property
    def badness(self) -> Floats:
        return badness(self.outcome, self.error)


def badness(outcome: Array, size: Array) -> Floats:
    """An order on rows: by outcome, and then by the size of the miss."""
    return outcome * 1000.0 + log_of(size)


def problem_record(row: Mapping[Hashable, Any]) -> dict[str, Any]:
    r1, r2, normal = ([float(row[vector + axis]) for axis in "xyz"] for vector in ("r1", "r2", "normal"))
    return {
        **{name: str(row[name]) for name in ("suite", "case", "problem", "direction", "path")},
        **{name: float(row[name]) for name in ("mu", "tof")},
        "angle": None if math.isnan(row["angle_deg"]) else float(row["angle_deg"]),
        "revs": int(row["revs"]),
        "r1": r1,
        "r2": r2,
        "normal": None if math.isnan(normal[0]) else normal,
    }
