"""Learning, calling and examining a function in this process, with the code that otherwise runs in workers."""

import json
import sys
import tempfile
import types
from collections import deque
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from lambertbench._adapters.languages.python import PythonRoutine, contents_of
from lambertbench._adapters.location import Kind, Location
from lambertbench._adapters.naming import locate, runnable
from lambertbench._adapters.projects.paths import PRINTED
from lambertbench._adapters.python.routine import PluginRoutine
from lambertbench._adapters.resolve import ConfiguredSolver
from lambertbench._adapters.routines.drivers.lambertbench_driver import Driver
from lambertbench._adapters.routines.routine import Routine
from lambertbench._adapters.workers.shared_buffer import CAPACITY, SharedBuffer
from lambertbench._check.examination import Examination
from lambertbench._check.experiments.state import asked_in_two_orders
from lambertbench._check.findings import findings_of
from lambertbench._check.learning.learn import learn
from lambertbench._check.learning.probe import RoutineProbe
from lambertbench._check.problem_list import first_problems
from lambertbench._check.scope import Scope
from lambertbench._check.subject import Subject
from lambertbench._core.geometry import geometry_of
from lambertbench._core.outcomes import OUTCOMES
from lambertbench._core.tolerance import DEFAULT_TOLERANCE
from lambertbench._grading.grade import grade
from lambertbench._hunt.trials import TrialRunner
from lambertbench._interface.answers import Answers
from lambertbench._interface.solver import Identity, Jacobians, Solver, SolveRequest, attempt
from lambertbench._interface.units import SolverUnits
from lambertbench._reference import reference


@cache
def _buffer():
    """Its folder is returned with it, since that is removed once nothing refers to it."""
    folder = tempfile.TemporaryDirectory()
    buffer = SharedBuffer.create(Path(folder.name, "buffer"))
    buffer.scratch.mkdir()
    (buffer.scratch / PRINTED).touch()
    return buffer, folder


class _RoutineHere(PythonRoutine):
    """Its driver is an object, and not a process. With no patience, that sets no alarm."""

    def __init__(self, location, module):
        Routine.__init__(self, location, _buffer()[0])
        self._said = deque()
        self._driver = Driver(lambda reply: "untimed" in reply or self._said.append(json.dumps(reply)))
        described = self._driver.load(lambda: module, location.name)
        self.contents = contents_of({**described, "notes": (), "borrowed": (), "asks": False})

    def send(self, block):
        self._driver.obey(block)

    def receive(self):
        return json.loads(self._said.popleft())


class SolverHere(Solver):
    def __init__(self, routine):
        self._routine, description = routine, routine.description()
        self.convention, declaration = description.convention, description.declaration
        self.units = None if self.convention.units == SolverUnits() else self.convention.units
        self.identity = Identity(
            *(str(routine.location.name), None, None, declaration.domain, None, "", description.called),
            settings=self.convention.settings,
            jacobians=Jacobians.GRADED if self.convention.offers_jacobian else Jacobians.NONE,
        )

    def cannot_ask(self, problems, geometry):
        return self.convention.cannot_ask(problems, geometry)

    def answer(self, request):
        calls, parts = self.convention.calls(request.problems, request.geometry, request.settings), []
        for start in range(0, len(calls), CAPACITY):
            part, buffer = calls[start : start + CAPACITY], self._routine.buffer
            buffer.clear(len(part))
            self._routine.run(part)
            parts.append(buffer.answers(len(part)))
        return replace(Answers.join(parts), only_v1=np.full(len(calls), self.convention.results.v2 is None))

    def jacobians(self, request):
        return self._routine.jacobians(self.convention.calls(request.problems, request.geometry, request.settings))


def module_of(file, monkeypatch):
    """Import a file, with its neighbours, for the length of one test."""
    monkeypatch.syspath_prepend(file.parent)
    monkeypatch.setitem(sys.modules, file.stem, module := types.ModuleType(file.stem))
    module.__file__ = str(file)
    exec(compile(file.read_text("utf-8"), file, "exec"), vars(module))
    return module


def learnt_here(module, name=None, last=None):
    """Return the subject that `check` would make of a module's routine, and that routine as a solver."""
    file = Path(module.__file__)
    routine = _RoutineHere(location := Location(Kind.FILE, None, name, file), module)

    def try_call(name, convention, call, _seconds):
        [result] = routine.calls(name, convention, call, everything=True)
        return result

    learnt = learn(RoutineProbe(location, routine.contents, try_call, [file.read_text("utf-8")]), last)
    routine.location = learnt.location
    return Subject(Path(), learnt.location, learnt), SolverHere(routine)


def plugin_here(solver):
    """Return the subject that `check` would make of a plug-in, and that plug-in as a solver."""
    routine = PluginRoutine(runnable(locate(solver)), _buffer()[0])
    return Subject(Path(), routine.location), SolverHere(routine)


def graded(solver, problems, **settings):
    """Return the names of the outcomes, the answers, and the losses."""
    geometry = geometry_of(problems)
    answers = attempt(solver, SolveRequest(problems, geometry, settings))
    grades = grade(problems, geometry, reference(problems), answers, DEFAULT_TOLERANCE)
    return np.array(OUTCOMES)[grades.outcome], answers, grades.loss


def trials_here(solver, count=1400):
    """Ask the start of a check's list."""
    runner = TrialRunner(ConfiguredSolver(solver.identity.name, solver, {}), DEFAULT_TOLERANCE, count)
    return runner(first_problems(Scope(), count))


def findings_here(subject, solver, count=1400):
    """Run the experiments on the failures at the start of the list."""
    configured = ConfiguredSolver(solver.identity.name, solver, {})
    examination, trials = Examination(subject, configured, 40), trials_here(solver, count)
    examination.in_two_orders = asked_in_two_orders(configured)
    examination.take_trials(trials[trials.asked], np.flatnonzero(trials.asked) % 28)
    return [finding for finding, _ in findings_of(examination)]
