"""Running a solver on a cluster's machine, which has none of the user's files."""

import threading
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from lambertbench._adapters.code import Code
from lambertbench._adapters.location import Location
from lambertbench._adapters.projects.project import Project
from lambertbench._adapters.workers.pool import Pool
from lambertbench._interface.solver import Limits

_IDLE_SECONDS = 3.0
"""Nobody tells a cluster's machine that a run was killed, so workers there end soon after their last chunk."""


@dataclass(frozen=True)
class SourceBundle:
    location: Location
    code: Code
    project: Project
    version: str | None
    settings: Mapping[str, Any]
    limits: Limits
    warms_up: bool
    tag: str = field(default_factory=lambda: uuid.uuid4().hex)


class _RemotePool:
    def __init__(self, bundle: SourceBundle) -> None:
        self.pool = Pool(bundle.location, bundle.settings, bundle.limits, bundle.project)
        self.pool.warms_up, self.pool.version = bundle.warms_up, bundle.version
        self.visits = self.users = 0


_LOCK = threading.Lock()
_POOLS: dict[str, _RemotePool] = {}


@contextmanager
def remote_pool(bundle: SourceBundle) -> Iterator[Pool]:
    with _LOCK:
        if bundle.tag not in _POOLS:
            _POOLS[bundle.tag] = _RemotePool(bundle)
        remote = _POOLS[bundle.tag]
        remote.users += 1
    try:
        yield remote.pool
    finally:
        with _LOCK:
            remote.users, remote.visits = remote.users - 1, remote.visits + 1
            timer = threading.Timer(_IDLE_SECONDS, _leave_if_idle, (bundle.tag, remote, remote.visits))
        timer.daemon = True
        timer.start()


def _leave_if_idle(tag: str, remote: _RemotePool, visits: int) -> None:
    with _LOCK:
        if remote.users or remote.visits != visits:
            return
        del _POOLS[tag]
    remote.pool.close()
