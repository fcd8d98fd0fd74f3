"""Where a met tolerance, or Lagrange's f and g, do not ensure an answer. The expected values are the reference's."""

from functools import cache

import numpy as np
import pytest

import lambertbench as lb
from lambertbench._core.geometry import geometry_of
from lambertbench._core.outcomes import OUTCOMES, SILENT_FAILURES
from lambertbench._core.problems import HIGH, LOW, Problems
from lambertbench._core.triangle import Triangle
from lambertbench._grading.grade import grade
from lambertbench._interface.answers import Answers, Reply
from lambertbench._reference import reference
from lambertbench._suites.reading import load_suite
from lambertbench.solvers._catalog import BUILT_IN
from support.solving import answers_of, error_of, within

SHORT = 2
GAUSS = ["gauss_substitution", "gauss_cubic", "gauss1809"]
ENDING_WITH_F_AND_G = ["vallado2013", "p_newton", "p_secant", "p_secant_plain", *GAUSS]

CORRECT_ON_EDGES = {
    "precise": 30_600,
    "izzo2015": 30_531,
    "gooding1990": 30_600,
    "battin1984": 21_164,
    "vallado2013": 25_143,
    "p_newton": 19_114,
    "p_secant": 19_139,
    "p_secant_plain": 4_937,
    "gauss_substitution": 9_443,
    "gauss_cubic": 4_226,
    "gauss1809": 3_252,
}
"""From `lambertbench run edges` with release 1c98ae3."""


@cache
def edges():
    problems = Problems.join(
        [case.problems.rows(0, case.problems.count).problems for case in load_suite("edges").cases]
    )
    return problems, geometry_of(problems), reference(problems)


def outcomes_on_edges(name):
    problems, geometry, exact = edges()
    found, answers = answers_of(name, problems), Answers.blank(len(problems), Reply.REFUSED)
    answers.v1[:], answers.v2[:] = found.v1, found.v2
    answers.reply[found.status == lb.Status.SOLVED] = Reply.ANSWERED
    answers.reply[np.isin(found.status, [each for each in lb.Status if "UNSUPPORTED" in each.name])] = Reply.UNSUPPORTED
    return np.array(OUTCOMES)[grade(problems, geometry, exact, answers, 1e-9).outcome]


def transfers(ratios, angles, multiples, time_of, revs=0, path=LOW):
    """Every combination, with flight times that are multiples of `time_of(triangle)`."""
    ratio, angle, multiple = (axis.ravel() for axis in np.meshgrid(ratios, angles, multiples))
    triangle = Triangle(ratio, np.sin(angle / 2), np.cos(angle / 2))
    r2 = ratio[:, None] * np.column_stack([np.cos(angle), np.sin(angle), 0 * angle])
    return Problems.of(1, (1, 0, 0), r2, multiple * time_of(triangle) * triangle.time_unit, revs, 0, path)


def nearly_at_rest():
    """On a nearly radial ellipse of nearly the least energy, the outer end is next to the apoapsis."""
    spare = np.geomspace(1e-9, 1e-3, 13)
    ratios = [0.1, 0.4, 0.7, 0.995, 1.002, 1.5, 2.5]
    return transfers(ratios, np.geomspace(1e-9, 1e-3, 7), [*(1 - spare), *(1 + spare)], Triangle.least_energy_time)


@pytest.mark.parametrize("name", BUILT_IN)
def test_no_solver_fails_silently_on_the_edges(name):
    assert not set(outcomes_on_edges(name)) & set(SILENT_FAILURES)


@pytest.mark.parametrize("name", CORRECT_ON_EDGES)
def test_no_solver_escapes_the_edges_by_refusing(name):
    # Another processor's rounding may carry a problem or two over a threshold.
    assert (outcomes_on_edges(name) == "correct").sum() >= 0.999 * CORRECT_ON_EDGES[name]


@pytest.mark.parametrize("name", ["vallado2013", "p_newton", "p_secant"])
def test_the_radial_velocities_hold_next_to_180_degrees(name):
    offsets = np.geomspace(1e-13, 1e-5, 17)
    angles = [*(np.pi - offsets), *(np.pi + offsets)]
    problems = transfers([0.01, 0.5, 1, 2, 100], angles, [0.5, 1.5, 10], Triangle.parabolic_time)
    answers, exact = answers_of(name, problems), reference(problems)
    assert (error_of(answers, exact.v1, exact.v2) < 1e-9).all()


@pytest.mark.parametrize("name", ENDING_WITH_F_AND_G)
def test_an_end_that_is_nearly_at_rest_keeps_six_digits(name):
    problems = nearly_at_rest()
    answers = answers_of(name, problems)
    solved = answers.status == lb.Status.SOLVED
    assert solved.sum() > 100
    assert within(answers, reference(problems), 1e-6)[solved].all()


@pytest.mark.parametrize("name", GAUSS)
def test_a_loose_tolerance_costs_an_end_at_rest_only_two_more_digits(name):
    problems = nearly_at_rest()
    answers = answers_of(name, problems, atol=1e-5, rtol=1e-7)
    solved = answers.status == lb.Status.SOLVED
    assert solved.sum() > 100
    assert within(answers, reference(problems), 1.1e-3)[solved].all()  # the solver's estimate is of the first order


@pytest.mark.parametrize("path", [LOW, HIGH])
@pytest.mark.parametrize("revs", [1, 300])
def test_the_bisection_keeps_six_digits_next_to_a_least_flight_time(revs, path):
    def least_time(triangle):
        return triangle.exact_minimum_time(np.array([revs]))

    angles = [1e-3, 0.1, 1, 3, 5, 2 * np.pi - 0.1, 2 * np.pi - 1e-3]
    problems = transfers([0.5, 1, 2], angles, 1 + np.geomspace(1e-13, 1e-8, 21), least_time, revs, path)
    assert within(answers_of("vallado2013", problems), reference(problems), 1e-6).all()


@pytest.mark.parametrize("name", ["izzo2015", "gooding1990"])
def test_on_a_tiny_chord_the_rounding_of_the_radii_does_not_invent_a_transfer(name):
    r1 = (0.5585139592454188, 0.6620811096190219, 0.4997106779063777)
    r2 = (0.5585139591311639, 0.6620811094843457, 0.49971067780259587)
    problems = Problems.of(1, r1, r2, 6.66432552907943, 3, SHORT, LOW)
    assert not reference(problems).exists[0]
    assert answers_of(name, problems).status[0] == lb.Status.NO_SOLUTION
