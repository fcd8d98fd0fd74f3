"""The derivatives of the velocities by their definition: move each input a little, at a precision that allows it."""

from lambertbench._reference.slow.adaptive_precision import ExactProblem, converged_answer
from lambertbench._reference.slow.numbers import Vector, mp, norm


def jacobian_columns(problem: ExactProblem) -> list[Vector] | None:
    """Differentiate v1 and v2 by each component of r1, of r2, and tof. Gives None without a transfer, and at 180°."""
    if problem.normal is not None or (x := converged_answer(problem).x) is None:
        return None
    mp.dps *= 2
    nudge = mp.ldexp(1, -mp.prec // 2)
    transfer = problem.transfer(problem.r1, problem.r2)
    time, slope = transfer.curve.time_and_slope(x)
    inputs, (v1, v2) = [*problem.r1, *problem.r2, time * transfer.time_unit], transfer.velocities(x)
    columns = []
    for index, size in enumerate([*[norm(problem.r1)] * 3, *[norm(problem.r2)] * 3, problem.tof]):
        moved = inputs.copy()
        moved[index] += nudge * size
        changed = problem.transfer(moved[:3], moved[3:6])
        # For so small a change, one Newton step is the new root.
        w1, w2 = changed.velocities(x + (moved[6] / changed.time_unit - changed.curve.time_and_slope(x)[0]) / slope)
        columns.append([(after - before) / (nudge * size) for after, before in zip(w1 + w2, v1 + v2, strict=True)])
    return columns
