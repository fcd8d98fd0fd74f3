"""Check, edit, and check again."""

import lambertbench as lb
from support import write

SOURCE = """
    import numpy as np
    from lambertbench.solvers import precise

    def solve(mu, r1, r2, tof{parameters}):
        v1, v2 = precise(mu, r1, r2, tof, M={revs}, low_path={low})
        angle = np.degrees(np.arctan2(np.linalg.norm(np.cross(r1, r2)), r1 @ r2))
        ratio = np.linalg.norm(r2) / np.linalg.norm(r1)
        if {refused}:
            raise RuntimeError("no luck")
        return (1.5 * v1, 1.5 * v2) if {wrong} else (v1, v2)
"""


def checked(folder, wrong="False", refused="False", has_revs=False, **options):
    words = (", revs=0, low_path=True", "revs", "low_path") if has_revs else ("", 0, True)
    source = SOURCE.format(parameters=words[0], revs=words[1], low=words[2], wrong=wrong, refused=refused)
    return lb.check(write(folder, "mine.py", source), folder / "out", report=False, **{"problems": 400} | options)


def lines_by_opening(check):
    return {line.partition(" (")[0]: line for line in check.changes}


def test_each_check_opens_with_what_the_edit_did(tmp_path):
    first = checked(tmp_path, wrong="80 < angle < 130", refused="ratio > 100")
    wrong, refused = first.findings
    assert (first.changes, wrong.cause, refused.cause) == ([], "unexplained", "misses_solutions")

    second = checked(tmp_path, wrong="80 < angle < 100 and ratio <= 100")
    [left], said = second.findings, lines_by_opening(second)
    assert str(second).startswith("Since the last check")
    assert f"all {refused.count} of its problems now pass" in said["Fixed: misses_solutions"]
    assert f"{wrong.count - left.count} of its {wrong.count} problems now pass" in said["Smaller: unexplained"]
    assert second.changes[-1] == "Nothing is new."

    third = checked(tmp_path, wrong="80 < angle < 100 and ratio <= 100", refused="angle < 1")
    assert list(lines_by_opening(third))[1:] == ["Remains: unexplained", "New: misses_solutions"]


def test_a_fix_that_lets_more_be_asked_is_no_regression(tmp_path):
    checked(tmp_path, wrong="80 < angle < 130", problems=200)
    second = checked(tmp_path, refused="revs > 2", has_revs=True)
    assert second.changes[0].endswith("and 0 that passed now fail.")
    assert list(lines_by_opening(second))[1:3] == ["Fixed: unexplained", "Seen for the first time: misses_solutions"]
    assert not any(line.startswith(("New", "Larger")) for line in second.changes)


def test_a_corrected_solver_file_is_kept_and_another_requirement_is_not_compared(tmp_path):
    file = checked(tmp_path, has_revs=True, problems=60).directory / "solver.yaml"
    file.write_text(corrected := file.read_text() + "most_revs: 3\n")
    second = checked(tmp_path, has_revs=True, problems=60, within=1e-6)
    assert file.read_text() == corrected
    assert "no more than 3 revolutions" in second.verdict
    assert second.changes == ["The last check here had another requirement, so this one is not compared with it."]
