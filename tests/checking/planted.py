"""`precise`, with one fault planted in each function, which is named for the cause that it must get."""

import math

import numpy as np

import lambertbench as lb
from lambertbench.solvers import precise


def faultless(r1, r2, tof, mu, retro=False, revs=0, low=True):
    return precise(mu, r1, r2, tof, M=revs, prograde=not retro, low_path=low)


def _angle(r1, r2):
    return math.atan2(np.linalg.norm(np.cross(r1, r2)), r1 @ r2)


def direction_means_way(r1, r2, tof, mu, prograde=True):
    return precise(mu, r1, r2, tof, direction="short" if prograde else "long")


def direction_reversed(r1, r2, tof, mu, prograde=True):
    return faultless(r1, r2, tof, mu, retro=prograde)


def flag_ignored(r1, r2, tof, mu, prograde=True, revs=0, low_path=True):
    return faultless(r1, r2, tof, mu, not prograde, revs)


def one_end_wrong(r1, r2, tof, mu):
    v1, v2 = faultless(r1, r2, tof, mu)
    return v1, v2 * 1.05


def _by_halves(r1, r2, tof, mu, start, steps, tolerance):
    """An iteration that halves its error at each step."""
    v1, v2 = faultless(r1, r2, tof, mu)
    error = start
    for _ in range(steps):
        error /= 2
        if error < tolerance:
            break
    return v1 * (1 + error), v2 * (1 + error)


def returns_unconverged(r1, r2, tof, mu):
    max_iterations = 50
    return _by_halves(r1, r2, tof, mu, 1e13 if _angle(r1, r2) > 2.4 else 1e-3, max_iterations, 2**-56)


def loose_tolerance(r1, r2, tof, mu, tol=4e-6):
    return _by_halves(r1, r2, tof, mu, 1 + _angle(r1, r2), 999, tol)


def single_precision(r1, r2, tof, mu):
    return np.float32(faultless(r1, r2, tof, mu))


def unit_dependent(r1, r2, tof, mu):
    v1, v2 = faultless(r1, r2, tof, mu)
    return (v1 * 1.01, v2 * 1.01) if np.linalg.norm(r1) > 1e9 else (v1, v2)


def frame_dependent(r1, r2, tof, mu, long_way=False):
    v1, v2 = precise(mu, r1, r2, tof, direction="long" if long_way else "short")
    return (v1 * 1.01, v2 * 1.01) if r1[2] < -0.7 * np.linalg.norm(r1) else (v1, v2)


def cancellation(r1, r2, tof, mu):
    v1, v2 = faultless(r1, r2, tof, mu)
    error = min(1e-17 / max(math.pi - _angle(r1, r2), 1e-30) ** 3, 0.5)
    return v1 * (1 + error), v2 * (1 - error)


def misses_solutions(r1, r2, tof, mu):
    if 1.5 < _angle(r1, r2) < 1.9:
        raise ValueError("no convergence")
    return faultless(r1, r2, tof, mu)


def accepts_bad_input(r1, r2, tof, mu):
    return faultless(r1, r2, tof, abs(mu))


_last = [0.0]


def keeps_state(r1, r2, tof, mu):
    v1, v2 = faultless(r1, r2, tof, mu)
    error, _last[0] = 1e-7 * _last[0], _angle(r1, r2)
    return v1 * (1 + error), v2 * (1 + error)


def changes_inputs(r1, r2, tof, mu):
    answer = faultless(r1, r2, tof, mu)
    r1 /= np.linalg.norm(r1)
    return answer


def unexplained(r1, r2, tof, mu):
    v1, v2 = faultless(r1, r2, tof, mu)
    return (v1 * 1.3, v2 * 0.8) if 1.5 < _angle(r1, r2) < 1.9 else (v1, v2)


def wrong_jacobian(r1, r2, tof, mu, jacobian=False):
    transfer = lb.solve(mu, r1, r2, tof, jacobian=jacobian)
    if jacobian:
        transfer.jacobian[4, 0] *= -1
    return transfer
