"""Gauss's methods, and the digits that each device of Battin's lecture saves."""

import math

import mpmath
import numpy as np
import pytest

import lambertbench as lb
from lambertbench.solvers import battin1984, gauss1809, gauss_cubic, gauss_substitution
from lambertbench.solvers._algorithms.battin1984 import _cubic, _xi
from lambertbench.solvers._machinery.kernel import Transfer
from lambertbench.solvers._math import hypergeometric as forms
from lambertbench.solvers._math.gauss import ell
from support import relative_error
from support.solving import BLACKSBURG

mp = mpmath.MPContext()
mp.dps = 60
STOP = {"atol": 1e-13, "rtol": 0, "full_output": True}


def digits(found, exact):
    return -mp.log10(max(abs(found / exact - 1), 1e-17))


def exact_q(x):
    return 4 * mp.hyp2f1(3, 1, 2.5, x) / 3


def exact_xi(x):
    return x - mp.mpf(5) / 6 + 10 / (9 * exact_q(x))


@pytest.mark.parametrize(
    ("solver", "counts"),
    [
        (gauss_substitution, {1: 5, 2: 7, 3: 8, 5: 11}),
        (gauss_cubic, {1: 9, 2: 18, 3: 31, 5: 113}),
        (gauss1809, {1: 27}),
    ],
)
def test_iterations_on_the_blacksburg_geometry(solver, counts):
    assert {tof: solver(*BLACKSBURG, tof, **STOP)[2] for tof in counts} == pytest.approx(counts, abs=1)


@pytest.mark.parametrize(("tof", "reason"), [(2, "maxiter"), (3, "series"), (5, "series")])
def test_the_textbook_form_fails_on_longer_flights(tof, reason):
    with pytest.raises(lb.NotConvergedError, match=reason):
        gauss1809(*BLACKSBURG, tof, **STOP)


@pytest.mark.parametrize("solver", [gauss1809, battin1984])
def test_both_ends_are_right_where_another_library_loses_v2(solver):
    problem = (1, (1, 0, 0), (1.3, 0.7, 0), 0.6)
    exact = lb.solve_reference(*problem)
    v1, v2 = solver(*problem, atol=1e-13, rtol=1e-13)
    assert max(relative_error(v1, exact.v1), relative_error(v2, exact.v2)) < 1e-12


def test_an_answer_that_fifty_terms_would_spoil_is_refused():
    angle = math.radians(130)  # a fast hyperbola, on which x settles near -0.7
    problem = (1, (1, 0, 0), (math.cos(angle), math.sin(angle), 0), 0.1)
    assert relative_error(gauss1809(*problem)[0], lb.solve_reference(*problem).v1) < 1e-5
    with pytest.raises(lb.NotConvergedError, match="series"):
        gauss1809(*problem, atol=1e-13, rtol=1e-13)


def test_the_subtraction_free_ell_keeps_the_digits_of_a_short_arc():
    r2, half = 1.00001, 1e-5
    exact = (1 + mp.mpf(r2)) / (4 * mp.sqrt(r2) * mp.cos(half)) - 0.5
    by_subtraction = (1 + r2) / (4 * math.sqrt(r2) * math.cos(half)) - 0.5
    assert digits(by_subtraction, exact) < 7
    assert digits(ell(Transfer(r2, 1, 1, math.sin(half), math.cos(half), 0, False, 1, r2 - 1)), exact) > 15


@pytest.mark.parametrize(("x", "series_digits"), [(-2.5, 0), (-0.99, 3), (0.99, 4)])
def test_the_continued_fraction_holds_where_a_thousand_terms_of_the_series_do_not(x, series_digits):
    assert not digits(forms.q_series(x), exact_q(x)) > series_digits
    assert digits(forms.q_fraction(x), exact_q(x)) > 13


def test_the_closed_form_of_xi_fails_where_psi_is_small():
    x = math.sin(math.radians(1) / 2) ** 2
    assert digits(forms.xi_closed(x), exact_xi(x)) < 5
    assert digits(forms.xi_fraction(x), exact_xi(x)) > 15


def test_the_closed_form_of_xi_holds_where_the_continued_fraction_gives_out():
    x = math.sin(math.radians(179.5) / 2) ** 2
    assert math.isnan(forms.xi_fraction(x))
    assert digits(forms.xi_closed(x), exact_xi(x)) > 15


def test_the_form_chosen_is_exact_over_the_whole_range():
    for x in [*-np.geomspace(1e-9, 1e9, 55), *np.geomspace(1e-9, 0.5, 30), *(1 - np.geomspace(1e-9, 0.5, 30))]:
        assert digits(forms.q(x), exact_q(x)) > 14.5, x
        assert digits(forms.xi(x), exact_xi(x)) > 14, x


@pytest.mark.parametrize("x", [-0.999999, -0.91, -0.89, -0.3, 1e-6, 0.5, 40, 1e9])
def test_battins_xi_is_its_definition(x):
    f = mp.hyp2f1(0.5, 1, 1.5, -x)  # atan(√x) / √x
    assert digits(_xi(x), 4 * x * (1 - f) / ((3 + mp.mpf(x)) * f - 3)) > 14.5


@pytest.mark.parametrize("h2", [-0.3, 0.01, 5, 49, 51, 1e12])
def test_battins_continued_fraction_solves_his_cubic(h2):
    y = mp.mpf(_cubic(0.5, h2))
    assert digits(1.5 + h2 / y**2, y) > 14.5
