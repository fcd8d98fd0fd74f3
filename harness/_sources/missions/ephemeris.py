"""The planets from ERFA, in km and s about the Sun, with +z at the pole of the J2000 ecliptic.

An epoch is seconds of TDB since J2000.
"""

from datetime import datetime

import numpy as np

from lambertbench._core.problems import Floats
from lambertbench._core.reproducible_math import sincos_deg
from lambertbench._sources.bodies import AU_KM, DAY_S

PLANETS = ("mercury", "venus", "earth", "mars", "jupiter", "saturn", "uranus", "neptune")
J2000 = datetime(2000, 1, 1, 12)
_J2000_JD = 2451545.0
_OBLIQUITY_DEG = 84381.406 / 3600  # IAU 2006
_GRAIN_KM = 1 / 16
"""Positions are rounded to this, which is far below ERFA's accuracy and far above the differences in its last bits."""


def epoch_of(date: datetime) -> float:
    return (date - J2000).total_seconds()


def dates_of(epochs: Floats) -> list[str]:
    """Write ISO dates, all with a time of day if any is not at midnight."""
    dates = np.datetime64(J2000, "s") + epochs.astype("timedelta64[s]")
    whole_days = (dates == dates.astype("datetime64[D]")).all()
    return [str(date) for date in np.datetime_as_string(dates, "D" if whole_days else "s").tolist()]


def span_of(planet: str) -> tuple[datetime, datetime]:
    """Return the dates over which the theory holds its stated accuracy."""
    first, last = (1900, 2100) if planet == "earth" else (1000, 3000)
    return datetime(first, 1, 1), datetime(last, 1, 1)


def states(planet: str, epochs: Floats) -> tuple[Floats, Floats]:
    """Return positions and velocities, each (n, 3)."""
    from erfa import ufunc

    # plan94's third planet is the Earth-Moon barycentre. The statuses only warn of dates outside the span.
    if planet == "earth":
        state = ufunc.epv00(_J2000_JD, epochs / DAY_S)[0]
    else:
        state = ufunc.plan94(_J2000_JD, epochs / DAY_S, PLANETS.index(planet) + 1)[0]
    # ERFA's last bits follow the machine's sine. Rounding far below its accuracy nearly always hides them.
    position = np.rint(_ecliptic(state["p"]) * (AU_KM / _GRAIN_KM)) * _GRAIN_KM + 0.0
    return position, _ecliptic(state["v"]) * (AU_KM / DAY_S)


def _ecliptic(equatorial: Floats) -> Floats:
    sine, cosine = sincos_deg(np.array([_OBLIQUITY_DEG]))
    x, y, z = equatorial.T
    return np.column_stack([x, y * cosine + z * sine, z * cosine - y * sine])
