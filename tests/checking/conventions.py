"""Source code that wraps a built-in solver in conventions drawn at random."""

import random

HEAD = """
import math
import time
import types

import numpy as np

import lambertbench.solvers
from lambertbench import LambertError


def core(mu, r1, r2, tof, revs, direction, path):
    solve, direction = getattr(lambertbench.solvers, SOLVER), direction or "prograde"
    BEFORE
    v1, v2, iterations, _ = solve(mu, r1, r2, tof, revs, direction=direction, low_path=path == "low", full_output=True)
    AFTER
    return np.array(v1), np.array(v2), iterations
"""

# The parameter, and the expression for our own word.
DIRECTIONS = [
    ("prograde=True", "'prograde' if prograde else 'retrograde'"),
    ("cw", "'retrograde' if cw else 'prograde'"),
    ("lw=0", "'long' if lw == 1 else 'short'"),
    ("dm", "{1: 'short', -1: 'long'}[dm]"),
    ("kind", "'prograde' if kind == 1 else 'retrograde' if kind == 2 else None"),
    ("string='pro'", "{'pro': 'prograde', 'retro': 'retrograde'}[string]"),
    ("tm", "'long' if tm == 'L' else 'short'"),
    ("options=None", "'retrograde' if (options or {}).get('backwards', False) else 'prograde'"),
    (None, "'short' if TIME > 0 else 'long'"),
    (None, "'prograde'"),
    (None, "'short'"),
]
REVOLUTIONS = [
    (["M=0", "low_path=True"], "M", "'low' if low_path else 'high'"),
    (["nrev", "de"], "nrev", "'low' if de == 'H' else 'high'"),
    (["laps=0", "which=0"], "laps", "('high', 'low')[which]"),
    (["m"], "abs(m)", "'high' if m > 0 else 'low'"),
    (["max_revs=0"], None, None),
    ([], "0", "'low'"),
]
RESULTS = [
    ("v1, v2", True),
    ("count, v2, v1, 0.5", True),
    ("{'depart': list(v1), 'arrive': list(v2), 'steps': count}", False),
    ("types.SimpleNamespace(vi=v1.reshape(3, 1), vf=v2.reshape(3, 1))", False),
    ("np.array([v1, v2])", False),
    ("np.column_stack([v1, v2])", False),
    ("np.concatenate([v1, v2])", False),
]
REFUSALS = ["raise", "return None", "flag", "text", "print", "nan"]
SENTINELS = {
    "zeros": "np.zeros(3)",
    "minus one": "-np.ones(3)",
    "NaN": "np.array([np.nan] * 3)",
    "a line": "np.array(r1)",
}
"""Each is returned on purpose, and no documentation says so."""
# Which transfers are spoilt, and the statement that asks for another in their place.
_OTHER_WAY = (
    "direction = {'prograde': 'retrograde', 'retrograde': 'prograde', 'short': 'long', 'long': 'short'}[direction]"
)
_OTHER_PATH = "path = {'low': 'high', 'high': 'low'}[path]"
SPOILT_DIRECTIONS = [(f"direction in {words}", _OTHER_WAY) for words in (("retrograde", "long"), ("prograde", "short"))]
SPOILT_REVOLUTIONS = [(f"revs and path == {path!r}", _OTHER_PATH) for path in ("low", "high")]
SPOILT_REVOLUTIONS += [
    (test, "revs -= 1") for test in ("revs == 1", "revs == 2", "revs == 4", "revs >= 1", "revs >= 2")
]
SPOILINGS = [
    "v1, v2 = 0.9 * v1, 0.9 * v2",
    "v1, v2 = 1.00001 * v1, 1.00001 * v2",
    "v1, v2 = v1[::-1], 3 * v2",
    "v1, v2 = -v1, -v2",
    "v1 = v2 = np.sqrt(-1 - v1 * v1)",
    "raise lambertbench.NoSolutionError('no luck')",
    None,
]
UNITS = [
    (None, 1),
    (None, 1),
    (None, 86400),
    (398600.4418, 1),
    (1.32712440018e11, 86400),
    (2.959122082855911e-4, 1),
    (1, 1),
    (42828.37, 1),
]
NAMES = [("mu", "r1", "r2", "tof"), ("GM", "R0", "R", "dt"), ("k", "start", "finish", "t"), ("p", "q", "s", "w")]


