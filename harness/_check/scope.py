"""What a check is asked to judge: the whole list of problems or only some uses, and against which requirement."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path

from lambertbench._core.tolerance import DEFAULT_TOLERANCE, Speed, Tolerance
from lambertbench._sources.uses import USES
from lambertbench._suites.faults import nearest, quoted
from lambertbench._suites.fields import tolerance_of
from lambertbench._suites.model import Suite
from lambertbench._suites.reading import BUNDLED, lacks_units, load_suite
from lambertbench.solvers._face import BadInputError

USES_SUITE = "uses"


@dataclass(frozen=True)
class Scope:
    uses: tuple[str, ...] = ()
    suites: tuple[Suite, ...] = ()
    """These are the user's own, each with the tolerance that applies to it."""
    tolerance: Tolerance = DEFAULT_TOLERANCE
    """This is the requirement for our own problems."""

    @property
    def is_whole(self) -> bool:
        return not (self.uses or self.suites)

    @property
    def names(self) -> list[str]:
        return [*self.uses, *(suite.origin for suite in self.suites)]


def scope_of(wanted: Sequence[str], within: str | float | None) -> Scope:
    """Read `--for` and `--within`, or raise BadInputError. A speed alone is for the uses, which have units."""
    tolerance = None if within is None else _tolerance(within)
    uses, suites = list[str](), list[Suite]()
    for name in dict.fromkeys(wanted):
        word = name.strip().lower().replace("-", "_")
        if word in USES and not os.path.isfile(name):  # noqa: PTH113 (never raises)
            uses.append(word)
        else:
            suites.append(_suite(name, tolerance))
    names = Counter([*(suite.name for suite in suites), *([USES_SUITE] if uses else [])])
    if twice := [name for name, count in names.items() if count > 1]:
        raise BadInputError(f"two of these suites are named {twice[0]}; give one another `name`")
    if isinstance(tolerance, Speed) and not wanted:
        uses = list(USES)
    return Scope(tuple(dict.fromkeys(uses)), tuple(suites), tolerance or DEFAULT_TOLERANCE)


def _tolerance(within: str | float) -> Tolerance:
    if isinstance(within, bool) or not isinstance(within, str | Real):
        raise BadInputError(f'within is a speed such as "1 mm/s", or a relative error, not {within!r}')
    try:
        return tolerance_of(str(within).strip())
    except ValueError as error:
        raise BadInputError(f'--within takes a speed such as "1 mm/s", or a relative error: {error}') from None


def _suite(name: str, tolerance: Tolerance | None) -> Suite:
    word = name.strip().lower()
    if word not in BUNDLED and not os.path.lexists(name) and not Path(name).suffix:
        guess = nearest(word, [*USES, *BUNDLED])
        cure = f"did you mean `{guess}`?" if guess else f"the uses are {', '.join(USES)}"
        raise BadInputError(f"--for takes a use, a suite or a table, and {quoted(name)} is none; {cure}")
    suite = load_suite(name)
    for case in suite.cases:
        if isinstance(tolerance, Speed) and case.units is None:
            raise BadInputError(f"{case.place}: {lacks_units(case)}")
    return replace(suite, tolerance=tolerance or suite.tolerance)
