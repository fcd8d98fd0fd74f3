"""The central bodies that a suite can name, in km and s."""

from math import pi
from typing import NamedTuple

AU_KM = 149597870.7  # IAU 2012, Resolution B2
DAY_S = 86400.0
_DEG_A_DAY = pi / 180 / DAY_S


class Body(NamedTuple):
    mu_km3_s2: float
    radius_km: float
    """The radius is that of the equator."""
    spin_rad_s: float
    """The spin is about the north pole and against the stars, so it is negative where the body turns backwards."""


# DE440: Park and others, "The JPL Planetary and Lunar Ephemerides DE440 and DE441"; from Mars outward, with the moons.
# IAU: Archinal and others, "Report of the IAU Working Group on Cartographic Coordinates and Rotational Elements: 2015".
BODIES = {
    "sun": Body(1.32712440018e11, 695700.0, 14.1844 * _DEG_A_DAY),  # JPL DE405; IAU
    "mercury": Body(22031.868551, 2440.53, 6.1385108 * _DEG_A_DAY),  # DE440; IAU
    "venus": Body(324858.592, 6051.8, -1.4813688 * _DEG_A_DAY),  # DE440; IAU
    "earth": Body(398600.4418, 6378.137, 7.292115e-5),  # WGS 84
    "moon": Body(4902.800118, 1737.4, 13.17635815 * _DEG_A_DAY),  # DE440; IAU
    "mars": Body(42828.375816, 3396.19, 350.891982443297 * _DEG_A_DAY),  # DE440; IAU
    "jupiter": Body(126712764.1, 71492.0, 870.536 * _DEG_A_DAY),  # DE440; IAU
    "saturn": Body(37940584.8418, 60268.0, 810.7939024 * _DEG_A_DAY),  # DE440; IAU
    "uranus": Body(5794556.4, 25559.0, -501.1600928 * _DEG_A_DAY),  # DE440; IAU
    "neptune": Body(6836527.10058, 24764.0, 541.1397757 * _DEG_A_DAY),  # DE440; IAU
}

# A close orbit feels the planet alone, which is about 1e-4 less. From the physical data of JPL Horizons.
_WITHOUT_MOONS = {"jupiter": 126686531.9, "saturn": 37931206.234, "uranus": 5793951.256, "neptune": 6835099.97}
BODIES |= {f"{name}_system": BODIES[name] for name in _WITHOUT_MOONS}
BODIES |= {f"{name}_planet": BODIES[name]._replace(mu_km3_s2=mu) for name, mu in _WITHOUT_MOONS.items()}
