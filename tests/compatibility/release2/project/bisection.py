from math import sqrt


def stumpff(z):
    x = z / 1024
    c2 = (1 - x / 12 * (1 - x / 30 * (1 - x / 56 * (1 - x / 90 * (1 - x / 132))))) / 2
    c3 = (1 - x / 20 * (1 - x / 42 * (1 - x / 72 * (1 - x / 110 * (1 - x / 156))))) / 6
    for _ in range(5):
        c2, c3, x = (1 - x * c3) * (1 - x * c3) / 2, (c2 + (1 - x * c2) * c3) / 4, x * 4
    return c2, c3


def dot(a, b):
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def bisect(a, b, dt, gm, way=1):
    na, nb = sqrt(dot(a, a)), sqrt(dot(b, b))
    total = na * nb + dot(a, b)
    if not (total > 0 and dt > 0 and gm > 0):
        raise ValueError("bad input")
    big, low, high = way * sqrt(total), -100, 39.47
    for _ in range(56):
        z = (low + high) / 2
        c2, c3 = stumpff(z)
        y = na + nb + big * (z * c3 - 1) / sqrt(c2)
        too_soon = y < 0 or (y / c2) * sqrt(y / c2) * c3 + big * sqrt(y) < sqrt(gm) * dt
        low, high = (z, high) if too_soon else (low, z)
    if not y > 0 or low == -100 or high == 39.47:
        raise ValueError("no transfer")
    g = big * sqrt(y / gm)
    return [(b[k] - (1 - y / na) * a[k]) / g for k in range(3)], [((1 - y / nb) * b[k] - a[k]) / g for k in range(3)]
