"""lambertbench solve"""

import json
import re
import sys
import warnings
from typing import Annotated

import typer

from lambertbench._core.text import printable
from lambertbench.solvers._face import BadInputError, LambertError


def command(
    mu: Annotated[str, typer.Option(metavar="NUMBER", help="The gravitational parameter, or a body such as earth.")],
    r1: Annotated[str, typer.Option(metavar="X,Y,Z", help="The position at departure.")],
    r2: Annotated[str, typer.Option(metavar="X,Y,Z", help="The position on arrival.")],
    tof: Annotated[str, typer.Option(metavar="NUMBER", help="The flight time, bare or like '1 day'.")],
    revs: Annotated[int | None, typer.Option(metavar="N", help="Complete revolutions; with --all, the most.")] = None,
    direction: Annotated[str, typer.Option(metavar="D", help="prograde, retrograde, short or long.")] = "prograde",
    path: Annotated[str, typer.Option(metavar="P", help="low (long_period) or high (short_period).")] = "low",
    normal: Annotated[
        str | None, typer.Option(metavar="X,Y,Z", help="The pole in place of +z; it fixes the plane at exactly 180°.")
    ] = None,
    solver: Annotated[
        str, typer.Option(metavar="S", help="A built-in name, module:function or file.py:function.")
    ] = "precise",
    every: Annotated[bool, typer.Option("--all", help="Every count of revolutions that fits, by both paths.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON object; with --all, a list of them.")] = False,
) -> None:
    """Solve one problem, and print the answer with its error against the reference.

    Bare numbers are in any consistent units, and with a body in km and s. Otherwise every number has a unit, or none.
    """
    from lambertbench._suites.typed_problem import in_numbers

    numbers = in_numbers(mu, _vector("--r1", r1), _vector("--r2", r2), tof, "--")
    pole = None if normal is None else [_number("--normal", part) for part in _vector("--normal", normal)]

    from lambertbench._api.arguments import problem_from
    from lambertbench._api.revolutions import variants
    from lambertbench._cli.solve_output import as_text, checked_answers, without_infinities
    from lambertbench._core.problems import Problems
    from lambertbench._core.stray_planes import stray_plane_note

    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # said below, with its angle
        problem = problem_from(*numbers, revs or 0, direction, path, pole)
    if note := stray_plane_note(Problems.of(*problem)):
        print(f"note: {note}", file=sys.stderr)
    try:
        answers = checked_answers(variants(problem, revs) if every else [problem], solver)
    except BadInputError:
        raise
    except LambertError as error:
        print(printable(f"no answer: {error}"), file=sys.stderr)
        raise typer.Exit(1) from None

    if as_json:
        print(json.dumps(without_infinities(answers if every else answers[0]), indent=2))
    elif every or "v1" in answers[0]:
        print(printable("\n\n".join(map(as_text, answers))))
    if faults := dict.fromkeys(answer["message"] for answer in answers if "message" in answer):
        print(printable("\n".join(faults)), file=sys.stderr)
        raise typer.Exit(1)


def _number(option: str, text: str) -> float:
    from lambertbench._suites.numerals import real

    try:
        return real(text.strip())
    except ValueError as error:
        raise BadInputError(f"{option}: {error}") from None


def _vector(option: str, text: str) -> list[str]:
    inner = text.strip().strip("[]()").strip()
    parts = inner.split(",") if "," in inner else re.split(r"\s+(?![^\W\d])", inner)  # a unit stays with its number
    if len(parts) not in (2, 3):
        raise BadInputError(f"{option} must be two or three numbers such as 1,0,-0.5, not {text!r}")
    return parts
