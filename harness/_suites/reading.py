"""From a file, or a bundled suite's name, to a checked Suite."""

import hashlib
import logging
import os
from collections.abc import Callable
from pathlib import Path

from lambertbench import cases as bundled
from lambertbench._core.stray_planes import stray_plane_note
from lambertbench._core.tolerance import Speed
from lambertbench._sources.listed import ProblemTable, Single
from lambertbench._suites import limits
from lambertbench._suites.cases import read_cases
from lambertbench._suites.checking import Validation, checked, described
from lambertbench._suites.faults import Faults, nearest, quoted, refusal
from lambertbench._suites.model import Case, SolverEntry, Suite
from lambertbench._suites.solver_entries import read_settings, read_solvers, read_sweep
from lambertbench._suites.suite_keys import SuiteKeys, without_anchors_under_sweep
from lambertbench._suites.table_suite import announce, is_table, table_suite
from lambertbench._suites.text import read_text, tidied
from lambertbench._suites.tree import Items, Node, Pairs, compose
from lambertbench.solvers._face import BadInputError

_BUNDLE = Path(bundled.__file__).parent
BUNDLED = tuple(sorted(path.stem for path in _BUNDLE.glob("*.yaml")))
DEFAULT_SUITES = ("blacksburg", "published", "edges", "maps", "gauntlet", "uses")

SolverCheck = Callable[[SolverEntry], object]
"""Raises BadInputError for a name that is no solver's, so that it is listed with the file's other faults."""


def load_suite(
    name_or_path: str | os.PathLike[str], check_solver: SolverCheck | None = None, with_answers: bool = False
) -> Suite:
    """A file wins over a bundled suite of the same name. A FileError lists everything that is wrong.

    A table is a suite of one case. `with_answers` has every table read with the answers that it must then hold.
    """
    origin = os.fspath(name_or_path)
    path = Path(origin)
    if not os.path.isfile(path) and (name := origin.strip().lower()) in BUNDLED:  # noqa: PTH113 (never raises)
        origin, path = name, _BUNDLE / f"{name}.yaml"
    elif not os.path.lexists(path):
        guess = nearest(path.stem.lower(), BUNDLED)
        advice = f"did you mean the bundled suite `{guess}`?" if guess else f"those are {', '.join(BUNDLED)}"
        raise refusal(origin, None, f"there is no such file, and no such bundled suite; {advice}")
    if is_table(path):
        suite = table_suite(path, origin, with_answers)
    else:
        suite = parse_suite(
            read_text(path, origin, limits.SUITE_BYTES), origin, path.parent, check_solver, with_answers
        )
    for case in suite.cases:
        if isinstance(case.problems, ProblemTable):
            announce(case.problems.path, case.problems.reading)
        if isinstance(case.problems, ProblemTable | Single):
            listed = case.problems.problem if isinstance(case.problems, Single) else case.problems.problems
            if note := stray_plane_note(listed):
                logging.getLogger("lambertbench").warning(f"{case.place}: case {quoted(case.id)}: {note}")
    return suite


def bundled_suite(name: str) -> Suite:
    """Unlike `load_suite`, this is not led astray by a file of that name."""
    return parse_suite((_BUNDLE / f"{name}.yaml").read_text("utf-8"), name, _BUNDLE)


def parse_suite(
    text: str, origin: str, folder: Path | None, check_solver: SolverCheck | None = None, with_answers: bool = False
) -> Suite:
    """`origin` names the text in messages; tables and solvers' files are looked for in `folder`."""
    text, faults = tidied(text), Faults(origin)
    tree = compose(text, faults)
    if not isinstance(tree, Pairs):
        raise refusal(origin, tree.line, f"a suite is a mapping with the key `cases`, not {described(tree)}")
    tree = without_anchors_under_sweep(tree)
    keys = checked(SuiteKeys, tree, Validation(faults))
    solvers = tuple(read_solvers(tree.get("solvers"), folder, faults))
    settings, places = read_settings(tree.get("settings"), faults)
    sweep, swept_places = read_sweep(tree.get("sweep"), faults)
    cases = _cases(tree.get("cases"), folder, faults, with_answers)
    if keys and isinstance(keys.tolerance, Speed):
        for case in cases:
            if case.units is None:
                faults.add(case.place.line, lacks_units(case))
    if faults and check_solver:
        for request in solvers:
            try:
                check_solver(request)
            except BadInputError as error:
                faults.add(request.place.line if request.place else None, str(error))
    faults.raise_any()
    assert keys is not None
    tables = [case.problems.digest for case in cases if isinstance(case.problems, ProblemTable)]
    digest = hashlib.sha256("\0".join([text, *tables]).encode()).hexdigest()
    name = keys.name or Path(origin).stem
    return Suite(name, origin, text, digest, cases, solvers, settings, keys.tolerance, places | swept_places, sweep)


def lacks_units(case: Case) -> str:
    cure = "give its numbers their units or name a `body`, or else give a relative error such as 1e-9"
    return f"case {quoted(case.id)} has no units, so its errors cannot be held against a speed; {cure}"


def _cases(node: Node | None, folder: Path | None, faults: Faults, with_answers: bool) -> tuple[Case, ...]:
    if isinstance(node, Items) and node:
        return tuple(read_cases(node, folder, faults, with_answers))
    if node is not None:
        faults.add(node.line, "`cases` must be a list of one or more cases, each starting like `- id: name`")
    return ()
