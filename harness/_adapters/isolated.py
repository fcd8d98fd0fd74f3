"""A plug-in or a routine as a solver: whatever happens in its process costs only the problem that caused it."""

import json
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np

from lambertbench._adapters.code import Code
from lambertbench._adapters.location import Kind, Location
from lambertbench._adapters.naming import unlearnt
from lambertbench._adapters.projects.private_copy import FilesMissedError
from lambertbench._adapters.projects.project import Project
from lambertbench._adapters.routines.convention import Calls
from lambertbench._adapters.workers.patience import Patience
from lambertbench._adapters.workers.pool import Pool
from lambertbench._adapters.workers.process import WorkerDiedError
from lambertbench._adapters.workers.shared_buffer import CAPACITY, Gauge
from lambertbench._adapters.workers.source_bundle import SourceBundle, remote_pool
from lambertbench._core.geometry import Geometry
from lambertbench._core.problems import Floats, Mask, Problems
from lambertbench._core.text import one_line
from lambertbench._interface.answers import Answers, Reply
from lambertbench._interface.solver import Identity, Iterations, Jacobians, Limits, Solver, SolveRequest
from lambertbench._interface.units import SolverUnits
from lambertbench.solvers._face import BadInputError

_OPT_IN = (
    "To show its iterations, give the function a parameter `trace=None`, and at each iteration call "
    "`if trace is not None: trace(x=x, residual=residual)`, with any further quantities by name."
)


