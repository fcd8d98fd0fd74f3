"""The solver under examination: from what the user named to a solver file, and how to show one call of it."""

import os
import re
import shlex
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from lambertbench._adapters.python.declaration import Declaration, declaration_of
from lambertbench._adapters.python.location import locate_callable
from lambertbench._adapters.python.signature import PluginConvention
from lambertbench._adapters.resolve import (
    built_in_name,
    check_name,
    is_solver_file,
    keeps_our_conventions,
    spec_seen_from,
)
from lambertbench._adapters.routines.convention import OMITTED, Convention
from lambertbench._adapters.routines.location import COMMAND, NATIVE, RoutineLocation, locate_routine
from lambertbench._adapters.routines.native.build import with_tools_fixed
from lambertbench._adapters.routines.native.shim import write_shim
from lambertbench._adapters.routines.solver_file import read_solver_file, solver_file_text
from lambertbench._adapters.routines.syntax import written
from lambertbench._check.learning.describe import call_line, convention_lines
from lambertbench._check.learning.direction import misnamed_direction
from lambertbench._check.learning.learn import Learnt, NotLearntError, learn
from lambertbench._core.geometry import geometry_of
from lambertbench._core.problems import Problems
from lambertbench._interface.solver import Solver
from lambertbench._runner.best_settings import settings_in_words
from lambertbench._storage.files import is_edited, write_keeping_edits, write_whole
from lambertbench._storage.run import MANIFEST
from lambertbench._suites.model import SolverEntry
from lambertbench._suites.writing import case_entry
from lambertbench.solvers._face import BUILT_IN, BadInputError

SOLVER_FILE, PICKLE = "solver.yaml", "solver.pickle"
_DRAFT = "solver-draft"
"""The stem of a solver file that is still to be completed, where solver.yaml is taken."""
_TO_COMPLETE = """\
# A guess, to complete; then run `lambertbench check` on this file. The manual's page on solver files has every key.
#   gets: mu, r1, r2, tof, revs or output     value: a constant     form: array, list, column or an expression round {}
#   gets: direction, values: {prograde: true, retrograde: false}    or {short: 1, long: -1}
#   gets: path, values: {direct: true, low: true, high: false}      units: {mu: 398600.4418, radius: 7000, time: 86400}
"""


@dataclass
class Subject:
    file: Path
    """Its solver file."""
    spec: str
    """As the user would name it."""
    learnt: Learnt | None = None
    """None for a solver that keeps our conventions."""
    solver: Solver | None = field(default=None, repr=False)
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def convention(self) -> Convention | None:
        return self.learnt.location.convention if self.learnt else None

    @property
    def misnamed_direction(self) -> str | None:
        return (
            misnamed_direction(self.convention, self.learnt.location.language)
            if self.convention and self.learnt
            else None
        )

    @property
    def changed_inputs(self) -> tuple[Problems, dict[str, Any]] | None:
        return self.learnt.changed_inputs if self.learnt else None

    @property
    def defaults(self) -> dict[str, Any]:
        """The values of its settings, where they are known."""
        if self.learnt is None:
            return {**(BUILT_IN[self.spec].defaults if self.spec in BUILT_IN else {}), **self.settings}
        arguments = self.convention.arguments if self.convention else ()
        return self.learnt.defaults | {each.name: each.value for each in arguments if each.value != OMITTED}

    def configure(self, settings: Mapping[str, Any]) -> None:
        """From now on it is called with these."""
        self.settings = settings
        if self.learnt and self.convention:
            location = replace(self.learnt.location, convention=self.convention.configured(settings))
            self.learnt = replace(self.learnt, location=location)

    def lines(self) -> list[str]:
        """How it is called."""
        if not (self.learnt and self.convention) or self.learnt.is_ours:
            return [f"{self.spec}, which keeps lambertbench's conventions, with {settings_in_words(self.settings)}"]
        return [*convention_lines(self.learnt.location, self.convention), *self.learnt.notes]

    def call_line(self, problem: Problems, jacobian: bool = False) -> str:
        if self.learnt and self.convention:
            return call_line(
                self.learnt.location, self.convention.with_jacobian() if jacobian else self.convention, problem
            )
        convention = getattr(self.solver, "convention", None)
        if isinstance(convention, PluginConvention) and ":" in self.spec:
            job = convention.job(problem, geometry_of(problem), {})
            texts = [_python(column[0]) for column in job.leading]
            texts += [f"{name}={_python(column[0])}" for name, column in job.columns.items()]
            texts += [f"{name}={value!r}" for name, value in self.settings.items()]
            texts += ["jacobian=True"] * jacobian
            return f"{self.spec.rpartition(':')[2]}({', '.join(texts)})"
        entry = case_entry("", problem, 0)
        flags = (f"--{key}={','.join(map(str, np.ravel(value)))}" for key, value in entry.items() if key != "id")
        return shlex.join(["lambertbench", "solve", f"--solver={self.spec}", *flags])


def _python(value: Any) -> str:
    if np.ndim(value):
        return "None" if np.isnan(value).all() else f"numpy.array({written('Python', value.tolist())})"
    return written("Python", value.item())