def wrapper(seed, solver="precise", sentinel=None, is_spoilt=False, stall=0):
    """The source, and whether it can be asked both directions and both paths.

    A sentinel is its way of refusing. On one direct transfer in thirty it first stalls for so many seconds.
    """
    draw = random.Random(seed)
    (flag, direction), (counts, revs, path) = draw.choice(DIRECTIONS), draw.choice(REVOLUTIONS)
    (result, is_tuple), refusal = draw.choice(RESULTS), draw.choice(REFUSALS)
    refusal = sentinel or refusal
    (fixed, unit), (mu, r1, r2, tof) = draw.choice(UNITS), draw.choice(NAMES)
    parameters = draw.choice([[mu, r1, r2, tof], [r1, r2, tof, mu], [r1, r2, mu, tof], [tof, r1, r2, mu]])
    extras = [*counts, *filter(None, [flag]), *draw.choice([[], ["tol"], ["verbose=False"]])]
    draw.shuffle(extras)
    parameters = [each for each in parameters if each != mu or fixed is None] + sorted(
        extras, key=lambda each: "=" in each
    )
    time = f"abs({tof})" if "TIME" in direction else tof
    given = f"{fixed or mu}, {r1}, {r2}, {time} * {unit}"

    def call(count, which):
        return f"core({given}, {count}, {direction.replace('TIME', tof)}, {which})"

    if revs is None:
        body = f"""
    found = []
    for n, path in [(0, 'low')] + [(n, path) for n in range(1, max_revs + 1) for path in ('high', 'low')]:
        try:
            v1, v2, count = {call("n", "path")}
        except LambertError:
            break
        found.append(({result}))
    return found"""
    else:
        success, failure = {"flag": ("1", "-1"), "text": ("'ok'", "'failed'")}.get(refusal, (None, None))
        result = result if not success else f"{result}, " if is_tuple else f"({result}), "
        filler = {"nan": "math.nan", "print": 0.0}.get(refusal, 1.0)
        blank = f"v1 = v2 = np.full(3, {filler}); count = 0"
        handler = {"print": f"print('no luck'); {blank}", "nan": blank}.get(refusal, refusal)
        if sentinel:
            handler = f"v1 = v2 = {SENTINELS[sentinel].replace('r1', r1)}; count = 0"
            handler = f"print('it gave up'); {handler}" if sentinel == "a line" else handler
        handler = f"{blank}; return {result}{failure}" if success else handler
        body = f"""
    {'"Gives NaN if it fails."' if refusal == "nan" else "pass"}
    try:
        v1, v2, count = {call(revs, path)}
    except LambertError:
        {handler}
    return {result}{success or ""}"""
    both_ways, before, after = flag is not None or "TIME" in direction, "pass", "pass"
    if stall:
        before = f"time.sleep({stall} * (revs == 0 and hash(float(tof)) % 30 == 1))"
    if is_spoilt:
        parts = SPOILT_REVOLUTIONS if counts and (not both_ways or draw.random() < 0.7) else SPOILT_DIRECTIONS
        (test, another), spoiling = draw.choice(parts if counts or both_ways else parts[1:]), draw.choice(SPOILINGS)
        if spoiling or not (counts or both_ways):  # with no flag, the other direction would be just another convention
            after = f"if {test}: {spoiling or SPOILINGS[0]}"
        else:
            before = f"if {test}: {another}"
    head = HEAD.replace("BEFORE", before).replace("AFTER", after)
    return f"SOLVER = {solver!r}\n{head}\n\ndef solve({', '.join(parameters)}):{body}\n", both_ways, bool(counts)
