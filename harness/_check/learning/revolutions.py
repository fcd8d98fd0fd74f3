"""What asks a routine for complete revolutions. One that claims them is asked, even if it gives none rightly."""

from dataclasses import replace

import numpy as np

from lambertbench._adapters.routines.convention import OMITTED, Convention
from lambertbench._adapters.routines.signature import Parameter
from lambertbench._check.learning.claims import claims_path, claims_revolutions, declines, is_upper_limit
from lambertbench._check.learning.guesses import flag_values
from lambertbench._check.learning.leaves import RECOGNISABLE, distance
from lambertbench._check.learning.names import is_named, kind_of
from lambertbench._check.learning.paths import Choices, claimed_paths, working_paths
from lambertbench._check.learning.search import Learner
from lambertbench._check.learning.sightings import in_a_list, revolving_problems, sightings
from lambertbench._core.problems import Problems
from lambertbench._core.text import one_line, shortened

_FAR_APART = (50.0, 70.0, 110.0)
"""A flag does the same for all of these, and a number that enters the solution does not."""


def learn_revolutions(learner: Learner, convention: Convention) -> Convention:
    signature = learner.signature
    counts = [each for each in learner.flags(convention) if kind_of(each) in ("integer", "real", "")]
    counts.sort(key=lambda each: (not claims_revolutions(each, signature), not is_named(each.name, "revs")))
    for count in [*counts, None]:
        trial = convention if count is None else convention.changed(count.name, gets="revs", value=OMITTED)
        if _gives_revolutions(learner, trial, count):
            return _with_paths(learner, convention, trial, count)
    for count in counts:
        if claims_revolutions(count, signature) or _acts_as_a_count(learner, convention, count):
            return _held_to_its_claim(learner, convention, count)
    return _limited(learner, in_a_list(learner, convention) or convention)


def _choices(learner: Learner, convention: Convention) -> Choices:
    language, signature = learner.probe.location.language, learner.signature
    flags = sorted(learner.flags(convention), key=lambda each: not claims_path(each, signature))
    return [(flag, values) for flag in flags for values in flag_values(language, flag, signature)]


def _gives_revolutions(learner: Learner, trial: Convention, count: Parameter | None) -> bool:
    tries = [trial]
    is_likely = count is not None and (is_named(count.name, "revs") or claims_revolutions(count, learner.signature))
    if count and is_likely:
        tries.append(trial.changed(count.name, sign={"": -1}))
        # A flag's value for the direct transfer may be no value for either path.
        for flag, values in _choices(learner, trial):
            if claims_path(flag, learner.signature):
                tries += [trial.changed(flag.name, value=value) for value in values[:4]]
    seen = (sighting for each in tries for sighting in sightings(learner, each, few=not is_likely))
    # Unasked, a transfer with revolutions in the place of the direct one is a fault and no convention.
    return any(count or sighting.v1 != getattr(trial.results, "v1", None) for sighting in seen)


def _acts_as_a_count(learner: Learner, direct: Convention, count: Parameter) -> bool:
    """A bare `m` or `n` is one if it gives the direct transfer for 0, and something else for more."""
    if not is_named(count.name, "revs"):
        return False
    trial = direct.changed(count.name, gets="revs", value=OMITTED)
    problems = revolving_problems(learner, trial, few=False)[:6]
    truth = learner.truth(trial, without := replace(problems, revs=0 * problems.revs))

    def direct_answers(asked: Problems) -> int:
        answers = (learner.velocity(trial.results, result) for result in learner.call(trial, asked))
        return sum(distance(*pair) < RECOGNISABLE for pair in zip(answers, truth, strict=True))

    return direct_answers(without) > 2 * direct_answers(problems)


def _with_paths(learner: Learner, direct: Convention, trial: Convention, count: Parameter | None) -> Convention:
    choices = _choices(learner, trial)
    learnt = working_paths(learner, trial, choices)
    if count and (unknown := _needed_for_revolutions(learner, trial, works=bool(learnt))):
        reason = f"with `{count.name}` above 0 its answers hang on `{unknown}`, for which we know no value"
        return replace(direct, why_no_revs=reason)
    return _limited(learner, learnt or claimed_paths(learner, trial, choices))


def _limited(learner: Learner, convention: Convention) -> Convention:
    is_a_list = "{" in repr((convention.low, convention.high))
    return replace(convention, most_revs=learner.probe.location.language.most_listed_revs if is_a_list else None)


def _held_to_its_claim(learner: Learner, direct: Convention, count: Parameter) -> Convention:
    """It has a count of revolutions, and gave no transfer with any. Only a reason of its own excuses that."""
    trial = direct.changed(count.name, gets="revs", value=OMITTED)
    if not (learner.errors(trial, learner.problems.easy(6)) < RECOGNISABLE).any():
        return replace(direct, why_no_revs=f"`{count.name}` may count revolutions, but 0 does not ask for none")
    errors = [result.error for result in learner.call(trial, revolving_problems(learner, trial, few=True))]
    if all(map(declines, errors)):
        said = shortened(one_line(errors[0] or ""), 90)
        return replace(direct, why_no_revs=f"with `{count.name}` above 0 it says “{said}”")
    if listed := in_a_list(learner, trial, is_claimed=is_upper_limit(count, learner.signature)):
        return _limited(learner, listed)
    if is_upper_limit(count, learner.signature):
        return replace(direct, why_no_revs=f"`{count.name}` is only an upper limit, and it returns one transfer")
    return _with_paths(learner, direct, trial, count)


def _needed_for_revolutions(learner: Learner, trial: Convention, works: bool) -> str | None:
    """Find a number, such as a bound from another routine, that enters its solution only with revolutions.

    If it `works` with some constant there, only the author's own calls can show that this is not enough.
    """
    revolving, easy = revolving_problems(learner, trial, few=True), learner.problems.easy(2)
    for flag in learner.flags(trial):
        is_unknown = flag.example.is_computed_too if flag.example else not works
        if flag.required and kind_of(flag) in ("real", "") and is_unknown and not is_named(flag.name, "limit"):
            tries = [trial.changed(flag.name, value=value) for value in _FAR_APART]
            answers = {
                repr([learner.velocity(each.results, result) for result in learner.call(each, revolving)])
                for each in tries
            }
            if len(answers) > 1 and np.array_equal(learner.errors(tries[0], easy), learner.errors(tries[1], easy)):
                return flag.name
    return None
