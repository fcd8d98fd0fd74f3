"""One rule for bodies, units and planar vectors: that of suites."""

import json
import subprocess
import sys
import warnings

import pint
import pytest

import lambertbench as lb
from lambertbench._suites import units
from support import lambertbench


def test_bodies_units_and_planar_vectors():
    expected = lb.solve(398600.4418, [7000, 0, 0], [0, 42164, 0], 86400).v1.tolist()
    assert lb.solve("Earth", [7000, 0], [0, "42164000 m"], "1 day").v1.tolist() == expected
    assert lb.solve_many("earth", [[7000, 0]], [0, 42164], ["24 h"]).v1.tolist() == [expected]
    done = lambertbench("solve", "--mu", "earth", "--r1", "7000,0", "--r2", "0 42164 km", "--tof", "1 day", "--json")
    assert json.loads(done.stdout)["v1"] == expected
    with pytest.raises(lb.BadInputError, match="mu has no unit, but `1 day` has one"):
        lb.solve(1, [1, 0], [0, 1], "1 day")


def test_a_giant_planet_comes_with_and_without_its_moons():
    alone, system, plain = (
        lb.solve(f"jupiter{end}", [1e5, 0], [0, 1e5], 1e4).v1[1] for end in ("_planet", "_system", "")
    )
    assert alone != system == plain


def test_units_have_the_sizes_that_pint_gives_them():
    registry = pint.UnitRegistry()
    named = {
        units.LENGTH: "m cm mm Mm Gm au ft kft mi nmi",
        units.TIME: "ms ks min h day week month yr century",
        units.SPIN: "deg/day turn/h rpm",
    }
    for dimension, names in named.items():
        for name in names.split():
            size = registry.Quantity(1, name).to(dimension.unit).magnitude
            assert units.measure(f"1 {name}", dimension)[0] == pytest.approx(size, rel=1e-15), name


@pytest.mark.parametrize(
    ("text", "kind"),
    [("1.1 R_E", "LENGTH"), ("1 hertz", "SPIN"), ("1 Myr", "TIME"), ("1 kg", "LENGTH"), ("1 blink", "TIME")],
)
def test_units_that_are_unknown_or_would_be_misread_are_refused(text, kind):
    with pytest.raises(ValueError, match="unit"):
        units.measure(text, getattr(units, kind))


def test_pint_is_loaded_only_for_an_unusual_unit():
    program = "import sys, lambertbench as lb; lb.solve('earth', [7e3, 0], [0, 8e3], sys.argv[1]); print(*sys.modules)"
    for tof, is_loaded in (("2 h", False), ("2 sidereal_day", True)):
        modules = subprocess.check_output([sys.executable, "-c", program, tof], text=True).split()
        assert ("pint" in modules) == is_loaded
    assert units.measure("2 sidereal_day", units.TIME)[0] == pytest.approx(2 * 86164.0905, rel=1e-8)
    assert units.measure("3 furlong", units.LENGTH)[0] == pytest.approx(3 * 0.201168, rel=1e-5)


def test_a_normal_that_does_not_give_the_plane_is_pointed_out():
    with pytest.warns(RuntimeWarning, match="nearly opposite"):
        lb.solve(1, [1, 0, 0], [-2, 1e-15, 1e-15], 5, normal=[0, 0, 1])
    with warnings.catch_warnings(action="error"):
        lb.solve(1, [1, 0, 0], [-2, 1e-15, 0], 5, normal=[0, 0, 1])
        lb.solve(1, [1, 0, 0], [-2, 0, 0], 5, normal=[0, 1, 1])
