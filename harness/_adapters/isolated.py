"""A plug-in or a routine as a solver: whatever happens in its process costs only the problem that caused it."""

import json
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from time import monotonic
from typing import Any

import cloudpickle
import numpy as np

from lambertbench._adapters.projects.private_copy import FilesMissedError
from lambertbench._adapters.projects.project import Project
from lambertbench._adapters.python.location import Code
from lambertbench._adapters.python.signature import Job
from lambertbench._adapters.routines.convention import Calls, Convention
from lambertbench._adapters.routines.location import unlearnt
from lambertbench._adapters.workers.main import Location
from lambertbench._adapters.workers.pool import Pool
from lambertbench._adapters.workers.process import WorkerDiedError
from lambertbench._adapters.workers.shared_buffer import CAPACITY, Gauge
from lambertbench._adapters.workers.source_bundle import SourceBundle, remote_pool
from lambertbench._core.geometry import Geometry
from lambertbench._core.problems import Floats, Mask, Problems
from lambertbench._core.text import one_line
from lambertbench._interface.answers import Answers, Reply
from lambertbench._interface.solver import Identity, Iterations, Limits, Solver, SolveRequest
from lambertbench._interface.units import SolverUnits
from lambertbench.solvers._face import BadInputError

_OPT_IN = (
    "To show its iterations, give the function a parameter `trace=None`, and at each iteration call "
    "`if trace is not None: trace(x=x, residual=residual)`, with any further quantities by name."
)


