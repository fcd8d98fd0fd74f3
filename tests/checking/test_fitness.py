"""`--for` and `--within`: is it good enough for this job?"""

import numpy as np
import pytest

import lambertbench as lb
from support import in_process, write
from support.here import findings_here, learnt_here, module_of

WRONG_ON_FAST_HYPERBOLAS = """
    import numpy as np
    from lambertbench.solvers import precise

    def solve(mu, r1, r2, tof, revs=0, prograde=True, low_path=True):
        v1, v2 = precise(mu, r1, r2, tof, M=revs, prograde=prograde, low_path=low_path)
        is_fast = np.dot(v1, v1) > 200 * mu / np.linalg.norm(r1)
        return (1.001 * v1, 1.001 * v2) if is_fast else (v1, v2)
"""
MARS = "cases: [{id: trip, body: sun, r1: [1 au, 0, 0], r2: [0, 1.5 au, 0], tof: 200 d}]"


def test_a_solver_is_fit_for_one_use_and_not_for_another(tmp_path):
    write(tmp_path, "mine.py", WRONG_ON_FAST_HYPERBOLAS)
    flags = ("--within=1 mm/s", "--problems=200", "--no-report")
    done = in_process.lambertbench("check", "mine.py", "--for=interplanetary", *flags, "--out=a", cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.startswith("mine.py:solve is fit for interplanetary to 1 mm/s")

    checked = lb.check(tmp_path / "mine.py", uses="optimiser", within="1 mm/s", problems=200)
    [fitness] = checked.fitness
    assert not checked.passed
    assert str(checked).startswith("mine.py:solve is not fit for optimiser to 1 mm/s")
    worst = fitness.worst
    assert worst["call"] in str(checked).splitlines()[0]
    truth = lb.solve(**{key: value for key, value in worst.items() if key not in ("id", "call")})
    assert fitness.worst_error_m_s == pytest.approx(max(np.linalg.norm(truth.v1), np.linalg.norm(truth.v2)))


def test_a_users_own_suite_is_a_use_and_a_bound_beyond_doubles_is_called_so(tmp_path):
    checked = lb.check("izzo2015", uses=write(tmp_path, "mars.yaml", MARS), within="1e-20 m/s")
    assert not checked.passed
    assert "no solver in doubles could be sure to meet it" in checked.verdict
    assert set(checked.run.results.case) == {"trip"}


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"uses": "interplanetery"}, "did you mean `interplanetary`"),
        ({"uses": "nowhere.yaml"}, "nowhere.yaml"),
        ({"uses": [3]}, "3 is neither"),
        ({"uses": "gauntlet", "within": "1 mm/s"}, "has no units"),
        ({"within": "1 kg"}, "--within takes a speed"),
        ({"within": "0 m/s"}, "--within takes a speed"),
        ({"within": 5}, "a speed needs its unit"),
        ({"within": float("nan")}, "--within takes a speed"),
        ({"problems": 0}, "problems"),
        ({"problems": 10**9}, "at most"),
    ],
)
def test_bad_input_is_named(options, complaint):
    with pytest.raises(lb.BadInputError, match=complaint):
        lb.check("precise", **options)


def test_harm_and_not_the_count_orders_the_findings(tmp_path, monkeypatch):
    source = """
        import numpy as np
        from lambertbench.solvers import precise

        def solve(mu, r1, r2, tof):
            v1, v2 = precise(mu, r1, r2, tof)
            angle = np.arctan2(np.linalg.norm(np.cross(r1, r2)), r1 @ r2)
            is_wrong = 1.58 < angle < 1.7 or np.linalg.norm(r2) > 2e3 * np.linalg.norm(r1)
            factor = 1 + 1e-7 if np.pi - angle < 1e-2 else 1.5 if is_wrong else 1
            return factor * v1, factor * v2
    """
    findings = findings_here(*learnt_here(module_of(write(tmp_path, "mine.py", source), monkeypatch), "solve"))
    assert [(each.example["outcome"], each.evidence["ordinary"] > 0) for each in findings] == [
        ("wrong", True),
        ("wrong", False),
        ("inaccurate", False),
    ]
    assert findings[0].count < min(findings[1].count, findings[2].count)
