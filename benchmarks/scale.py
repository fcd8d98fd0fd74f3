"""Time, peak memory and disk for ten times the problems, and what a second job does to the timings.

python benchmarks/scale.py  (not on Windows)
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

GRID = """
name: grid
solvers: [izzo2015]
cases:
  - id: plane
    grid:
      radius_ratio: 2
      angle_deg: {from: 0.5, to: 359.5, count: %d}
      tof: {from: 0.01, to: 100, count: 1000, scale: log}
"""


def measure(command, expected_exit=0):
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "lambertbench", *command.split()], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) == expected_exit, command
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"{command}: {time.perf_counter() - start:.1f} s, {megabytes:.0f} MB of memory", flush=True)


def main():
    for name, angles in (("1M", 1000), ("10M", 10_000)):
        Path(f"{name}.yaml").write_text(GRID % angles, encoding="utf-8")
        measure(f"run {name}.yaml --out {name} --no-report")
        measure(f"report {name}")
        print(*(f"{file.name} {file.stat().st_size / 1e6:.1f} MB" for file in sorted(Path(name).glob("re*"))), sep=", ")
    for seconds in (10, 100):  # `check` asks as many problems as fit its time, and says how many
        measure(f"check izzo2015 --seconds {seconds} --out check{seconds}", expected_exit=1)
    for jobs in (1, 2) * 3:
        measure(f"run 1M.yaml --out again --no-report --fresh --jobs {jobs}")
        seconds = pd.read_parquet("again/results.parquet", columns=["seconds"])["seconds"]
        print(f"median solve {1e9 * seconds.median():.0f} ns")
    measure("compare 1M again")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
