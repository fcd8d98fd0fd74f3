"""The keys of a targeting case."""

import logging
import math
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, model_validator

from lambertbench._core.problems import Floats, Mask, Problems
from lambertbench._core.reproducible_math import sincos_deg
from lambertbench._reference import reference
from lambertbench._sources.bodies import BODIES
from lambertbench._sources.missions.orbit import Orbit
from lambertbench._sources.missions.targeting import Targeting, Way, site_state
from lambertbench._sources.spacing import Spacing
from lambertbench._suites import fields
from lambertbench._suites.axes import axis_of, distinct
from lambertbench._suites.case_keys import CentredCase
from lambertbench._suites.checking import Keys
from lambertbench._suites.faults import quoted
from lambertbench._suites.fields import POSITIVE, between
from lambertbench._suites.words import DIRECTION_CODES, PATH_CODES

_SHORTEST, _LONGEST = 1e-12, 1e15
"""Flight times, in those of a radian: beyond the last, rounding decides where the target is."""
_Radius = Annotated[fields.Length, POSITIVE]
_Angle = Annotated[fields.Degrees, between(-1e6, 1e6)]
_RevsList = Annotated[
    list[fields.Revs],
    BeforeValidator(lambda node: node if isinstance(node, list) else [node]),
    AfterValidator(distinct),
    WithJsonSchema({"type": ["integer", "array"], "minimum": 0, "items": {"type": "integer", "minimum": 0}}),
]


class Site(Keys):
    """A launch site on a sphere that turns about +z."""

    noun = "`site`"
    latitude_deg: Annotated[fields.Degrees, between(-90, 90)]
    sidereal_time_deg: _Angle = Field(description="The site's angle east of +x at launch.")
    radius: _Radius | None = Field(None, description="The default is the body's.")
    spin: fields.Spin | None = Field(None, description="Radians per unit of time. The default is the body's, or 0.")


class ElementsKeys(Keys):
    """An orbit at the moment of launch."""

    noun = "the elements"
    a: fields.Length | None = Field(None, description="The semi-major axis; of either sign for a hyperbola.")
    p: _Radius | None = Field(None, description="The semi-latus rectum, in place of `a`. A parabola needs it.")
    e: Annotated[fields.Real, between(0, 1e12)] = 0.0
    i_deg: Annotated[fields.Degrees, between(0, 180)] = 0.0
    raan_deg: _Angle = 0.0
    argp_deg: _Angle = 0.0
    true_anomaly_deg: _Angle = 0.0

    @model_validator(mode="after")
    def _is_conic(self) -> Self:
        if (self.a is None) == (self.p is None):
            raise ValueError("needs one of `a` and `p`")
        if self.a is not None and self.e == 1:
            raise ValueError("a parabola has no `a`; give its semi-latus rectum `p`")
        if self.a is not None and (self.a == 0 or (self.a < 0 and self.e < 1)):
            raise ValueError(f"no conic has a = {self.a:g} and e = {self.e:g}")
        if self.e >= 1 and self.e * sincos_deg(np.array([self.true_anomaly_deg]))[1][0] <= -1 + 1e-14:
            limit = np.degrees(np.arccos(-1 / self.e))
            raise ValueError(f"with e = {self.e:g}, `true_anomaly_deg` must be within {limit:.6g} of 0")
        return self

    def orbit(self, mu: float) -> Orbit:
        periapsis = abs(self.a * (1 - self.e)) if self.a else (self.p or 0) / (1 + self.e)
        if not 1e-100 < periapsis < 1e100:
            raise ValueError(f"a periapsis radius of {periapsis:g} is beyond the limits of 1e-100 and 1e100")
        return Orbit(mu, periapsis, self.e, self.i_deg, self.raan_deg, self.argp_deg, self.true_anomaly_deg)


class Chaser(ElementsKeys):
    """The orbit from which the transfer leaves."""

    radius: _Radius | None = Field(None, description="The body's surface.")


class TargetingKeys(Keys):
    """Transfers from a site or a chaser to a moving target."""

    noun = "`targeting`"
    site: Site | None = None
    chaser: Chaser | None = None
    radius: _Radius | None = Field(None, description="The body's surface. The default is the site's, or the body's.")
    target: ElementsKeys
    tof: Annotated[Spacing, axis_of(fields.Duration)]
    revs: _RevsList = Field([0], description="One count or a list.")
    direction: fields.Direction | None = Field(None, description="The default is both short and long.")
    path: fields.PathWord | None = Field(None, description="The default, with revolutions, is both low and high.")

    @model_validator(mode="after")
    def _one_launch(self) -> Self:
        if (self.site is None) == (self.chaser is None):
            raise ValueError("needs one of `site` and `chaser`")
        if self.chaser and self.chaser.radius and self.radius:
            raise ValueError("has a `radius` both in and beside `chaser`; keep one")
        return self

    @property
    def ways(self) -> tuple[Way, ...]:
        directions = [self.direction] if self.direction else ["short", "long"]
        paths = [self.path] if self.path else ["low", "high"]
        return tuple(
            (revs, DIRECTION_CODES[direction], PATH_CODES[path])
            for revs in self.revs
            for direction in directions
            for path in (paths if revs else ["low"])
        )


def _solve(problems: Problems) -> tuple[Floats, Floats, Mask]:
    truth = reference(problems)
    return truth.v1, truth.v2, truth.exists


class TargetingCase(CentredCase):
    noun = "a targeting case"
    targeting: TargetingKeys

    def problems(self, folder: Path | None) -> Targeting:
        keys, body = self.targeting, BODIES.get(self.body or "")
        own_radius = next(start.radius for start in (keys.site, keys.chaser) if start)
        surface = keys.radius or own_radius or (body.radius_km if body else None)
        if surface is None:
            raise ValueError("needs a `radius` for the surface, or a `body`")
        target = keys.target.orbit(self.gravity)
        with np.errstate(all="ignore"):
            launch = self._launch(surface)
            reach = np.abs([*launch, *np.vstack(target.states(np.array([0, max(keys.tof.given)])))])
        if not (reach.max() < 1e150 and reach[0].any()):
            raise ValueError("the launch or the target is beyond the range of a double")
        self._check_times(launch[0], target)
        return Targeting(launch, target, surface, keys.tof, keys.ways, _solve)

    def _check_times(self, start: Floats, target: Orbit) -> None:
        """Such times come from a slip in the units. The first release ran them, so they are not refused."""
        radius, times = max(float(np.abs(start).max()), target.periapsis), self.targeting.tof.given
        radian = radius * math.sqrt(radius / self.gravity)
        if not radian * _SHORTEST <= max(times) or not min(times) <= radian * _LONGEST:
            span = f"from {radian * _SHORTEST:.0e} to {radian * _LONGEST:.0e}"
            cause = f"these orbits turn a radian in about {radian:.3g}, so a plan needs a `tof` {span}"
            logging.getLogger("lambertbench").warning(
                f"case {quoted(self.id)}: {cause}; check its unit, and that of mu"
            )

    def _launch(self, surface: float) -> tuple[Floats, Floats]:
        site, chaser = self.targeting.site, self.targeting.chaser
        if chaser:
            position, velocity = chaser.orbit(self.gravity).states(np.zeros(1))
            return position[0], velocity[0]
        assert site is not None
        spin = site.spin if site.spin is not None else BODIES[self.body].spin_rad_s if self.body else 0.0
        return site_state(site.latitude_deg, site.sidereal_time_deg, site.radius or surface, spin)