class IsolatedSolver(Solver):
    def __init__(
        self,
        location: Location,
        spec: str | None,
        settings: Mapping[str, Any],
        limits: Limits,
        project: Project | None = None,
    ) -> None:
        """Load the solver and warm it up with these settings, or raise BadInputError."""
        _check_sendable(settings)
        self._pool: Pool | None = Pool(location, settings, limits, project)
        try:
            description = self._pool.start()
            self.hangs_everywhere = self._pool.hangs_everywhere(description)
        except BaseException:
            self.close()
            raise
        code, declaration = self._pool.code or Code(), description.declaration
        project = (self._pool.project or Project()).with_code(code.own_files)
        self.bundle = SourceBundle(location, code, project, description.version, settings, limits, self._pool.warms_up)
        self._timeout, self._batch = limits.timeout, declaration.batch
        if description.convention is None:
            self.close()
            raise BadInputError(unlearnt(str(spec)))
        self.convention, self._only_v1 = description.convention, False
        if isinstance(self.convention, Convention):
            self.units = None if self.convention.units == SolverUnits() else self.convention.units
            self._only_v1 = self.convention.results is not None and self.convention.results.v2 is None
        notes = [*(description.contents.alterations if description.contents else ()), *project.notes()]
        if self._only_v1:
            notes.append("It returns v1 alone, so v2 is not graded.")
        self.identity = Identity(
            name=declaration.name or spec or location.name or "",
            spec=spec,
            citation=declaration.citation,
            domain=declaration.domain,
            version=description.version,
            code_digest=location.digest(code),
            called=description.called,
            empty_call_seconds=description.empty_call_seconds,
            settings=self.convention.settings,
            hint=self.convention.hint,
            notes=tuple(map(one_line, notes)),
            keeps_defaults=isinstance(self.convention, Convention),
            jacobian=self.convention.offers_jacobian or None,
        )

    def pack(self) -> None:
        self.bundle = replace(self.bundle, project=self.bundle.project.packed())

    def __getstate__(self) -> dict[str, Any]:
        self.pack()
        return vars(self) | {"_pool": None}

    def check_settings(self, settings: Mapping[str, Any]) -> None:
        _check_sendable(settings)
        if missing := sorted(self.convention.required - settings.keys()):
            raise BadInputError(
                f"{self.bundle.location} needs the argument {', '.join(missing)}; give it a default or a setting. "
                "Or `lambertbench check` can learn how it is called"
            )

    def cannot_ask(self, problems: Problems, geometry: Geometry) -> Iterator[tuple[Mask, str]]:
        return self.convention.cannot_ask(problems, geometry)

    def answer(self, request: SolveRequest) -> Answers:
        job = self.convention.job(request.problems, request.geometry, request.settings)
        job = replace(job, timed=request.timed) if isinstance(job, Job) else job
        answers = Answers.blank(len(job))
        if self._pool:
            self._work_through(job, answers, request.crash_budget, self._pool)
        else:
            with remote_pool(self.bundle) as pool:
                self._work_through(job, answers, request.crash_budget, pool)
        answers.only_v1[:] = self._only_v1
        return answers

    def jacobians(self, request: SolveRequest) -> Floats:
        job = self.convention.job(request.problems, request.geometry, request.settings)
        with nullcontext(self._pool) if self._pool else remote_pool(self.bundle) as pool:
            parts, row = [np.empty((0, 6, 7))], 0
            fatal: list[int] = []
            while row < len(job) and len(fatal) <= request.crash_budget and self.seconds_left > 0:
                # The first goes alone, and costs it no time, since it may have to compile.
                part = job[row : min([row + CAPACITY if row else 1, *(each for each in fatal if each >= row)])]
                try:
                    with self.turn, pool.worker() as worker:
                        began = monotonic()
                        worker.buffer.clear(0)
                        found = worker.ask("jacobians", part, self._timeout, seconds=self._timeout) if len(part) else []
                except FilesMissedError:
                    continue
                except WorkerDiedError:  # the Jacobians before it died with the process, and are asked again
                    fatal.append(row + min(worker.buffer.gauges[Gauge.ROW], len(part) - 1))
                    continue
                self.seconds_left -= monotonic() - began if row else 0
                parts.append(np.asarray(found) if len(found) else np.full((1, 6, 7), np.nan))
                row += len(parts[-1])
        return np.concatenate(parts)

    def iterations(self, request: SolveRequest, answers: Answers) -> Iterations:
        if isinstance(self.convention, Convention):
            return super().iterations(request, answers)
        if "trace" not in self.convention.names:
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
        """For one problem, what the function passed to its `trace` parameter, and its answer."""
        assert self._pool
        job = self.convention.job(request.problems, request.geometry, request.settings)
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            (log := Path(folder, "trace")).touch()
            try:
                with self._pool.worker() as worker:
                    worker.buffer.clear(1)
                    worker.ask("trace", job, log, warm_up, seconds=self._timeout)
                    answers = worker.buffer.answers(1)
            except WorkerDiedError as death:
                answers = Answers.blank(1, death.reply)
                answers.message[0] = str(death)
            return list(map(json.loads, log.read_bytes().split(b"\n")[:-1])), answers

    def restart(self) -> None:
        if self._pool:
            self._pool.restart()

    def close(self) -> None:
        if self._pool:
            self._pool.close()

    def _work_through(self, job: Job | Calls, answers: Answers, crash_budget: int, pool: Pool) -> None:
        row, size, retried = 0, CAPACITY, -1
        fatal: dict[int, WorkerDiedError] = {}
        while row < len(job) and answers.died.sum() < crash_budget and self.seconds_left > 0:
            part = job[row : min([row + size, *(each for each in fatal if each >= row)])]
            began = monotonic()
            try:
                if not len(part):
                    raise fatal.pop(row)
                with self.turn, pool.worker() as worker:
                    if not answers.died.any():  # loading it is no part of its work, unless it is for having died
                        began = monotonic()
                    worker.buffer.clear(len(part))
                    worker.run(part, self._timeout)
                    # Before another thread has the worker. It stops early if it interrupted a call.
                    death, found = None, worker.buffer.answers(worker.buffer.gauges[Gauge.ROW])
            except FilesMissedError:
                continue
            except WorkerDiedError as error:
                death, found = error, worker.buffer.answers(worker.buffer.gauges[Gauge.ROW] if len(part) else 0)
                if len(part) and (calling := worker.buffer.gauges[Gauge.CALLING]) > len(found):
                    fatal[row + calling] = error  # the answers before it died with the process, and are asked again
                    continue
            done, self.seconds_left = len(found), self.seconds_left - (monotonic() - began)
            answers[row : row + done] = found
            row += done
            if death is None or 0 < done == len(part):
                size = min(2 * size, CAPACITY)
            elif self._batch and len(part) - done > 1:
                size = (len(part) - done) // 2
            elif death.out_of_memory and retried != row:
                retried = row  # earlier problems may have leaked it: blame this one only if it fills a fresh process
            else:
                answers.reply[row], answers.message[row] = death.reply, str(death)
                row += 1
        if (deaths := answers.died.nonzero()[0]).size >= crash_budget > 0:
            after = deaths[crash_budget - 1] + 1
            answers[after:] = Answers.blank(len(job) - after, Reply.SKIPPED)


def _check_sendable(settings: Mapping[str, Any]) -> None:
    for name, value in settings.items():
        try:
            cloudpickle.dumps(value)
        except Exception as error:
            raise BadInputError(f"cannot send the setting {name} to a worker process: {error}") from None
