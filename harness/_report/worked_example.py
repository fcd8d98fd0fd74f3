"""A problem worked through, where a suite asks for it, as in C. D. Hall, '"p" Iteration Algorithm'."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from lambertbench._adapters.built_in import built_in_iterations
from lambertbench._core.problems import DIRECTIONS, Floats, Problems
from lambertbench._core.text import counted
from lambertbench._reference import reference
from lambertbench._storage.manifest import WorkedExampleRecord
from lambertbench._storage.results import NORMAL, PROBLEM_FLOATS
from lambertbench._storage.run import Run
from lambertbench.reports._face import Block, Chart, EllipseCurve, Section, Table, curve_figure, transfer_figure
from lambertbench.solvers._face import Problem, flatten, orbit_at, parabolic_limits

_AS_PRINTED, _BRACKETED = "p_secant_plain", "p_secant"
_FORMATS = {"p": ".4f", "a": ".4f", "Δt − Δt*": ".5g", "ΔE": ".4f"}
_CONVERGED = 1e-9
"""The share of the flight time that the last iterate may miss it by."""

# The first release had no `worked_example` key, and drew this one problem wherever a run held it.
_BLACKSBURG = (1, 0.7961843074926962, 0, 0.605054169890908, 0, 0.4982535671698946, 0.9778776853330514, 5)
_BLACKSBURG_REQUEST = WorkedExampleRecord(
    name="Blacksburg", p_start=[0.8842, 1.0354], note="A launch from Blacksburg, with 1 DU = 6378.145 km."
)


class _Iterate(NamedTuple):
    p: float
    residual: float
    """This is Δt − Δt*. It is NaN where there is no ellipse."""
    a: float
    eccentric_angle: float


@dataclass(frozen=True)
class _Attempt:
    name: str
    words: str
    rows: list[_Iterate]
    """Each row is an iterate, in canonical units. The first two are guesses."""

    def converged(self, tof: float) -> bool:
        return bool(self.rows) and abs(self.rows[-1].residual) <= _CONVERGED * tof

    def sentence(self, tof: float) -> str:
        if not self.rows:
            return f"{self.words.capitalize()}, it cannot begin: the start is not among the ellipses."
        p, count = self.rows[-1].p, len(self.rows) - 2
        if self.converged(tof):
            ending = f"it reaches p = {p:.6f} in {counted(count, 'iteration')}"
        elif math.isnan(self.rows[-1].residual):
            ending = f"iteration {count} lands on p = {p:.4f}, where there is no ellipse"
        else:
            ending = f"it has not converged after {counted(count, 'iteration')}"
        return f"{self.words.capitalize()}, {ending}."


def worked_example_sections(run: Run) -> list[Section]:
    return [
        Section(f"Worked example: {request['name']}", tuple(_blocks(request, problem)))
        for request, problem in _requests(run)
    ]


def _requests(run: Run) -> Iterator[tuple[WorkedExampleRecord, Problems]]:
    columns = [*PROBLEM_FLOATS, *NORMAL, "revs", "direction", "angle_deg"]
    for suite in run.manifest["suites"]:
        where = {"suite": suite["name"], "solver": next(iter(suite["settings"]))}
        for case in suite["cases"]:
            if request := case.get("worked_example"):
                yield request, _problem(run.select(columns, case=case["id"], **where).iloc[0])
        older = [c["id"] for c in suite["cases"] if "worked_example" not in c and c["kind"] in ("single", "table")]
        for batch in run.batches(columns, case=older, revs=0, **where) if older else ():
            rows = batch.to_pandas()
            same = (abs(rows[list(PROBLEM_FLOATS)] - np.array(_BLACKSBURG)) < 1e-9).all(axis=1) & (
                rows["angle_deg"] < 180
            )
            if same.any():
                yield _BLACKSBURG_REQUEST, _problem(rows[same].iloc[0])
                return


def _problem(row: pd.Series) -> Problems:
    mu, *ends, tof = row[list(PROBLEM_FLOATS)]
    direction = DIRECTIONS.index(row["direction"])
    return Problems.of(mu, ends[:3], ends[3:], tof, direction=direction, normal=row[list(NORMAL)].to_numpy(float))


def _blocks(request: WorkedExampleRecord, problem: Problems) -> Iterator[Block]:
    def attempt(name: str, words: str, solver: str, **settings: object) -> _Attempt:
        rows = built_in_iterations(solver, problem, settings).rows
        return _Attempt(name, words, [_Iterate(*row) for row in rows.tolist()])

    if request["note"]:
        yield request["note"]
    tof = float(problem.tof[0] / _units(problem)[1])
    attempts = [attempt("thirds", "from the thirds of the range", _AS_PRINTED)]
    if start := request["p_start"]:
        attempts.insert(0, attempt("given", "from the given start", _AS_PRINTED, p_start=tuple(start)))
    if not any(each.converged(tof) for each in attempts):
        attempts.append(attempt("bracketed", f"with the bracket of {_BRACKETED}", _BRACKETED))
    solved = next((each for each in attempts if each.converged(tof)), None)
    if solved is None or not 0 < solved.rows[-1].a < math.inf:
        yield "This problem cannot be worked through: the p-iteration needs an ellipse, and an angle clear of 180°."
        return

    name, example = request["name"], _Example(problem, solved.rows[-1])
    p_i, p_ii = example.limits
    yield (
        f"The units are canonical: mu = 1 and |r1| = 1 DU. The flight time is Δt* = {tof:g} TU. The ellipses through "
        f"both points have a parameter p between the parabolas p_i = {p_i:.4f} and p_ii = {p_ii:.4f}."
    )
    yield " ".join(
        [f'The iterates are those of {_AS_PRINTED}, as printed in C. D. Hall, "p" Iteration Algorithm.']
        + [each.sentence(tof) for each in attempts]
    )
    begun = [each for each in attempts if each.rows]
    sizes = {each.words: np.array([(row.p, row.a) for row in each.rows]) for each in begun}
    times = {each.words: np.array([(row.p, row.residual + tof) for row in each.rows]) for each in begun}
    p, a, time = example.ellipses()
    yield Chart(
        f"{name}-semi-major-axis",
        "The semi-major axis against the parameter. It grows without bound at the two parabolas.",
        partial(curve_figure, EllipseCurve("semi-major axis a (DU)", p, a, example.limits, sizes)),
    )
    yield Chart(
        f"{name}-flight-time",
        "The flight time against the parameter. Numbers count iterations.",
        partial(curve_figure, EllipseCurve("flight time Δt (TU)", p, time, example.limits, times, tof)),
    )
    for each in begun:
        caption = f"The iteration {each.words}{'' if each.converged(tof) else ', which fails'}."
        yield Table(
            f"{name}-{'iterations' if each is solved else each.name}", caption, _iterations(each.rows), _FORMATS
        )
    elements = pd.DataFrame(example.quantities().items(), columns=["quantity", "value"])
    yield Table(f"{name}-elements", "The transfer. Angles are in radians unless marked.", elements, {"value": ".6f"})
    yield Table(f"{name}-velocities", "The velocities, in DU/TU.", example.velocities(), dict.fromkeys("xyz", ".6f"))
    yield Chart(
        f"{name}-transfer",
        "The transfer in its own plane, with periapsis to the left. The arrows are the velocities.",
        partial(transfer_figure, example.p, example.e, example.anomaly, example.anomaly + example.angle),
    )


def _units(problem: Problems) -> tuple[float, float]:
    """Give the canonical units of distance and time, DU and TU."""
    radius = math.hypot(*problem.r1[0])
    return radius, radius * math.sqrt(radius / problem.mu[0])


def _iterations(rows: list[_Iterate]) -> pd.DataFrame:
    p, residual, a, anomaly = zip(*rows, strict=True)
    iteration = ["guess", "guess", *map(str, range(1, len(rows) - 1))]
    return pd.DataFrame({"iteration": iteration, "p": p, "a": a, "Δt − Δt*": residual, "ΔE": anomaly})


class _Example:
    """What follows from the last iterate, by the note's formulas with mu = 1 and |r1| = 1."""

    def __init__(self, problem: Problems, last_iterate: _Iterate) -> None:
        length, time = _units(problem)
        self._problem, self._speed = problem, length / time
        self._r1, self._r2, self.tof = problem.r1[0] / length, problem.r2[0] / length, float(problem.tof[0] / time)
        way = int(problem.direction[0]), 0, tuple(problem.normal[0])
        _, self._transfer, _ = flatten(Problem(1.0, tuple(self._r1), tuple(self._r2), self.tof, 0, *way))
        self.limits = parabolic_limits(self._transfer)
        self.angle = 2 * math.atan2(self._transfer.sin_half, self._transfer.cos_half)
        self.p, _, self._a, self._eccentric_angle = last_iterate
        p, r2, versine = self.p, self._transfer.r2, 1 - math.cos(self.angle)
        self._f, self._g = 1 - r2 / p * versine, r2 * math.sin(self.angle) / math.sqrt(p)
        self._f_rate = math.tan(self.angle / 2) / math.sqrt(p) * (versine / p - 1 - 1 / r2)
        self._g_rate = 1 - versine / p
        self._v1 = (self._r2 - self._f * self._r1) / self._g
        self.e = math.sqrt(max(1 - p / self._a, 0))
        self.anomaly = math.atan2(math.sqrt(p) * (self._r1 @ self._v1), p - 1)

    def ellipses(self) -> tuple[Floats, Floats, Floats]:
        """Sample p, a and the flight time between the parabolas, more densely near them."""
        p_i, p_ii = self.limits
        p = p_i + (p_ii - p_i) * np.sin(np.linspace(0, np.pi / 2, 400)[1:-1]) ** 2
        a = p / ((p - p_i) * (p_ii - p)) * self._a * (self.p - p_i) * (p_ii - self.p) / self.p  # a(p), factored
        return p, a, np.array([orbit_at(value, self._transfer, 0).F + self.tof for value in p.tolist()])

    def quantities(self) -> dict[str, float]:
        pole = np.cross(self._r1, self._v1)
        normal = np.cross((0, 0, 1), pole)
        node = normal if normal.any() else np.array([1.0, 0, 0])  # an equatorial orbit has none
        latitude = math.atan2(np.cross(node, self._r1) @ pole / math.hypot(*pole), node @ self._r1)
        return {
            "transfer angle Δν": self.angle,
            "first parabola p_i (DU)": self.limits[0],
            "second parabola p_ii (DU)": self.limits[1],
            "parameter p (DU)": self.p,
            "semi-major axis a (DU)": self._a,
            "eccentricity e": self.e,
            "inclination i (°)": math.degrees(math.atan2(math.hypot(*normal), pole[2])),
            "ascending node Ω (°)": math.degrees(math.atan2(node[1], node[0])) % 360,
            "argument of periapsis ω (°)": math.degrees(latitude - self.anomaly) % 360,
            "true anomaly at launch ν (°)": math.degrees(self.anomaly) % 360,
            "change of eccentric anomaly ΔE": self._eccentric_angle,
            "f": self._f,
            "df/dt (1/TU)": self._f_rate,
            "g (TU)": self._g,
            "dg/dt": self._g_rate,
        }

    def velocities(self) -> pd.DataFrame:
        truth, v2 = reference(self._problem), self._f_rate * self._r1 + self._g_rate * self._v1
        ends = (
            ("v1, at launch", self._v1, truth.v1[0] / self._speed),
            ("v2, on arrival", v2, truth.v2[0] / self._speed),
        )
        rows = [(name, *found, math.dist(found, exact) / math.hypot(*exact)) for name, found, exact in ends]
        return pd.DataFrame(rows, columns=["velocity", *"xyz", "error against the reference"])
