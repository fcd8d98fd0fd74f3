"""Good solvers in disguise, which a gate must let through, and with planted faults, which it must not.

Each is one plug-in whose settings say what is done to it, so that a single worker process serves them all.
"""

import os
from functools import cache
from types import SimpleNamespace

import numpy as np

import lambertbench as lb

DISGUISES = ("permuted", "last_bits", "other_units")


@lb.plugin(batch=True)
def built_in(
    mu, r1, r2, tof, revs, direction, path, normal, *, name="izzo2015", change=None, size=1e-11, where=None, seed=0
):
    """`where` is (lowest angle, highest angle), and optionally one exact flight time."""
    hit = _inside(where, r1, r2, tof)
    if change == "swapped_paths":
        path = np.where(path == "low", "high", "low")
    if change == "permuted":
        normal = np.where(np.isnan(normal), (0.0, 0.0, 1.0), normal)
        r1, r2, normal = (np.roll(vector, 1 + seed % 2, axis=1) for vector in (r1, r2, normal))
    if change == "other_units":
        mu, r1, r2 = (value * _unit(seed) for value in (mu, r1, r2))
        tof = tof * _unit(seed)
    v1, v2, iterations, status = _solve(name, mu, r1, r2, tof, revs, direction, path, normal)
    if change == "permuted":
        v1, v2 = (np.roll(vector, -1 - seed % 2, axis=1) for vector in (v1, v2))
    if change == "last_bits":
        v1, v2 = (_with_other_last_bits(vector, seed) for vector in (v1, v2))
    if change == "error":
        v1[hit] *= 1 + size
    if change == "iterations":
        iterations[hit] += int(max(size, 1))
    if change == "refusal":
        status[hit] = 1
    return SimpleNamespace(v1=v1, v2=v2, iterations=iterations, status=status)


@cache
def _izzo2015():
    from lambertbench._adapters.peers.lamberthub import izzo2015

    return izzo2015


def peer(mu, r1, r2, tof, M, prograde, low_path, *, name="izzo2015", change=None, where=None, seed=0):
    import lamberthub

    axes = [0, 1, 2]
    if change == "permuted":
        # It takes its pole to be z, so the plane must not come to contain that, and the direction follows the pole.
        pole = np.cross(r1, r2)
        axes = [1, 2, 0] if seed % 2 else [0, 2, 1]
        axes = axes if pole[axes[2]] else [1, 0, 2]
        r1, r2 = r1[axes], r2[axes]
        prograde = prograde == bool((np.cross(r1, r2)[2] > 0) == (pole[2] > 0))
    if change == "other_units":
        mu, r1, r2, tof = (value * _unit(seed) for value in (mu, r1, r2, tof))
    # The adapter's izzo2015 comes from the disk cache, where lamberthub's own would compile in each worker.
    solver, extra = (_izzo2015(), {}) if name == "izzo2015" else (getattr(lamberthub, name), {"full_output": True})
    v1, v2, *more = solver(mu, r1, r2, tof, M, prograde, low_path, 250, 1e-13, 1e-13, **extra)
    if change == "permuted":
        v1, v2 = v1[np.argsort(axes)], v2[np.argsort(axes)]
    if change == "last_bits":
        v1, v2 = (_with_other_last_bits(vector, seed) for vector in (v1, v2))
    if change == "error" and _inside(where, r1[None], r2[None], np.array([tof]))[0]:
        v1 = v1 * (1 + 1e-9)
    return v1, v2, *more


def fragile(mu, r1, r2, tof):
    """Right on round flight times, and dead on their probes."""
    if tof != round(tof, 2):
        os._exit(3)
    solution = lb.solve(mu, r1, r2, tof, solver="izzo2015")
    return solution.v1, solution.v2


def _solve(name, *problems):
    from lambertbench._api.arguments import problems_from
    from lambertbench.solvers._catalog import BUILT_IN
    from lambertbench.solvers._machinery.batch import solve_batch

    settings = {"maxiter": 250, "atol": 1e-13, "rtol": 1e-13}
    taken = {key: value for key, value in settings.items() if key in BUILT_IN[name].defaults}
    return solve_batch(name, *vars(problems_from(*problems)).values(), taken)


def _inside(where, r1, r2, tof):
    if where is None:
        return np.ones(len(tof), bool)
    pole = np.cross(r1, r2)
    angle = np.degrees(np.arctan2(np.copysign(np.linalg.norm(pole, axis=1), pole[:, 2]), (r1 * r2).sum(axis=1))) % 360
    return (where[0] <= angle) & (angle <= where[1]) & (len(where) == 2 or tof == where[-1])


def _unit(seed):
    """Lengths, times and mu all times this leave the velocities alone, and change every rounding."""
    return 1.1 + seed / 7


def _with_other_last_bits(vector, seed):
    bits = vector.view(np.int64)
    return (bits ^ (bits // 4 + seed) % 4).view(np.float64)
