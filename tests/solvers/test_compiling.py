"""New processes find their kernels in the disk cache, never a stale one, and load only what they need."""

import ctypes
import os
import shutil
import signal
import subprocess
import sys

import pytest

from lambertbench._compiler.interrupts import hearing_ctrl_c
from lambertbench.solvers._catalog import BUILT_IN
from lambertbench.solvers._machinery.digests import module_digest
from support import ROOT, wait_until

CALLER = "from lambertbench.solvers._callee import value\ndef outer():\n    return value()\n"
CALLEE = "from lambertbench.solvers._machinery.kernel import jit\n@jit\ndef value():\n    return {}\n"
PROBE = """
from lambertbench.solvers._caller import outer
from lambertbench.solvers._machinery.compiling import compiled
function = compiled(outer, ())
print(function(), sum(function.stats.cache_hits.values()))
"""


def python(code, *flags, **options):
    done = subprocess.run([sys.executable, *flags, "-c", code], capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.split() + ["said" if "compiling kernels" in line else line for line in done.stderr.splitlines()]


@pytest.fixture
def copy(tmp_path):
    """The solvers as a package of their own, with one compiled function that calls into another file."""
    folder = tmp_path / "lambertbench" / "solvers"
    shutil.copytree(ROOT / "solvers", folder, ignore=shutil.ignore_patterns("__pycache__"))
    (folder.parent / "__init__.py").touch()
    shutil.copytree(ROOT / "harness" / "_compiler", folder.parent / "_compiler")
    (folder / "_caller.py").write_text(CALLER, encoding="utf-8")
    (folder / "_callee.py").write_text(CALLEE.format(1), encoding="utf-8")
    return folder


def probe(copy):
    inherited = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    return python(PROBE, "-B", cwd=copy.parents[1], env=inherited)


def test_the_cache_follows_a_callee_in_another_file_and_ignores_other_solvers(copy):
    assert probe(copy) == ["1", "0", "said"]
    (copy / "_algorithms" / "izzo2015.py").write_text("# edited\n", encoding="utf-8")
    assert probe(copy) == ["1", "1"]
    (copy / "_callee.py").write_text(CALLEE.format(2), encoding="utf-8")
    assert probe(copy) == ["2", "0", "said"]


def test_a_second_process_compiles_nothing_and_leaves_other_peoples_numba_code_alone(tmp_path):
    ours = """
import lambertbench as lb
lb.solvers.izzo2015(1, (1, 0, 0), (0, 1, 0), 1)
lb.solve(1, (1, 0, 0), (0, 1, 0), 1)
lb.trace("blacksburg", "precise", "intercept")
lb.run("published", "precise")
"""
    exec(ours, {})
    code = f"""
import numba
from numba.core import event
with event.install_recorder("numba:compile") as compilations:
    exec({ours!r})
nameless = {{}}
exec("def double(x): return x + x", nameless)
nameless["double"].__module__ = None
print(len(compilations.buffer), sum(map(len, event._registered.values())), numba.njit(nameless["double"])(2))
"""
    assert python(code, cwd=tmp_path) == ["0", "0", "4"]


def test_ctrl_c_is_heard_though_it_lands_in_a_callback():
    def compile_for_ever():
        with hearing_ctrl_c():
            ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))()
            wait_until(lambda: False, 30)

    with pytest.raises(KeyboardInterrupt):
        compile_for_ever()


def test_no_two_solvers_share_a_place_in_the_cache():
    machinery = ("lambertbench.solvers._machinery.compiling", "lambertbench.solvers._machinery.loading")
    assert len({module_digest(*machinery, entry.code)[:16] for entry in BUILT_IN.values()}) == len(BUILT_IN)


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import lambertbench, lambertbench.solvers._face", {"numba", "numpy"}),
        ("from lambertbench._cli import build_app; build_app()(['--help'], standalone_mode=False)", {"numba", "numpy"}),
        ("import lambertbench._adapters.workers.main", {"numba"}),
    ],
    ids=["import", "help", "worker"],
)
def test_what_is_slow_to_load_waits_until_it_is_needed(code, unwanted):
    assert python(f"{code}; import sys; print(len({unwanted} & set(sys.modules)))")[-1] == "0"
