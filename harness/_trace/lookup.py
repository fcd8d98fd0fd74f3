"""From the names on a report's cell to its problem and its solver."""

from dataclasses import replace

import pyarrow.compute as pc

from lambertbench._adapters.naming import locate
from lambertbench._adapters.resolve import Choice
from lambertbench._core.problems import Problems
from lambertbench._sources.grid import Grid
from lambertbench._sources.listed import ProblemTable
from lambertbench._suites.faults import nearest, quoted
from lambertbench._suites.model import Case, SolverEntry, Suite
from lambertbench.solvers._face import BadInputError

_LISTED = 8


def find_case(suite: Suite, name: str | None) -> Case:
    cases = {case.id: case for case in suite.cases}
    if name is None and len(cases) == 1:
        return suite.cases[0]
    if name in cases:
        return cases[name]
    known = ", ".join(map(quoted, list(cases)[:_LISTED])) + (", ..." if len(cases) > _LISTED else "")
    if name is None:
        raise BadInputError(f"{suite.origin} has {len(cases):,} cases; choose one with --case: {known}")
    cure = f"did you mean {quoted(guess)}?" if (guess := nearest(name, cases)) else f"it has {known}"
    raise BadInputError(f"{suite.origin} has no case {quoted(name)}; {cure}")


def find_problem(case: Case, name: str | None) -> tuple[str, Problems]:
    """A generated problem is named by its row or its cell, so no other row is made."""
    source = case.problems
    if name is None:
        row = 0 if source.count == 1 else -1
    elif isinstance(source, ProblemTable):
        row = pc.index(source.ids, name).as_py()
    else:
        row = int(name) if name.isdecimal() and len(name) < 20 else -1
        row = source.row_of(row) if isinstance(source, Grid) else row
    if 0 <= row < source.count:
        rows = source.rows(row, row + 1)
        return rows.ids[0].as_py(), rows.problems

    first, last = (quoted(source.rows(end, end + 1).ids[0].as_py()) for end in (0, source.count - 1))
    fault = f"{source.count:,} problems; choose one with --problem" if name is None else f"no problem {quoted(name)}"
    known = f"Its only problem is {first}" if source.count == 1 else f"They run from {first} to {last}"
    raise BadInputError(f"case {quoted(case.id)} has {fault}. {known}, as in the `problem` column of a run's results")


def as_listed(suite: Suite, solver: Choice) -> tuple[Suite, Choice]:
    """Where the suite lists this solver, by its label or by its name, choose that entry, with the entry's settings."""
    if not isinstance(solver, str):
        return suite, solver
    label, equals, spec = solver.partition("=")
    for name in (solver, label) if equals else (solver,):
        if any(entry.label == name for entry in suite.solvers):
            return suite, name
    listed = [entry for entry in suite.solvers if _names(entry, spec if equals else solver)]
    if len(listed) > 1 or equals:
        listed = [entry for entry in listed if entry.label is None]
    if len(listed) != 1:
        return suite, solver
    label = listed[0].label or label
    return replace(suite, solvers=(replace(listed[0], label=label),)), label


def _names(entry: SolverEntry, spec: str) -> bool:
    listed, named = locate(entry.spec, entry.folder), locate(spec)
    if listed.file and named.file:
        return listed.name == named.name and listed.file.resolve() == named.file.resolve()
    return entry.spec.lower() == spec.lower() if named.is_listed else entry.spec == spec
