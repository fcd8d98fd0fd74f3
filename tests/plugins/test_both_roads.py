"""One function, called as a plug-in and through a solver file, is reported alike."""

import numpy as np
import pytest

import lambertbench as lb
from support import write
from support.circle import circle_plugin

# Each deed, with the outcome and the message that it must get.
DEEDS = {
    "pass": ("correct", None),
    "return None": ("refused", "it returned None"),
    "return None, None": ("refused", "it returned [None, None]"),
    "return print('no luck')": ("refused", "no luck"),
    "raise ValueError('not  today')": ("refused", "ValueError: not today"),
    "raise lb.UnsupportedError('too far')": ("unsupported", "too far"),
    "{}['key']": ("refused", "KeyError: 'key'"),
    "print('giving up'); sys.exit(2)": ("refused", "SystemExit: 2 giving up"),
    "raise KeyboardInterrupt": ("refused", "KeyboardInterrupt"),
    "raise MemoryError": ("crashed", "MemoryError"),
    "warnings.warn('slippery')": ("correct", "UserWarning: slippery"),
    "np.log(0.0)": ("correct", "RuntimeWarning: divide by zero encountered in log"),
    "sys.stdout.buffer.write(b'x'); sys.stderr.flush()": ("correct", None),
    "time.sleep(600)": ("timed_out", "stopped at the time limit of 1 s"),
    "os._exit(3)": ("crashed", "its process exited with status 3"),
}
SOLVER_FILE = """
    routine: mine.py:solve
    arguments:
      - {name: mu, gets: mu}
      - {name: r1, gets: r1}
      - {name: r2, gets: r2}
      - {name: tof, gets: tof}
      - {name: revs, gets: revs}
    results: {v1: "result[0]", v2: "result[1]"}
    only: [short, prograde, low]
"""


def arc(number, **more):
    """Return an arc of the unit circle, whose time chooses the deed of that number."""
    tof = (number + 1) / 1000
    return {"mu": 1, "r1": [1, 0, 0], "r2": [float(np.cos(tof)), float(np.sin(tof)), 0], "tof": tof, **more}


@pytest.fixture(scope="module")
def roads(tmp_path_factory):
    folder = tmp_path_factory.mktemp("roads")
    body = "".join(f"if tof == {(k + 1) / 1000}: {deed}\n    " for k, deed in enumerate(DEEDS))
    file = circle_plugin(folder, solve=body)
    file.write_text(
        "import lambertbench as lb\n" + file.read_text().replace("solve(mu, r1, r2, tof", "solve(mu, r1, r2, tof, revs")
    )
    cases = [
        *({"id": f"deed {k}", **arc(k)} for k in range(len(DEEDS))),
        {"id": "none, and no transfer", **arc(1, revs=1)},
        {"id": "a bug, and no transfer", **arc(6, revs=1)},
        {"id": "the long way", **arc(0, direction="long")},
        {"id": "the high path", **arc(0, revs=1, path="high")},
    ]
    solvers = [f"plugin={file}:solve", f"file={write(folder, 'solver.yaml', SOLVER_FILE)}"]
    results = lb.run(write(folder, "suite.yaml", f"cases: {cases}"), solvers, timeout=1, probe="none").results
    return [results[results.solver == label].set_index("case") for label in ("plugin", "file")]


def test_both_get_the_same_rows(roads):
    plugin, file = (rows[["outcome", "message", "iterations", "v1x", "v2y", "error"]] for rows in roads)
    assert plugin.equals(file), plugin.compare(file)


def test_each_deed_gets_its_outcome_and_message(roads):
    for rows in roads:
        messages = [message if isinstance(message, str) else None for message in rows.message]
        assert list(zip(rows.outcome, messages, strict=True))[: len(DEEDS)] == list(DEEDS.values())


def test_none_is_a_right_refusal_where_there_is_no_transfer_and_a_bug_is_not(roads):
    for rows in roads:
        assert list(rows.outcome[len(DEEDS) :]) == ["correct", "refused", "unsupported", "unsupported"]
