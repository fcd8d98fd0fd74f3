"""Noticing that a `normal` does not give the plane that its user must have meant."""

import numpy as np

from lambertbench._core.geometry import length, plane_normal, unit
from lambertbench._core.problems import Floats, Problems

_NEARLY_OPPOSITE = 1e-4  # radians: what a few typed digits leave of 180°
_FAR_DEG = 0.1
"""A smaller tilt than this is not worth a warning."""
STRAY_PLANE = (
    "r1 and r2 are nearly opposite, but not exactly, so their last digits fix the plane, and `normal` only picks the "
    "way round. To have its plane, make r2 exactly a negative multiple of r1, or move it off 180° within that plane"
)


def stray_angles(problems: Problems) -> Floats:
    """Return the degrees from the plane that `normal` would give to the transfer's, or zero if that is no surprise."""
    angles = np.zeros(len(problems))
    with np.errstate(all="ignore"):
        rows = np.flatnonzero(problems.has_normal)
        rows = rows[length(unit(problems.r1[rows]) + unit(problems.r2[rows])) < _NEARLY_OPPOSITE]
        near = problems[rows]
        forward = unit(np.cross(unit(near.normal), unit(near.r1)))
        tilt = np.degrees(np.arcsin(np.minimum(np.abs(np.einsum("ij,ij->i", forward, plane_normal(near))), 1)))
    angles[rows] = np.where(tilt > _FAR_DEG, tilt, 0)
    return angles


def stray_plane_note(problems: Problems) -> str | None:
    if not (angles := stray_angles(problems)).any():
        return None
    angle = f"{angles.max():.3g}°"
    if len(problems) == 1:
        return f"the transfer's plane is {angle} from that of `normal`: {STRAY_PLANE}."
    rows = f"{np.count_nonzero(angles):,} of the problems"
    return f"in {rows} the transfer's plane is up to {angle} from that of `normal`: {STRAY_PLANE}."
