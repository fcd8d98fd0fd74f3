"""A spread of problems, some of them hard or impossible, and all that a routine gave back for them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lambertbench._adapters.routines.convention import Calls, Convention
from lambertbench._adapters.routines.result_paths import value_at
from lambertbench._adapters.routines.results import CallResult
from lambertbench._check.learning.leaves import distance
from lambertbench._check.learning.search import Learner
from lambertbench._check.learning.sightings import carried
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Floats, Mask, Problems
from lambertbench._sources.regimes import REGIMES, draw


@dataclass(frozen=True)
class Spread:
    calls: Calls
    results: list[CallResult]
    errors: Floats
    plain: Mask
    """These are the problems on which no solver has a reason to complain."""

    @classmethod
    def of(cls, learner: Learner, convention: Convention, problems: Problems, plain: Mask) -> "Spread":
        calls = convention.calls(problems, geometry_of(problems), {})
        results = learner.call(convention, problems, most_hangs=4)
        truth = learner.truth(convention, replace(problems, tof=np.abs(problems.tof)))
        found = map(
            learner.velocity, map(convention.results_for, calls.words.tolist()), results, problems.revs.tolist()
        )
        errors = np.array([distance(*pair) for pair in zip(found, truth, strict=True)])
        return cls(calls, results, np.where(problems.tof > 0, errors, np.inf), plain)

    def column(self, convention: Convention, path: str) -> list[Any]:
        """Return the value at a path of the direct transfer, or at its counterpart for each row's own solution."""
        assert convention.results
        rows = zip(self.results, self.calls.words.tolist(), self.calls.problems.revs.tolist(), strict=True)
        return [
            value_at(result.values, str(carried(path, convention.results.v1, own.v1)), revs)
            for result, words, revs in rows
            if (own := convention.results_for(words))
        ]


def spread_of_problems(learner: Learner, convention: Convention) -> tuple[Problems, Mask]:
    source = learner.problems
    plain = [source.easy(3), source.both_ways(True), source.both_ways(False)]
    plain += [source.posed(np.array([50.0, 120, 230, 300, 250]), np.array([0.6, 0.8, 0.7, 3, 8]))]
    plain += [replace(each := source.with_revolutions([1, 2], False, False), path=each.path + path) for path in (0, 1)]
    impossible = source.posed(np.array([70.0, 200, 120]), np.array([0.3, 0.6, 0.9]), [1, 2, 1])
    hard = Problems.join([draw(regime, 0, 0, 2) for regime in REGIMES])
    extreme = source.posed(np.array([1e-7, 180 - 1e-9, 360 - 1e-7, 90, 270]), np.array([1, 1, 1e3, 1e-7, 1e9]))
    backwards = source.easy(1)
    backwards = replace(backwards, tof=-backwards.tof)
    if any(argument.sign for argument in convention.arguments):  # then a negative time may have a meaning
        backwards = backwards[:0]
    problems = Problems.join([*plain, impossible, backwards, convention.units.given(hard)[0], extreme])
    asked = convention.askable(replace(problems, tof=np.abs(problems.tof)), geometry_of(problems))
    return problems[asked], (np.arange(len(problems)) < sum(map(len, plain)))[asked]
