"""Taking charge of a run directory, and keeping its finished chunks until the run is whole."""

import json
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import filelock

from lambertbench._storage.files import DRAFT_SUFFIX, write_whole
from lambertbench._storage.manifest import Manifest
from lambertbench._storage.report_files import remove_report
from lambertbench._storage.run import MANIFEST, RESULTS, UNFINISHED, Run, open_run, read_manifest
from lambertbench.solvers._face import BadInputError

LOCK = ".lambertbench.lock"
TRANSFERS = ("transfers.parquet", "transfers.csv")
_LITTER = {LOCK, ".DS_Store", "Thumbs.db"}
_BEFORE_A_CHECK = re.compile(r"solver(-draft)?(-edited\d*)?\.(yaml|pickle)|suites|shim\.cp*|lambertbench\.h")
"""A check writes these files before its run begins, or instead of it."""


class RunDirectory:
    """Chunks are kept under the fingerprint of their plan, so those of another plan are never mixed in."""

    def __init__(self, path: Path, fingerprint: str) -> None:
        self.path = path
        self.fingerprint = fingerprint
        self.work = path / UNFINISHED / fingerprint[:16]

    def finished_run(self) -> Run | None:
        """Return the run that stands here, if it is whole."""
        try:
            return open_run(self.path)
        except BadInputError:
            return None

    def begin(self, fresh: bool) -> None:
        if fresh:
            _remove(self.work)
        self.work.mkdir(parents=True, exist_ok=True)
        for draft in self.work.glob(f".*{DRAFT_SUFFIX}"):
            draft.unlink()

    def chunk_path(self, index: int) -> Path:
        return self.work / f"{index}.chunk"

    def publish(self, manifest: Manifest) -> Run:
        """Move the finished tables into place. The manifest goes first and comes back last, as it vouches for them."""
        _write_manifest(self.work, manifest)
        _remove(self.path / MANIFEST)
        remove_report(self.path)
        if (self.path / TRANSFERS[0]).exists():  # a transfers.csv without it is the user's
            for name in reversed(TRANSFERS):
                _remove(self.path / name)
        for name in (RESULTS, *TRANSFERS, MANIFEST):
            if (self.work / name).exists():
                (self.work / name).replace(self.path / name)
        _remove(self.path / UNFINISHED)
        return open_run(self.path)


def rewrite_manifest(run: Run) -> None:
    """Store what has been added to a finished run's manifest."""
    _write_manifest(run.directory, run.manifest)


def _write_manifest(folder: Path, manifest: Manifest) -> None:
    write_whole(folder / MANIFEST, json.dumps(manifest, indent=1, allow_nan=False) + "\n")


@contextmanager
def claimed(path: Path, fingerprint: str) -> Iterator[RunDirectory]:
    """Hold a directory that is new, empty or an earlier run's.

    The system frees the lock however the process ends. Without `flock` the lock is a marker file, which may stay.
    """
    with ExitStack() as stack:
        try:
            check_usable(path)
            path.mkdir(parents=True, exist_ok=True)
            stack.enter_context(filelock.FileLock(path / LOCK, timeout=0))
        except filelock.Timeout:
            cure = f"wait for it, or choose another --out. If no run is going on, on any host, delete {path / LOCK}"
            raise BadInputError(f"{path} is in use by another run; {cure}") from None
        except OSError as error:
            raise BadInputError(f"cannot write a run to {path}: {error.strerror or error}") from None
        yield RunDirectory(path, fingerprint)


@contextmanager
def reserved(chosen: Path | None, unused_name: Callable[[], Path]) -> Iterator[Path]:
    """Yield the chosen directory, or a new one. That is made at once, as runs that start together pick one name."""
    if chosen is not None:
        yield chosen
        return
    while True:
        path = unused_name()
        made = [path] if path.parent.exists() else [path, path.parent]
        try:
            path.mkdir(parents=True)
            break
        except FileExistsError:
            if not path.exists():  # a broken link, which would be offered for ever
                raise
    try:
        yield path
    finally:
        with suppress(OSError):  # only if nothing was written
            for folder in made:
                folder.rmdir()


def check_usable(path: Path) -> None:
    """Raise BadInputError unless it is new, empty or an earlier run's."""
    names = {entry.name for entry in path.iterdir()} - _LITTER if path.is_dir() else set()
    if not path.exists() or (path.is_dir() and all(map(_BEFORE_A_CHECK.fullmatch, names)) and names != {"suites"}):
        return
    if (path / UNFINISHED).is_dir() and not (path / MANIFEST).exists():
        return
    try:
        read_manifest(path)
    except BadInputError as error:
        raise BadInputError(f"{error}. Nothing was overwritten; choose a new or empty directory") from None


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
