"""What was written against a release must work in every later one. The files of a release are never made again.

`release1` is of commit bdcd07e, and `release2` of 1c98ae3. Both called themselves 0.1.0. With the release's own Python:

python -P tests/support/interface.py > releaseN/interface.txt
"""

import runpy
from pathlib import Path

import pytest

from support.interface import facts


@pytest.fixture(params=["release1", "release2"])
def release(request):
    return Path(__file__).with_name(request.param)


def test_its_signatures_flags_and_suite_keys_are_all_still_accepted(release):
    promised = set((release / "interface.txt").read_text(encoding="utf-8").splitlines())
    assert {line.split()[0].partition(".")[0] for line in promised} == {"lambertbench", "command", "pytest", "suite"}
    assert sorted(promised - facts()) == []


def test_a_program_written_for_it_still_runs(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    runpy.run_path(str(release / "program.py"), run_name="__main__")
    assert (tmp_path / "figure.png").stat().st_size > 0
