"""A script as its author wrote it: it has a neighbour and a data file, and takes its time in days."""

from pathlib import Path

from bisection import bisect

SUN = float(Path("sun.txt").read_text())


def transfer(start, finish, days, long_way=False):
    return bisect(start, finish, days * 86400, SUN, -1 if long_way else 1)
