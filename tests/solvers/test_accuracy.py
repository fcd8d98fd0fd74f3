"""The solvers against answers from outside: publications, an 80-digit table, and the reference."""

from functools import cache

import numpy as np
import pytest

import lambertbench as lb
from lambertbench._core.geometry import geometry_of, parabolic_time
from lambertbench._core.problems import Problems
from lambertbench._reference import reference
from lambertbench._sources.regimes import REGIMES, draw
from lambertbench._suites.reading import load_suite
from lambertbench.solvers._catalog import BUILT_IN
from support import problems_of, read_rows, relative_error, vectors
from support.solving import answers_of, error_of, within

COMPLETE = ["izzo2015", "gooding1990"]
ALL_CONICS = [*COMPLETE, "battin1984", "vallado2013", "p_secant", "p_newton"]


def claimed(name, problems):
    domain, geometry = BUILT_IN[name].domain, geometry_of(problems)
    return (
        (problems.revs <= (np.inf if domain.max_revs is None else domain.max_revs))
        & (domain.long_way | ~geometry.long_way)
        & (domain.opposite | ~geometry.opposite)
        & (domain.hyperbolas | (problems.tof > parabolic_time(problems, geometry)))
    )


def plane(ratio, times, revs=0, path=0):
    degrees, tof = (axis.ravel() for axis in np.meshgrid([0.01, 0.1, *range(5, 360, 5), 359.9, 359.99], times))
    sine = np.where(degrees == 180, 0, np.sin(np.radians(degrees)))
    r2 = ratio * np.column_stack([np.cos(np.radians(degrees)), sine, 0 * sine])
    return Problems.of(1, (1, 0, 0), r2, tof, revs, 0, path, (0, 0, 1))


@cache
def direct_maps():
    problems = Problems.join([plane(ratio, np.geomspace(0.01, 1000, 25)) for ratio in (0.5, 1, 2)])
    return problems, reference(problems)


@cache
def everything():
    times = np.geomspace(2, 1000, 20)
    revolving = [plane(ratio, revs * times, revs, path) for ratio, revs in ((1, 1), (2, 3)) for path in (0, 1)]
    problems = Problems.join([direct_maps()[0], *revolving, *(draw(regime, 52, 0, 400) for regime in REGIMES)])
    return problems, reference(problems)


@pytest.mark.parametrize("name", ALL_CONICS)
def test_the_gauntlets_ordinary_problems_are_all_correct(name):
    rows = [row for row in read_rows("gauntlet.csv") if row["regime"] == "ordinary"]
    assert len(rows) == 50
    errors = error_of(answers_of(name, problems_of(rows)), vectors(rows, "v1"), vectors(rows, "v2"))
    assert errors.max() < 1e-11


@pytest.mark.parametrize("name", ALL_CONICS)
def test_every_published_example_in_the_domain_is_reproduced(name):
    rows = read_rows("published.csv")
    rows = [row for row, wanted in zip(rows, claimed(name, problems_of(rows)), strict=True) if wanted]
    assert len(rows) >= 17
    problems = problems_of(rows)
    answers = answers_of(name, problems)
    printed = np.array([float(row["printed_error"]) for row in rows])
    assert (relative_error(answers.v1, vectors(rows, "v1")) < 1.05 * printed + 1e-11).all()
    assert within(answers, reference(problems), 1e-10).all()


@pytest.mark.parametrize("name", ALL_CONICS)
def test_whole_maps_are_correct(name):
    problems, exact = direct_maps()
    wanted = claimed(name, problems)
    assert within(answers_of(name, problems), exact, 1e-9)[wanted].all()


@pytest.mark.parametrize("name", COMPLETE)
def test_a_complete_method_answers_exactly_where_a_transfer_exists(name):
    problems, exact = everything()
    answers = answers_of(name, problems)
    assert within(answers, exact, 1e-12)[exact.exists].all()
    assert (~exact.exists).sum() > 100
    assert (answers.status[~exact.exists] == lb.Status.NO_SOLUTION).all()


@pytest.mark.parametrize("name", BUILT_IN)
def test_no_solver_fails_silently(name):
    problems, exact = everything()
    answers = answers_of(name, problems)
    solved = answers.status == 0
    assert solved.sum() > 1000
    assert within(answers, exact, 1e-6)[solved].all()
    assert np.isnan([answers.v1[~solved], answers.v2[~solved]]).all()
    assert not exact.exists[answers.status == lb.Status.NO_SOLUTION].any()


@pytest.mark.parametrize("name", BUILT_IN)
def test_unsupported_means_outside_the_declared_domain(name):
    problems, _ = everything()
    declined = [status for status in lb.Status if status.name.startswith("UNSUPPORTED")]
    np.testing.assert_array_equal(np.isin(answers_of(name, problems).status, declined), ~claimed(name, problems))


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_last_iterate_at_the_cap_is_not_an_answer(name):
    problems = draw("ordinary", 3, 0, 400)
    free, capped = answers_of(name, problems), answers_of(name, problems, maxiter=1)
    cut_short = (free.status == 0) & (free.iterations > 1)
    assert cut_short.sum() > 20
    assert (capped.status[cut_short] == lb.Status.ITERATION_LIMIT).all()
    assert (capped.iterations[cut_short] == 1).all()
    assert np.isnan(capped.v1[cut_short]).all()


@pytest.mark.parametrize("name", ALL_CONICS)
def test_exactly_the_parabolic_time_gives_the_escape_speed(name):
    problems = plane(2, [1.0])
    problems = problems[claimed(name, problems)]
    problems.tof[:] = parabolic_time(problems, geometry_of(problems))
    np.testing.assert_allclose(np.linalg.norm(answers_of(name, problems).v1, axis=1), np.sqrt(2), rtol=1e-11)


@pytest.mark.parametrize(("name", "published"), [("gooding1990", 2.57), ("izzo2015", 2.32)])
def test_mean_iterations_are_near_those_of_martinez_garrido_and_sanjurjo(name, published):
    source = load_suite("iterations2021").cases[0].problems
    problems = source.rows(0, source.count).problems
    either = answers_of(name, problems, atol=1e-5, rtol=1e-7)
    both = answers_of(name, problems, atol=0, rtol=1e-7)  # the relative test is the stricter for |x| < 100
    assert not either.status.any()
    assert either.iterations.mean() < published
    assert both.iterations.mean() == pytest.approx(published, rel=0.05)
