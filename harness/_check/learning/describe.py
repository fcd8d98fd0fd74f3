"""A convention in plain lines, and one call in the routine's own language."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from lambertbench._adapters.location import Location
from lambertbench._adapters.routines.convention import OMITTED, Argument, Convention, Results, Value
from lambertbench._adapters.routines.syntax import Syntax
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import PATHS, Problems
from lambertbench._core.text import listed

_UNIT_NAMES = {86400.0: "days", 3600.0: "hours", 60.0: "minutes", 31557600.0: "years", 149597870.7: "au"}
_MEANINGS = {"short": "the short way", "long": "the long way", "low": "the low path", "high": "the high path"}


def call_line(location: Location, convention: Convention, problem: Problems, digits: int = 17) -> str:
    """The problem is in the routine's own units."""
    call = convention.calls(problem, geometry_of(problem), {})
    return location.language.routine.call_line(location, convention, call, digits)


def convention_lines(location: Location, convention: Convention) -> list[str]:
    syntax = location.language.syntax
    shown = [each for each in convention.arguments if each.gets or each.value != OMITTED]
    lines = [f"{location.name}({', '.join(_argument(syntax, each) for each in shown)})", _units(convention)]
    for argument in shown:
        if argument.values:
            lines.append(f"{argument.name}: {_choices(syntax, argument.values)}")
        if argument.sign:
            signs = {words: {"code": "positive" if sign > 0 else "negative"} for words, sign in argument.sign.items()}
            lines.append(f"{argument.name}: {_choices(syntax, signs)}")
    limits = [f"always {_MEANINGS.get(word, word)}" for word in convention.only]
    if not convention.takes_revolutions:
        limits.append("complete revolutions are not asked" if convention.why_no_revs else "no complete revolutions")
    if convention.either_path and set(convention.only).isdisjoint(PATHS):
        limits.append("either path, as it chooses")
    if convention.is_planar:
        limits.append("the x-y plane only")
    if limits:
        lines.append(", ".join(limits))
    assert convention.results
    lines.append(_results(convention.results))
    for path in ("low", "high"):
        if results := getattr(convention, path):
            lines[-1] += f"; the {path} path's v1 is {results.v1}"
    return [*lines, f"refuses by {listed(list(_refusals(syntax, convention)), 'or')}"]


def _argument(syntax: Syntax, argument: Argument) -> str:
    if argument.gets is None:
        return f"{argument.name}={syntax.written(argument.value)}"
    is_plain = argument.gets in (argument.name, "direction", "path", "output")
    return argument.name if is_plain else f"{argument.name}=<{argument.gets}>"


def _units(convention: Convention) -> str:
    units, parts = convention.units, []
    if units.mu is not None:
        parts.append(f"mu is fixed at {units.mu:.16g}")
    for words, size in (
        ("positions are", units.length),
        ("the time is", units.time),
        ("velocities are", units.velocity),
    ):
        if size != 1:
            parts.append(f"{words} in {_UNIT_NAMES.get(size, f'units of {size:.10g}')}")
    if units.mass != 1:
        parts.append(f"its mu is multiplied by {units.mass:.10g}")
    forms = " ".join(each.form for each in convention.arguments if each.form and each.gets in ("r1", "tof", "mu"))
    for kind, words in {"Quantity": "quantities", "timedelta": "a timedelta"}.items():
        if kind in forms:
            parts.append(f"it takes {words}")
    return ", ".join(parts) or "any consistent units"


def _choices(syntax: Syntax, table: Mapping[str, Value]) -> str:
    def meaning(words: str) -> str:
        return " on ".join(_MEANINGS.get(word, word) for word in reversed(words.split())) or "anything else"

    return ", ".join(f"{syntax.written(v)} is {meaning(words)}" for words, v in table.items() if words != "direct")


def _results(results: Results) -> str:
    places = vars(replace(results, status=None)).items()
    return ", ".join(
        f"{name} {'are' if name[-1] == 's' else 'is'} {p if isinstance(p, str) else ', '.join(p)}"
        for name, p in places
        if p
    )


def _refusals(syntax: Syntax, convention: Convention) -> Iterator[str]:
    refusals = convention.refusals
    if convention.results and convention.results.status:
        values = listed([syntax.written(value) for value in refusals.success], "or")
        yield f"{convention.results.status} other than {values}"
    if refusals.nan:
        yield "NaN"
    if refusals.zeros:
        yield "zeros"
    for constant in refusals.constants:
        yield f"{constant:g} in every component"
    if refusals.printed:
        yield "a printed line"
    yield from ["an error", "no result"]
