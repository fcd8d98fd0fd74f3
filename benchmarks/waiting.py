"""How long the commands keep a user waiting: from an empty cache against a full one, and against another version.

python benchmarks/waiting.py cold solve|check|run
python benchmarks/waiting.py against OTHER/bin/lambertbench
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

OURS = [sys.executable, "-m", "lambertbench"]
COMMANDS = {
    "solve": ["solve", "--mu", "1", "--r1", "1,0,0", "--r2", "0,2,0", "--tof", "5"],
    "check": ["check", str(Path(__file__).resolve().parents[1] / "examples/bisection.c")],
    "run": ["run"],
}
TURNS = 3


def seconds(name, command, environment=None):
    """Time a command in a new folder, so that no run is taken up again."""
    with tempfile.TemporaryDirectory() as folder:
        start, before = time.perf_counter(), sum(os.times()[2:4])
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
        wall = time.perf_counter() - start
    if not done.stdout or done.returncode > 1:  # `check` exits with 1 for what it finds
        sys.exit(done.stderr)
    print(f"{name}: {wall:.1f} s, and {sum(os.times()[2:4]) - before:.1f} s of processor time", flush=True)
    return wall


def cold(command):
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        first, second = (seconds(name, OURS + COMMANDS[command], environment) for name in ("empty cache", "full cache"))
    print(f"ratio {first / second:.2f}")


def against(other):
    versions = {"the other": [Path(other).absolute()], "this": OURS}
    # The best of several turns, so that neither a cache that is still empty nor a busy spell counts.
    turns = [[seconds(name, program + COMMANDS["run"]) for name, program in versions.items()] for _ in range(TURNS)]
    theirs, ours = map(min, zip(*turns, strict=True))
    print(f"ratio {ours / theirs:.2f}")


if __name__ == "__main__":
    {"cold": cold, "against": against}[sys.argv[1]](sys.argv[2])
