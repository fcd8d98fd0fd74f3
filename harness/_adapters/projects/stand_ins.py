"""Stand-ins for the files that a private copy leaves out.

A stand-in is a sparse file with the original's name and size, so it takes no room, and a solver can list, rename,
overwrite or delete it as usual. Reading it moves its time of access. That tells us, for a solver in any language, that
the real file is needed; whatever the solver made of the stand-in's zeros is then thrown away.
"""

import os
import stat
import tempfile
from functools import cache
from pathlib import Path

from lambertbench._adapters.workers.watchdog import watchdog

_LONG_AGO_NS = 10**18
"""In 2001. Linux records an access only if the last one is older than a day, or than the last change."""


def make_stand_in(path: Path, size: int, witness: Path) -> None:
    """`witness` is a second name for it, by which it is still found after the solver has moved it."""
    with path.open("wb") as file:
        file.truncate(size)
    path.chmod(stat.S_IRWXU)  # it may be a program, and an attempt to start it is a read
    os.utime(path, ns=(_LONG_AGO_NS, _LONG_AGO_NS))
    os.link(path, witness)


def was_read(witness: Path) -> bool:
    try:
        return witness.stat().st_atime_ns != _LONG_AGO_NS
    except FileNotFoundError:  # the copy is being removed
        return False


@cache
def stand_ins_work() -> bool:
    """Whether the temporary folder has sparse files and hard links, and records accesses. If not, none are made."""
    size = 2**20
    try:
        with tempfile.TemporaryDirectory(dir=watchdog().folder) as folder:
            path, witness = Path(folder, "stand-in"), Path(folder, "witness")
            make_stand_in(path, size, witness)
            is_sparse = 512 * getattr(path.stat(), "st_blocks", size) < size
            seemed_read = was_read(witness)
            path.read_bytes()
            return is_sparse and was_read(witness) and not seemed_read
    except OSError:
        return False
