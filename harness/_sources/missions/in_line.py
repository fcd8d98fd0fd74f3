"""Transfers whose ends are in line with the centre, such as Hohmann's, where rounding would choose the plane."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lambertbench._core.geometry import length, unit
from lambertbench._core.problems import LONG, PROGRADE, RETROGRADE, ROUNDING, Floats, Mask, Problems

Flown = tuple[Floats, Floats, Mask]
"""This holds the velocities at both ends, and whether the transfer exists."""
Solve = Callable[[Problems], Flown]

_NEARLY = 1e-6  # radians: further out of line, the ends fix their plane to 1e-10
_ROUNDINGS = 32
"""Propagating the target moves it out of its plane by fewer roundings than this, for each radian that it sweeps."""


def in_plane_of_orbits(problems: Problems, flown: Flown, own: tuple[Floats, Floats], solve: Solve) -> Flown:
    """Put the transfers in the plane of the launch's own motion, wherever the ends are in it to within rounding.

    That plane makes the launch cheapest. A launch from rest takes the target's. Between ends that are opposite to
    within rounding, `short` goes with that motion, and `long` against it.
    """
    v1, v2, exists = flown[0].copy(), flown[1].copy(), flown[2].copy()
    with np.errstate(all="ignore"):
        up1, up2 = unit(problems.r1), unit(problems.r2)
        poles = np.cross(up1, own[0]), np.cross(up2, own[1])
        pole = unit(np.where(poles[0].any(axis=1, keepdims=True), *poles))
        # The error in the target's place grows with the angle that it has swept.
        doubt = _ROUNDINGS * ROUNDING * (1 + problems.tof * length(own[1]) / length(problems.r2))
        doubt, apart = np.minimum(doubt, _NEARLY), length(np.cross(up1, up2))
        in_plane = (apart < _NEARLY) & (np.abs(_dot(up1, pole)) <= doubt) & (np.abs(_dot(up2, pole)) <= doubt)
        opposite = in_plane & (apart <= doubt) & (_dot(up1, up2) < 0)
        spin = np.cross(up1, v1)
        sense = np.where(_dot(spin, pole) < 0, -1.0, 1.0)
        speeds = np.column_stack([_dot(up1, v1), length(spin), _dot(up2, v2), length(np.cross(up2, v2))])
    if opposite.any():
        speeds[opposite], exists[opposite] = _half_turn(problems[opposite], solve)
        about_z = np.where(pole[:, 2] < 0, -1.0, 1.0)
        asked = [problems.direction == code for code in (PROGRADE, RETROGRADE, LONG)]
        sense[opposite] = np.select(asked, (about_z, -about_z, -1.0), 1.0)[opposite]
    rows = in_plane & exists
    for velocity, up, (radial, across) in ((v1, up1, speeds.T[:2]), (v2, up2, speeds.T[2:])):
        ahead = np.cross(pole[rows], up[rows])
        velocity[rows] = radial[rows, None] * up[rows] + (sense * across)[rows, None] * ahead
    return v1, v2, exists


def _half_turn(problems: Problems, solve: Solve) -> tuple[Floats, Mask]:
    """Return the radial and transverse speeds at both ends, which are the same in every plane."""
    r1, r2 = (np.outer(length(vectors), (sign, 0, 0)) for vectors, sign in ((problems.r1, 1), (problems.r2, -1)))
    pole, direction = np.tile((0.0, 0.0, 1.0), (len(r1), 1)), np.full_like(problems.direction, PROGRADE)
    v1, v2, exists = solve(replace(problems, r1=r1, r2=r2, direction=direction, normal=pole))
    return np.column_stack([v1[:, 0], v1[:, 1], -v2[:, 0], -v2[:, 1]]), exists


def _dot(a: Floats, b: Floats) -> Floats:
    products: Floats = np.einsum("ij,ij->i", a, b)
    return products