def prepare(
    solver: str | Callable[..., Any], out: Path, python: str | None, others: Sequence[str | os.PathLike[str]]
) -> Subject:
    """Learn the call if it must be learnt, and write the solver file. If that fails, write one to complete."""
    file, label = out / SOLVER_FILE, None
    named: RoutineLocation | str
    if name := built_in_name(solver):
        named = name
    elif callable(solver):
        named, label = _pickled(solver, out)
    elif is_solver_file(solver):
        named, label = read_solver_file(Path(solver))
        named = _from_here(named, Path(solver).parent) if isinstance(named, str) else _extended(named, python, others)
    elif keeps_our_conventions(solver) and not python:
        named = solver
    else:
        _refuse_misspelt(solver)
        named = locate_routine(solver, None, others, python)
        if named.language in NATIVE[:3]:
            named = with_tools_fixed(named)
    if python and (isinstance(named, str) or named.language != "Python"):
        raise BadInputError(f"--python is for a routine in Python, and {named} is none")

    subject = Subject(file, str(named))
    if not isinstance(named, str):
        try:
            subject.learnt = learn(named)
        except NotLearntError as error:
            if error.draft is None:
                raise
            draft = _write_draft(error.draft, label, out)
            cure = f"Complete {draft}, and run `lambertbench check {shlex.quote(str(draft))}`."
            if named.language in NATIVE[:3]:
                cure += f" Or, where its types are the obstacle, complete {write_shim(named, out)}."
            raise BadInputError(f"{error}\n{cure}") from None
        named = subject.learnt.location
        subject.spec, label = str(named), label or _label(named)
        if subject.learnt.is_declared and not named.program:
            named, label, subject.learnt = subject.spec, None, None
        elif subject.learnt.is_ours:
            named = replace(named, convention=None)
    stored = spec_seen_from(out, named) if isinstance(named, str) else named
    _write(file, solver_file_text(stored, label, out), solver)
    return subject


@contextmanager
def keeping_the_last_solver_file(out: Path) -> Iterator[None]:
    """If the block fails before it has replaced the run in `out`, put back the solver file that goes with that run."""
    manifest = out / MANIFEST
    files = [out / SOLVER_FILE, out / PICKLE] if _has_solver_file(out) else []
    before = {file: _content(file) for file in (manifest, *files)}
    try:
        yield
    except BaseException:
        if _content(manifest) == before[manifest]:
            for file, content in before.items():
                if content is not None and content != _content(file):
                    write_whole(file, content)
        raise


def _content(file: Path) -> bytes | None:
    return file.read_bytes() if file.is_file() else None


def _has_solver_file(out: Path) -> bool:
    """Whether it has one that is worth keeping: any but a draft that nobody has touched."""
    file = out / SOLVER_FILE
    return file.is_file() and (is_edited(file) or _TO_COMPLETE not in file.read_text("utf-8", "replace"))


def _write_draft(draft: RoutineLocation, label: str | None, out: Path) -> Path:
    label, file = label or _label(draft), out / SOLVER_FILE
    if _has_solver_file(out):
        file = file.with_stem(_DRAFT)
        if draft.file and draft.file == (out / PICKLE).resolve():
            draft = replace(draft, file=Path(shutil.copyfile(draft.file, draft.file.with_stem(_DRAFT))))
    write_keeping_edits(file, _TO_COMPLETE + solver_file_text(draft, label, out))
    return file


def _write(file: Path, text: str, solver: str | Callable[..., Any]) -> None:
    if not (isinstance(solver, str) and is_solver_file(solver) and file.exists() and file.samefile(solver)):
        write_keeping_edits(file, text)


def _label(location: RoutineLocation) -> str:
    if location.command:
        return " ".join(Path(word).name for word in location.command)
    return f"{location.file.name if location.file else location.module}:{location.name}"


def _pickled(function: Callable[..., Any], out: Path) -> tuple[RoutineLocation | str, str | None]:
    """A function in hand has no file to name, so the solver file names a pickle of it."""
    location = locate_callable(function)
    assert location.pickled
    name = re.sub(r"\W", "", location.name) or "solve"
    out.mkdir(parents=True, exist_ok=True)
    write_whole(out / PICKLE, location.pickled)
    spec = f"{out / PICKLE}:{name}"
    return (spec, None) if declaration_of(function) != Declaration() else (locate_routine(spec), name)


def _from_here(spec: str, folder: Path) -> str:
    if keeps_our_conventions(spec):
        return spec
    home = spec.rpartition(":")[0]
    return str(folder / spec) if (folder / home).is_file() else spec


def _extended(
    location: RoutineLocation, python: str | None, others: Sequence[str | os.PathLike[str]]
) -> RoutineLocation:
    more = locate_routine(COMMAND + "sh" if location.command else location.spec(), None, others, python)
    return replace(location, others=(*location.others, *more.others), program=more.program or location.program)


def _refuse_misspelt(spec: str) -> None:
    """A bare word that is no module was meant for a solver's name."""
    from importlib.util import find_spec

    if re.fullmatch(r"[\w-]+", spec) and not Path(spec).exists() and not Path(f"{spec}.py").exists():
        try:
            check_name(SolverEntry(spec))
        except BadInputError as error:
            if "did you mean" in str(error) and not find_spec(spec):
                raise
