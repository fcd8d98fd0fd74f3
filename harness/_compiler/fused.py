"""The fused multiply-add, which Python has only since 3.13. Importing this does not load numba."""

import math


def fma(a: float, b: float, c: float) -> float:
    """Return a b + c, rounded once, so the same on every processor. Compiled code uses the instruction, if any."""
    if not (math.isfinite(a) and math.isfinite(b) and math.isfinite(c)):
        return a * b + c if math.isfinite(c) or not (math.isfinite(a) and math.isfinite(b)) else c
    (a_top, a_bottom), (b_top, b_bottom), (c_top, c_bottom) = (float(each).as_integer_ratio() for each in (a, b, c))
    top = a_top * b_top * c_bottom + c_top * a_bottom * b_bottom
    try:
        return top / (a_bottom * b_bottom * c_bottom) if top else a * b + c  # which gives a zero its sign
    except OverflowError:
        return math.inf if top > 0 else -math.inf