class IsolatedSolver(Solver):
    def __init__(
        self, location: Location, settings: Mapping[str, Any], limits: Limits, project: Project | None = None
    ) -> None:
        """Load the solver and warm it up with these settings, or raise BadInputError."""
        _check_sendable(settings)
        self._pool: Pool | None = Pool(location, settings, limits, project)
        try:
            description = self._pool.start()
            if description.convention is None:
                raise BadInputError(unlearnt(location.text))
            self.hangs_everywhere = self._pool.hangs_everywhere(description)
        except BaseException:
            self.close()
            raise
        self.convention, self._description = description.convention, description
        self.patience = Patience(limits.timeout)
        code, version = self._pool.code or Code(), description.contents.version
        project = (self._pool.project or Project()).with_code(code.own_files)
        self.bundle = SourceBundle(location, code, project, version, settings, limits, self._pool.warms_up)
        self.units = None if self.convention.units == SolverUnits() else self.convention.units
        self._only_v1 = self.convention.results is not None and self.convention.results.v2 is None
        notes = [*description.contents.alterations, *project.notes()]
        if self._only_v1:
            notes.append("It returns v1 alone, so v2 is not graded.")
        is_peer, jacobians = location.kind is Kind.PEER, Jacobians.NONE
        if self.convention.offers_jacobian:
            jacobians = Jacobians.ON_REQUEST if is_peer else Jacobians.GRADED
        self.identity = Identity(
            name=description.declaration.name or location.text or location.name or "",
            spec=location.text,
            citation=description.declaration.citation,
            domain=description.declaration.domain,
            version=version,
            code_digest=location.digest(code),
            called=description.called,
            empty_call_seconds=description.empty_call_seconds,
            settings=self.convention.settings,
            hint=None if is_peer else description.hint,  # the user cannot give a peer more parameters
            notes=tuple(map(one_line, notes)),
            keeps_defaults=not location.is_plugin,
            jacobians=jacobians,
        )

    def pack(self) -> None:
        self.bundle = replace(self.bundle, project=self.bundle.project.packed())

    def __getstate__(self) -> dict[str, Any]:
        self.pack()
        return vars(self) | {"_pool": None}

    def check_settings(self, settings: Mapping[str, Any]) -> None:
        _check_sendable(settings)
        if missing := sorted(self._description.required_settings - settings.keys()):
            raise BadInputError(
                f"{self.bundle.location} needs the argument {', '.join(missing)}; give it a default or a setting. "
                "Or `lambertbench check` can learn how it is called"
            )

    def cannot_ask(self, problems: Problems, geometry: Geometry) -> Iterator[tuple[Mask, str]]:
        return self.convention.cannot_ask(problems, geometry)

    def answer(self, request: SolveRequest) -> Answers:
        calls = self.convention.calls(request.problems, request.geometry, request.settings, request.timed)
        answers = Answers.blank(len(calls))
        with self._pool_here() as pool:
            self._work_through(calls, answers, request.crash_budget, pool)
        answers.only_v1[:] = self._only_v1
        return answers

    def jacobians(self, request: SolveRequest) -> Floats:
        calls = self.convention.calls(request.problems, request.geometry, request.settings)
        parts, row, fatal = [np.empty((0, 6, 7))], 0, list[int]()
        seconds = self.patience.second_try if self.patience.tries_again else self.patience.seconds
        with self._pool_here() as pool:
            while row < len(calls) and len(fatal) <= request.crash_budget:
                if row in fatal:
                    parts.append(np.full((1, 6, 7), np.nan))
                    row += 1
                    continue
                part = calls[row : min([row + CAPACITY, *(each for each in fatal if each > row)])]
                try:
                    with self.turn, pool.worker() as worker:
                        worker.buffer.clear(0)
                        parts.append(worker.ask("jacobians", part, seconds, seconds=seconds))
                except FilesMissedError:
                    continue
                except WorkerDiedError:  # the Jacobians before it died with the process, and are asked again
                    fatal.append(row + min(worker.buffer.gauges[Gauge.ROW], len(part) - 1))
                    continue
                row += len(parts[-1])
        return np.concatenate(parts)

    def iterations(self, request: SolveRequest, answers: Answers) -> Iterations:
        if not self.bundle.location.is_plugin:
            return super().iterations(request, answers)
        if not self._description.can_trace:
            return Iterations(note=_OPT_IN)
        steps, traced = self._trace(request, warm_up=not answers.died[0])
        names = list(dict.fromkeys(name for step in steps for name in step))
        if "residual" in names[2:] or names[:1] == ["residual"]:
            names.remove("residual")
            names.insert(1, "residual")
        rows = np.array([[step.get(name, np.nan) for name in names] for step in steps if step])

        note = None
        same_velocities = np.array_equal([traced.v1, traced.v2], [answers.v1, answers.v2], equal_nan=True)
        if traced.reply[0] != answers.reply[0] or (traced.reply[0] == Reply.ANSWERED and not same_velocities):
            difference = traced.message[0] or "other velocities"
            note = f"It ended otherwise when it was traced ({difference}). The outcome is that of the untraced call."
        elif not names:
            note = "No iteration came back from its process." if traced.died[0] else "It never called `trace`."
        return Iterations(tuple(names), rows.reshape(len(rows), len(names)), note=note)

    def _trace(self, request: SolveRequest, warm_up: bool) -> tuple[list[dict[str, float]], Answers]:
        """Return what the function passed to its `trace` parameter on one problem, and its answer."""
        assert self._pool
        call = self.convention.calls(request.problems, request.geometry, request.settings)
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            (log := Path(folder, "trace")).touch()
            try:
                with self._pool.worker() as worker:
                    worker.buffer.clear(1)
                    worker.ask("trace", call, log, warm_up, seconds=self.patience.seconds)
                    answers = worker.buffer.answers(1)
            except WorkerDiedError as death:
                answers = Answers.blank(1, death.reply)
                answers.message[0] = str(death)
            return list(map(json.loads, log.read_bytes().split(b"\n")[:-1])), answers

    def restart(self) -> None:
        if self._pool:
            self._pool.restart()

    def in_another_process(self) -> AbstractContextManager[None]:
        return self._pool.idle_ones_held() if self._pool else nullcontext()

    def close(self) -> None:
        if self._pool:
            self._pool.close()

    def _pool_here(self) -> AbstractContextManager[Pool]:
        return nullcontext(self._pool) if self._pool else remote_pool(self.bundle)

    def _work_through(self, calls: Calls, answers: Answers, crash_budget: int, pool: Pool) -> None:
        row, size, retried, stopped = 0, CAPACITY, -1, -1
        fatal: dict[int, WorkerDiedError] = {}
        while row < len(calls) and answers.died.sum() < crash_budget:
            is_second_try = row == stopped
            part = calls[row : min([row + (1 if is_second_try else size), *(each for each in fatal if each >= row)])]
            try:
                if not len(part):
                    raise fatal.pop(row)
                with self.turn, pool.worker() as worker:
                    worker.buffer.clear(len(part))
                    worker.run(part, self.patience.second_try if is_second_try else self.patience.seconds)
                    # Before another thread has the worker. It stops early if it interrupted a call.
                    death, found = None, worker.buffer.answers(worker.buffer.gauges[Gauge.ROW])
            except FilesMissedError:
                continue
            except WorkerDiedError as error:
                death, found = error, worker.buffer.answers(worker.buffer.gauges[Gauge.ROW] if len(part) else 0)
                if len(part) and (calling := worker.buffer.gauges[Gauge.CALLING]) > len(found):
                    fatal[row + calling] = error  # the answers before it died with the process, and are asked again
                    continue
            done = len(found)
            answers[row : row + done] = found
            row += done
            if death is None or 0 < done == len(part):
                size = min(2 * size, CAPACITY)
            elif self._description.declaration.batch and len(part) - done > 1:
                size = (len(part) - done) // 2
            elif death.out_of_memory and retried != row:
                retried = row  # earlier problems may have leaked it: blame this one only if it fills a fresh process
            else:
                answers.reply[row], answers.message[row] = death.reply, str(death)
                row += 1
            is_stopped = row > 0 and answers.reply[row - 1] == Reply.TIMED_OUT
            if is_second_try and row > stopped:
                self.patience.note_second_try(None if is_stopped else answers.seconds[stopped])
            elif is_stopped and row - 1 > stopped and self.patience.tries_again:
                row = stopped = row - 1
                answers[row : row + 1] = Answers.blank(1)
        if (deaths := answers.died.nonzero()[0]).size >= crash_budget > 0:
            after = deaths[crash_budget - 1] + 1
            answers[after:] = Answers.blank(len(calls) - after, Reply.SKIPPED)


def _check_sendable(settings: Mapping[str, Any]) -> None:
    for name, value in settings.items():
        try:
            cloudpickle.dumps(value)
        except Exception as error:
            raise BadInputError(f"cannot send the setting {name} to a worker process: {error}") from None
