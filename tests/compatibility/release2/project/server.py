"""A program that keeps the conventions of `command:`."""

import sys

from bisection import bisect

for line in sys.stdin:
    words = line.split()
    mu, *ends, tof = map(float, words[:8])
    upward = 1 if ends[0] * ends[4] > ends[1] * ends[3] else -1
    way = {"short": 1, "long": -1, "prograde": upward, "retrograde": -upward}[words[9]]
    if words[8] != "0":
        print("unsupported complete revolutions", flush=True)
        continue
    try:
        v1, v2 = bisect(ends[:3], ends[3:], tof, mu, way)
        print("ok", *v1, *v2, flush=True)
    except (ArithmeticError, TypeError, ValueError) as error:
        print("refused", error, flush=True)
