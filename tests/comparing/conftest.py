from pathlib import Path

import pytest

import lambertbench as lb
from support import write

ALTERED = Path(__file__).with_name("altered.py")
SUITE = """
name: gate
cases:
  - id: plane
    grid:
      radius_ratio: 2
      angle_deg: {from: 5, to: 355, count: 36}
      tof: [0.1, 0.3, 1, 2, 4, 8, 20]
  - id: band
    grid: {radius_ratio: 1.5, angle_deg: {from: 96.5, to: 103.5, count: 8}, tof: [1, 3]}
  - {id: round, random: {regime: multi_rev, count: 40, seed: 1}}
  - {id: noisy, random: {regime: tiny_chord, count: 40, seed: 1}}
"""
CHANGES = {
    "plain": {},
    "band": {"change": "error", "size": 1e-11, "where": [100, 102]},
    "iterations": {"change": "iterations"},
    "refusal": {"change": "refusal", "where": [44, 46, 4]},
    "swapped": {"change": "swapped_paths"},
    "permuted": {"change": "permuted"},
    "last_bits": {"change": "last_bits"},
    "other_units": {"change": "other_units"},
}


def entry(label, change):
    return {"solver": f"{ALTERED}:built_in", "label": label, "settings": CHANGES[change]}


@pytest.fixture(scope="package")
def folder(tmp_path_factory):
    """`all` is a run of every altered solver; `base` and `new` have one label, before and after a fault in a band."""
    folder = tmp_path_factory.mktemp("gate")
    suite = write(folder, "gate.yaml", SUITE)
    lb.run(suite, [entry(change, change) for change in CHANGES], folder / "all", report=False, jobs=1)
    lb.run(suite, [entry("mine", "plain")], folder / "base", report=False, jobs=1)
    lb.run(suite, [entry("mine", "band")], folder / "new", report=False, jobs=1)
    return folder
