"""The machine and the software that made a result."""

import hashlib
import platform
import socket
import subprocess
import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import psutil

import lambertbench
from lambertbench._storage.manifest import MachineRecord

_QUOTA_FILES = {"": ["cpu.max"]} | {
    mount: ["cpu.cfs_quota_us", "cpu.cfs_period_us"] for mount in ("cpu", "cpu,cpuacct")
}


@cache
def this_machine() -> MachineRecord:
    return MachineRecord(
        host=socket.gethostname(),
        processor=_processor(),
        cores=usable_cores(),
        system=f"{platform.system()} {platform.release()} {platform.machine()}",
        python=platform.python_version(),
        versions=library_versions(),
    )


def cores_for(jobs: int | None) -> int:
    return min(jobs or usable_cores(), usable_cores())


def usable_cores() -> int:
    """Count the physical cores that this process may use. Two threads on one core would slow each other."""
    cores = psutil.cpu_count(logical=False) or psutil.cpu_count() or 1
    with suppress(AttributeError, psutil.Error):  # macOS has no affinity
        cores = min(cores, cores_among(psutil.Process().cpu_affinity()))
    return max(min([cores, *cpu_quotas()]), 1)


def cores_among(processors: Collection[int], root: Path = Path("/")) -> int:
    """Count the physical cores that these logical processors are on."""
    try:
        folders = (root / f"sys/devices/system/cpu/cpu{number}/topology" for number in processors)
        return len({(folder / "thread_siblings_list").read_bytes() for folder in folders})
    except OSError:  # Windows numbers the threads of a core in a row
        threads = max((psutil.cpu_count() or 1) // (psutil.cpu_count(logical=False) or psutil.cpu_count() or 1), 1)
        return len({number // threads for number in processors})


def cpu_quotas(root: Path = Path("/")) -> Iterator[int]:
    """Yield the quotas, in whole cores, of this process's control groups and those above, in either cgroups version."""
    groups = ["/"]
    with suppress(OSError):
        entries = (line.split(":", 2) for line in (root / "proc/self/cgroup").read_text(encoding="utf-8").splitlines())
        groups += [entry[2] for entry in entries if not entry[1] or "cpu" in entry[1].split(",")]
    for group in {part for own in groups for part in (Path(own.lstrip("/")), *Path(own.lstrip("/")).parents)}:
        for mount, names in _QUOTA_FILES.items():
            with suppress(OSError, ValueError):  # `max` is no quota
                folder = root / "sys/fs/cgroup" / mount / group
                quota, period = map(int, b" ".join((folder / name).read_bytes() for name in names).split())
                if quota > 0:
                    yield quota // period


def library_versions() -> dict[str, str]:
    libraries = ("numpy", "numba", "mpmath", "pyarrow", "pyerfa")
    return {"lambertbench": lambertbench.__version__} | {name: version(name) for name in libraries}


@cache
def harness_digest() -> str:
    """Hash the package's files, alike wherever it is installed and whatever its folders are called."""
    # Found and not imported: in an editable install the parts lie apart, and `reports` is slow to load.
    parts = filter(None, (find_spec(f"lambertbench{part}") for part in ("", ".cases", ".reports", ".solvers")))
    return source_digest(Path(folder) for part in parts for folder in part.submodule_search_locations or ())


def source_digest(folders: Iterable[Path]) -> str:
    """Hash the contents of these folders, without caches and hidden files. They may lie inside each other."""
    files = {file for folder in folders for file in folder.rglob("[!.]*") if file.is_file()}
    sources = (file.read_bytes() for file in files if "__pycache__" not in file.parts[-2:])
    hashes = sorted(hashlib.sha256(source.replace(b"\r\n", b"\n")).digest() for source in sources if source)
    return hashlib.sha256(b"".join(hashes)).hexdigest()


def _processor() -> str:
    with suppress(OSError, subprocess.SubprocessError):
        if sys.platform == "darwin":
            return subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True).strip()
        with Path("/proc/cpuinfo").open(encoding="utf-8") as lines:
            for line in lines:
                if line.startswith("model name"):
                    return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
