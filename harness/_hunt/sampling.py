"""Fresh problems. A fault with no slope towards it is found only by landing on it, so these must go everywhere."""

from lambertbench._core.problems import Problems
from lambertbench._core.regions.coordinates import Coordinates
from lambertbench._sources.random import RandomStreams
from lambertbench._sources.regimes import REGIMES, draw
from lambertbench._sources.special_values import landmark_coordinates
from lambertbench.solvers._face import Domain


class Sampler:
    def __init__(self, seed: int, domain: Domain) -> None:
        self._seed, self._drawn = seed, dict[str, int]()
        low, high = domain.angle_deg
        self._angles = low, high if domain.long_way else min(high, 180)

    def problems(self, count: int) -> Problems:
        """Draw about so many: three quarters from the sweep, and the rest from the regimes and from round numbers."""
        counts = dict.fromkeys(REGIMES, max(count // 7 // len(REGIMES), 1)) | {"round_numbers": count // 8}
        drawn = [draw(name, self._seed, *self._next_rows(name, each)) for name, each in counts.items()]
        return Problems.join([*drawn, self.coordinates(count * 3 // 4).problems()])

    def coordinates(self, count: int) -> Coordinates:
        streams = RandomStreams(f"landmarks/{self._seed}", *self._next_rows("landmarks", count))
        return landmark_coordinates(streams, self._angles)

    def _next_rows(self, name: str, count: int) -> tuple[int, int]:
        start = self._drawn.get(name, 0)
        self._drawn[name] = start + count
        return start, start + count
