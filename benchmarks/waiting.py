"""How long the commands keep a user waiting: from an empty cache against a full one, and against another version.

python benchmarks/waiting.py cold solve|check|run
python benchmarks/waiting.py against OTHER/bin/lambertbench
python benchmarks/waiting.py again OTHER/bin/lambertbench [FLAG OF OURS]...
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

OURS = [sys.executable, "-m", "lambertbench"]
EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
COMMANDS = {
    "solve": ["solve", "--mu", "1", "--r1", "1,0,0", "--r2", "0,2,0", "--tof", "5"],
    "check": ["check", str(EXAMPLES / "bisection.c")],
    "run": ["run"],
}
TURNS = 3


def seconds(name, command, environment=None, folder=None):
    """Time a command, by default in a new folder, so that no run is taken up again."""
    with tempfile.TemporaryDirectory() as new:
        start, before = time.perf_counter(), sum(os.times()[2:4])
        done = subprocess.run(command, cwd=folder or new, env=environment, capture_output=True, text=True, check=False)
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


def again(other, *flags):
    """Time a second check of the textbook solver, after an edit, and say how many problems each version asked."""
    check = ["check", "textbook.py", "--no-report", "--out"]
    versions = {"the other": [Path(other).absolute(), *check, "theirs"], "this": [*OURS, *check, "ours", *flags]}
    source, turns = (EXAMPLES / "textbook.py").read_text("utf-8"), []
    with tempfile.TemporaryDirectory() as folder:
        for turn in range(TURNS + 1):
            Path(folder, "textbook.py").write_text(source.replace("-40.0", f"-{40 + turn}.0"), "utf-8")
            turns.append([seconds(name, command, folder=folder) for name, command in versions.items()])
        for out in ("theirs", "ours"):
            print(json.loads(Path(folder, out, "manifest.json").read_text("utf-8"))["check"]["verdict"][:80])
    theirs, ours = map(min, zip(*turns[1:], strict=True))
    print(f"ratio {ours / theirs:.2f}")


if __name__ == "__main__":
    {"cold": cold, "against": against, "again": again}[sys.argv[1]](*sys.argv[2:])
