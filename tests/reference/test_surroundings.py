"""The reference as a guest in someone's process, and on someone's disk."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest

from lambertbench._reference import slow_reference
from lambertbench._sources.regimes import REGIMES, draw
from support import ROOT
from support.references import assert_same_bits

CIRCLE = """
import sys
from lambertbench._core.problems import Problems
from lambertbench._reference import *
answers = {}(Problems.of(1, (1, 0, 0), (0, 1, 0), 1.5707963267948966))
print(round(answers.v1[0, 1], 12), answers.fell_back[0], "numba" in sys.modules)
"""


def python(code, cwd, **environment):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA")} | environment
    done = subprocess.run([sys.executable, "-c", code], cwd=cwd, env=environment, capture_output=True, text=True)
    assert (done.returncode, [line for line in done.stderr.splitlines() if "compiling kernels" not in line]) == (0, [])
    return done.stdout.strip()


def test_the_slow_reference_does_not_load_numba(tmp_path):
    assert python(CIRCLE.format("slow_reference"), tmp_path) == "1.0 True False"


def test_mpmath_steps_in_when_compiling_is_switched_off(tmp_path):
    assert python(CIRCLE.format("reference"), tmp_path, NUMBA_DISABLE_JIT="1") == "1.0 True True"


def test_neither_the_users_precision_nor_other_threads_matter():
    batches = [draw(regime, 1, 0, 2) for regime in REGIMES]
    alone = [slow_reference(batch) for batch in batches]
    with mpmath.workdps(3), ThreadPoolExecutor(4) as pool:
        for found, expected in zip(pool.map(slow_reference, batches), alone, strict=True):
            assert_same_bits(found, expected)
        assert mpmath.mp.dps == 3


@pytest.fixture
def installed(tmp_path):
    """A copy of the package, whose kernel is swapped for one that compiles at once. Returns a way to change that."""
    shutil.copytree(ROOT / "harness", tmp_path / "lambertbench", ignore=shutil.ignore_patterns("*.nb?", "solving.*"))

    def answer_with(value):
        kernel = "@callee\ndef solve_row(problems, answers, jacobians, row):\n"
        kernel += f"    answers[0][row, 1] = {value}\n    return True\n"
        source = f"from lambertbench._compiler.callees import callee\nInputs = Outputs = tuple\n{kernel}"
        (tmp_path / "lambertbench/_reference/fast/solving.py").write_text(source, encoding="utf-8")

    answer_with(2.0)
    return answer_with


def test_the_disk_cache_is_used_but_never_when_stale(installed, tmp_path):
    """`tests/solvers/test_disk_cache.py` has a cache that is damaged, or cannot be written."""
    code = CIRCLE.format("reference")
    assert python(code, tmp_path) == "2.0 False True"
    assert "data loaded" in python(code, tmp_path, NUMBA_DEBUG_CACHE="1")
    installed(3.25)
    assert python(code, tmp_path) == "3.25 False True"
