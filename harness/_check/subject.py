"""The solver under examination: from what the user named to a solver file, and how to show one call of it."""

import os
import re
import shlex
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from lambertbench._adapters.location import Kind, Location
from lambertbench._adapters.naming import as_routine, extended, listed_names, locate, unknown_solver
from lambertbench._adapters.python.declaration import Declaration
from lambertbench._adapters.routines.convention import OMITTED, Convention
from lambertbench._adapters.routines.native.build import with_tools_fixed
from lambertbench._adapters.routines.native.shim import write_shim
from lambertbench._adapters.routines.solver_file import read_solver_file, solver_file_text
from lambertbench._adapters.routines.words import OPPOSITES
from lambertbench._check.learning.describe import call_line, convention_lines
from lambertbench._check.learning.direction import misnamed_direction, reversed_direction, swapped_ends
from lambertbench._check.learning.learn import LastCall, Learnt, NotLearntError, learn
from lambertbench._check.learning.probe import probe_in_worker
from lambertbench._core.problems import Problems
from lambertbench._runner.best_settings import settings_in_words
from lambertbench._storage.files import is_edited, write_keeping_edits, write_whole
from lambertbench._storage.run import MANIFEST
from lambertbench._suites.faults import nearest
from lambertbench._suites.writing import case_entry
from lambertbench.solvers._face import BUILT_IN, BadInputError

SOLVER_FILE, PICKLE = "solver.yaml", "solver.pickle"
_DRAFT = "solver-draft"
"""A solver file that is still to be completed gets this stem, where solver.yaml is taken."""
_TO_COMPLETE = """\
# A guess, to complete; then run `lambertbench check` on this file. The manual's page on solver files has every key.
#   gets: mu, r1, r2, tof, revs or output     value: a constant     form: array, list, column or an expression round {}
#   gets: direction, values: {prograde: true, retrograde: false}    or {short: 1, long: -1}
#   gets: path, values: {direct: true, low: true, high: false}      units: {mu: 398600.4418, radius: 7000, time: 86400}
"""


class DraftWrittenError(BadInputError):
    """The call could not be learnt, and a solver file was written for the user to complete."""

    def __init__(self, reason: str, cure: str) -> None:
        super().__init__(f"{reason}\n{cure}")
        self.reason, self.cure = reason, cure


@dataclass
class Subject:
    file: Path
    """This is its solver file."""
    location: Location
    """A plug-in gets its convention here once it has been loaded."""
    learnt: Learnt | None = None
    """It is None for a built-in solver or a plug-in."""
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def convention(self) -> Convention | None:
        return self.location.convention and self.location.convention.configured(self.settings)

    @property
    def misnamed_direction(self) -> str | None:
        return misnamed_direction(self.convention, self.location.language.syntax) if self.convention else None

    @property
    def reversal(self) -> tuple[str, str] | None:
        """If it does the opposite of what a name says, this is the name, and a sentence on it."""
        if self.convention and (flag := reversed_direction(self.convention)):
            name, said = flag
            return name, f"`{name}` does the opposite of what it says: a call for {said} gets {OPPOSITES[said]}"
        if self.convention and (ends := swapped_ends(self.convention)):
            return ends[
                0
            ], f"its velocities are those of a flight from `{ends[1]}` to `{ends[0]}`, so both point backwards"
        return None

    @property
    def chosen_by_us(self) -> tuple[str, ...]:
        return (*(self.learnt.chosen_by_us if self.learnt else ()), *self.settings)

    @property
    def defaults(self) -> dict[str, Any]:
        """These are the values of its settings, where they are known."""
        if self.location.kind is Kind.BUILT_IN:
            return {**BUILT_IN[str(self.location.name)].defaults, **self.settings}
        arguments = self.convention.arguments if self.convention else ()
        declared = self.learnt.defaults if self.learnt else {}
        return declared | {each.name: each.value for each in arguments if each.value != OMITTED}

    def lines(self) -> list[str]:
        """Say how it is called."""
        if self.learnt and self.convention and not self.learnt.is_ours:
            return [*convention_lines(self.location, self.convention), *self.learnt.notes]
        return [
            f"{self.location.spec()}, which keeps lambertbench's conventions, with {settings_in_words(self.settings)}"
        ]

    def call_line(self, problem: Problems, jacobian: bool = False) -> str:
        """Write a line that reproduces one call. A solver whose name shows no function is called through `solve`."""
        if self.convention and (self.learnt or ":" in self.location.spec()):
            return call_line(self.location, self.convention.with_jacobian() if jacobian else self.convention, problem)
        entry = case_entry("", problem, 0)
        flags = (f"--{key}={','.join(map(str, np.ravel(value)))}" for key, value in entry.items() if key != "id")
        return shlex.join(["lambertbench", "solve", f"--solver={self.location.spec()}", *flags])


