"""Where a routine that has a parameter `jacobian` puts its Jacobian."""

from dataclasses import replace

from lambertbench._adapters.routines.convention import Convention
from lambertbench._check.learning.leaves import jacobians
from lambertbench._check.learning.search import Learner
from lambertbench._check.learning.sightings import carried


def learn_jacobian(learner: Learner, convention: Convention, notes: list[str]) -> Convention:
    """It is known by its shape alone, so that a wrong one is found as surely as a right one."""
    if "jacobian" not in convention.settings:
        return convention
    results = learner.call(convention.with_jacobian(), learner.problems.easy(3))
    paths = [path for result in results for path in jacobians(result.values or {})]
    if not paths:
        notes.append("With jacobian set, it returned no array of shape (6, 7), so no Jacobian is graded.")
        return convention
    assert convention.results
    path, direct = min(paths, key=lambda path: "jac" not in path.lower()), convention.results.v1
    for key in ("results", "low", "high"):
        if own := getattr(convention, key):
            convention = replace(convention, **{key: replace(own, jacobian=carried(path, direct, own.v1))})
    return convention
