"""A solver with one fault. It has a file of its own, so that its worker imports nothing more."""

import numpy as np

import lambertbench as lb


def solve(mu, r1, r2, tof, revs, direction, path):
    """It is 3 m/s off in the one cell that Mars 2020 flew."""
    answer = lb.solve(mu, r1, r2, tof, revs, direction, path)
    return answer.v1, answer.v2 + np.array([0, 0.003 * (tof == 203 * 86400), 0])
