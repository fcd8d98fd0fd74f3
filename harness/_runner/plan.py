"""What a run is to do, and the fingerprint by which it is known again."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

from lambertbench._adapters.resolve import ConfiguredSolver, check_name
from lambertbench._interface.solver import Jacobians, Limits
from lambertbench._runner.machine import harness_digest, library_versions
from lambertbench._runner.probing import Probe
from lambertbench._storage.manifest import SolverRecord
from lambertbench._suites.limits import PROBLEMS
from lambertbench._suites.model import Suite
from lambertbench._suites.reading import load_suite
from lambertbench._suites.slices import problem_count
from lambertbench.solvers._face import BadInputError

PathName = str | os.PathLike[str]


def load_suites(names: Iterable[PathName]) -> list[Suite]:
    names = list(names)
    if not names or not all(isinstance(name, (str, os.PathLike)) for name in names):
        raise BadInputError(f"a suite is a file or the name of a bundled suite, not {names!r}")
    suites = [load_suite(os.fspath(name), check_name) for name in names]
    for name, count in Counter(suite.name for suite in suites).items():
        if count > 1:
            origins = " and ".join(suite.origin for suite in suites if suite.name == name)
            raise BadInputError(f"{origins} are both named {name}; the suites of one run need different names")
    if (total := sum(map(problem_count, suites))) > PROBLEMS:
        raise BadInputError(f"these suites have {total:,} problems, and the limit for one run is {PROBLEMS:,}")
    return suites


@dataclass(frozen=True)
class Plan:
    suites: Sequence[Suite]
    solvers: Sequence[Sequence[ConfiguredSolver]]
    """Each suite has its own."""
    limits: Limits
    probe: Probe = Probe.NONE
    best_settings: Mapping[str, str] = field(default_factory=dict)
    """This gives in words, by label, the settings that were chosen as the best of a few."""
    deaths_a_chunk: int | None = None
    """After so many crashes and time-outs the rest of a chunk is skipped, and the solver starts afresh on the next."""

    @cached_property
    def fingerprint(self) -> str:
        """The fingerprint changes with anything that could change a row, other than its time."""
        suites = [(suite.name, suite.origin, suite.digest) for suite in self.suites]
        solvers = [
            [(solver_record(configured), settings_record(configured, _contents)) for configured in solvers]
            for solvers in self.solvers
        ]
        choices = asdict(self.limits), self.probe, dict(self.best_settings), self.deaths_a_chunk
        everything = (suites, solvers, choices, harness_digest(), library_versions())
        return hashlib.sha256(json.dumps(everything, sort_keys=True).encode()).hexdigest()

    @property
    def rows(self) -> int:
        return sum(problem_count(suite) * len(solvers) for suite, solvers in self)

    @property
    def measures(self) -> bool:
        """Say whether any solver is run, and not only read from a file of answers."""
        return any(
            configured.solver.identity.called != "reported" for solvers in self.solvers for configured in solvers
        )

    def __iter__(self) -> "zip[tuple[Suite, Sequence[ConfiguredSolver]]]":
        return zip(self.suites, self.solvers, strict=True)


def solver_record(configured: ConfiguredSolver) -> SolverRecord:
    identity = configured.solver.identity
    return SolverRecord(
        label=configured.label,
        spec=identity.spec,
        citation=identity.citation,
        domain=str(identity.domain),
        version=identity.version,
        code_digest=identity.code_digest,
        called=identity.called,
        notes=list(identity.notes),
        outcomes={},
        sharp=0,
        timed_problems=0,
        timed_seconds=0.0,
    )


def settings_record(configured: ConfiguredSolver, describe: Callable[[Any], str]) -> dict[str, Any]:
    settings = {name: as_json_value(value, describe) for name, value in configured.settings.items()}
    if configured.jacobian or configured.solver.identity.jacobians is Jacobians.GRADED:
        return {"jacobian": configured.jacobian} | settings
    return settings


def as_json_value(value: Any, describe: Callable[[Any], str] = repr) -> Any:
    """Convert a value to what strict JSON holds. A setting can be any object, which is kept as its description."""

    def stand_in(item: Any) -> Any:
        return item.tolist() if hasattr(item, "tolist") else describe(item)

    try:
        return json.loads(json.dumps(value, default=stand_in), parse_constant=str)
    except (TypeError, ValueError):  # a key that is no string, or a cycle
        return describe(value)


def _contents(item: Any) -> str:
    """Hash the object itself, since a repr may stay the same while the object changes."""
    import cloudpickle

    return hashlib.sha256(cloudpickle.dumps(item)).hexdigest()