def prepare(
    solver: str | Callable[..., Any], out: Path, python: str | None, others: Sequence[str | os.PathLike[str]]
) -> Subject:
    """Learn the call if it must be learnt, and write the solver file. If that fails, write one to complete."""
    named, file = locate(solver, installed=not python), out / SOLVER_FILE
    location, label = _found(named, out, python, others)
    keeps_our_conventions = location.is_plugin or location.is_listed
    if python and (keeps_our_conventions or location.language.program_key != "python"):
        raise BadInputError(f"--python is for a routine in Python, and {location.spec()} is none")

    subject = Subject(file, location)
    if not keeps_our_conventions:
        learnt = _learnt(location, label, out)
        location = learnt.location
        subject, label = Subject(file, location, learnt), label or _label(location)
        if learnt.is_declared:
            location = replace(location, text=location.spec(), is_plugin=True)
            subject, label = Subject(file, location), None
        elif learnt.is_ours:
            location = replace(location, convention=None)
    is_named_itself = named.kind is Kind.SOLVER_FILE and file.exists() and file.samefile(str(named.file))
    if not (is_named_itself or (subject.learnt and subject.learnt.is_kept)):
        write_keeping_edits(file, solver_file_text(location, label, out))
    return subject


def _found(
    named: Location, out: Path, python: str | None, others: Sequence[str | os.PathLike[str]]
) -> tuple[Location, str | None]:
    """Return the solver that a name leads to, and its label if it has one."""
    if named.is_listed:
        return named, None
    if named.kind is Kind.FUNCTION:
        return _stored(named, out)
    if named.kind is Kind.SOLVER_FILE:
        assert named.file
        location, label = read_solver_file(named.file)
        return location if location.is_plugin or location.is_listed else extended(
            location, others, python, Path()
        ), label
    _refuse_misspelt(named)
    return with_tools_fixed(as_routine(named, others, python)), None


def _learnt(location: Location, label: str | None, out: Path) -> Learnt:
    try:
        with probe_in_worker(location) as probe:
            return learn(probe, _last_call(location, out))
    except NotLearntError as error:
        if error.draft is None:
            raise
        draft = _write_draft(error.draft, label, out)
        cure = f"Complete {draft}, and run `lambertbench check {shlex.quote(str(draft))}`."
        if location.language.toolchain:
            cure += f" Or, where its types are the obstacle, complete {write_shim(location, out)}."
        raise DraftWrittenError(str(error), cure) from None


def _last_call(location: Location, out: Path) -> LastCall | None:
    """Read how an earlier check into this directory called the same routine, if one did."""
    if not _has_solver_file(out):
        return None
    try:
        last, _ = read_solver_file(out / SOLVER_FILE)
    except BadInputError:  # its routine may have gone
        return None
    files = [each.file and each.file.resolve() for each in (last, location)]
    is_same = files[0] == files[1] and last.module == location.module and location.name in (None, last.name)
    if not (is_same and last.name and last.convention):
        return None
    # A corrected file is kept as it stands, so it must already say all that this command does.
    says_all = set(location.others) <= set(last.others) and (location.program, location.flags) == (
        last.program,
        last.flags,
    )
    return LastCall(last.name, last.convention, is_edited(out / SOLVER_FILE) and says_all)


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
    """Tell whether it has one that is worth keeping: any but a draft that nobody has touched."""
    file = out / SOLVER_FILE
    return file.is_file() and (is_edited(file) or _TO_COMPLETE not in file.read_text("utf-8", "replace"))


def _write_draft(draft: Location, label: str | None, out: Path) -> Path:
    label, file = label or _label(draft), out / SOLVER_FILE
    if _has_solver_file(out):
        file = file.with_stem(_DRAFT)
        if draft.file and draft.file == (out / PICKLE).resolve():
            draft = replace(draft, file=Path(shutil.copyfile(draft.file, draft.file.with_stem(_DRAFT))))
    write_keeping_edits(file, _TO_COMPLETE + solver_file_text(draft, label, out))
    return file


def _label(location: Location) -> str:
    if location.command:
        return " ".join(Path(word).name for word in location.command)
    return f"{location.file.name if location.file else location.module}:{location.name}"


def _stored(function: Location, out: Path) -> tuple[Location, str | None]:
    """A function in hand has no file to name, so the solver file names a pickle of it."""
    assert function.pickled
    name, file = re.sub(r"\W", "", str(function.name)) or "solve", out / PICKLE
    out.mkdir(parents=True, exist_ok=True)
    write_whole(file, function.pickled)
    location = Location(Kind.FILE, f"{file}:{name}", name, file)
    if function.declaration != Declaration():
        return replace(location, is_plugin=True), None
    return as_routine(location), name


def _refuse_misspelt(named: Location) -> None:
    """A bare word that is no module was meant for a solver's name."""
    word = str(named.text)
    is_unknown = re.fullmatch(r"[\w-]+", word) and not (Path(word).exists() or Path(f"{word}.py").exists())
    if is_unknown and not find_spec(word) and (guess := nearest(word, listed_names())) not in (None, word.lower()):
        raise unknown_solver(word, guess)
