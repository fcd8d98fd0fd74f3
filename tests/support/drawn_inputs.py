"""Suites, tables and answers drawn over all that the releases' manuals allow, and what a release reads in them.

It imports nothing but the release, so that any release can run it:

    python -P tests/support/drawn_inputs.py FIRST_SEED COUNT > readings.json
"""

import hashlib
import json
import logging
import math
import sys
import tempfile
from pathlib import Path
from random import Random

LENGTHS = "km m KM Mm cm au AU ft mi nmi kilometers Meters yd inch furlong pc ly light_second um kms R_E survey_mile"
TIMES = "s sec min h hr Hours d day days week yr a sidereal_day sidereal_year fortnight us Ms kyr tropical_month ks ms"
GRAVITIES = "km^3/s^2 m^3/s^2 km**3/s**2 km3/s2 km³/s² km^3*s^-2 au^3/day^2 ft^3/s^2 N*m^2/kg km^3*rad^2/s^2 L/s^2"
SPINS = "rad/s deg/day turn/sidereal_day rpm rps arcsec/s mrad/s °/h revolution/day hertz /s"
REGIMES = "ordinary small_angle near_180 near_parabolic fast_hyperbola long_flight tiny_chord multi_rev many_revs"
EXTRA_NAMES = (
    "note comment remark leg n N k T t dt time duration epoch mass kind type mode flag side arc phase stage group set "
    "name case label ID# unit units source ok status a e i raan long lat low high short motion dm tm v1 v2 v0 dv r r0 "
    "r1 r2 x0 x1 y1 px mu_earth orbits laps nmax max_revs revision angle tof_days tof[days] time_of_flight r1x[km] "
    "v1x[m/s] iter iters residual 1 2 z2 lw retro total"
)
ANSWER_NAMES = "note name case iter niter time t dt v1 v2 v0x dv vx1 v1x[m/s] error status flag r1x tof M solver"
FOREIGN_NAMES = {
    "id": ["id", "name", "case", "label"],
    "mu": ["mu", "GM", "gravitational_parameter", "mu [km^3/s^2]", "k"],
    "tof": ["tof", "dt", "time_of_flight", "time", "tof [s]", "tof_min"],
    "revs": ["revs", "M", "nrev", "revolutions"],
    "ends": [("r1{}", "r2{}"), ("r{}1", "r{}2"), ("{}1", "{}2"), ("r0{}", "r1{}"), ("ri_{}", "rf_{}")],
    "direction": [("direction", "short", "long"), ("prograde", 1, 0), ("cw", "no", "yes"), ("lw", 0, 1)],
    "path": [("path", "low", "high"), ("low_path", "true", "false"), ("branch", "low", "high")],
}


def number(random, low, high):
    return round(random.uniform(low, high), random.choice([0, 1, 6, 12])) or high


def extra_cells(random, count):
    pool = random.choice(
        [[0, 1], [1, 2], [1], [-1, 1], ["a", "b"], ["yes", "no"], ["long", "short"], ["days"], ["km", "h"], [""]]
        + [["", "fine", "two words"], ["ok", 7], ["direct", "drift", "hold"], ["S"], ["max", "mean", "sum"], [500, 750]]
        + [None] * 6
    )
    if pool:
        return [random.choice(pool) for _ in range(count)]
    return random.choice([list(range(1, count + 1)), [number(random, 1, 900) for _ in range(count)]])


def with_extras(random, columns, names, count):
    for name in random.sample(names.split(), random.choice([0, 1, 1, 2, 3])):
        if name not in columns:
            columns[name] = extra_cells(random, count)
    order = list(columns)
    if random.random() < 0.3:
        random.shuffle(order)
    return {name: columns[name] for name in order}


def as_text(random, columns):
    """With any of the separators, titles, comments and ways to end a row."""
    rows = [[random.choice([str, str.upper])(name) if random.random() < 0.1 else name for name in columns]]
    rows += [list(map(str, row)) for row in zip(*columns.values(), strict=True)]
    separator = random.choice([",", ",", ",", ";", "\t", "|", " "])
    if separator == ";" and random.random() < 0.5:
        rows[1:] = [[cell.replace(".", ",") for cell in row] for row in rows[1:]]
    if separator == " ":
        rows = [[(f'"{cell}"' if " " in cell or not cell else cell).ljust(24) for cell in row] for row in rows]
    ending = random.choice([str, str, lambda line: line + separator, lambda line: line.rstrip(separator)])
    lines = [ending(separator.join(row)) for row in rows]
    comment = random.choice(["# km and days", "% from r1 to r2 in tof", "# mu r1 r2 tof revs", "// a b c d e f g h s"])
    units = "# " + separator.join(random.choice(["-", "km", "s", "day", "DU"]) for _ in columns)
    for place, line in ((1, comment), (1, units), (2, comment), (2, lines[0]), (2, ""), (1, "-" * 30)):
        if random.random() < 0.05:
            lines.insert(place, line)
    if random.random() < 0.1:
        lines[0] = f"# {lines[0]}"
    titles = random.choice([[], [], [], ["Cases: March"], ["r1, r2, tof", "run 3, 2021, 4, 5, 6"], [comment, ""]])
    return random.choice(["\n", "\r\n"]).join([*titles, *lines, ""])


def problem_columns(random, count, size):
    columns = {"id": [f"p{row}" for row in range(count)], "mu": [398600.4418 if size > 1 else 1] * count}
    for name in ("r1x", "r1y", "r1z", "r2x", "r2y", "r2z"):
        columns[name] = [size * number(random, 1, 3) * random.choice([1, -1]) for _ in range(count)]
    columns["tof"] = [number(random, 1, 200) * (900 if size > 1 else 1) for _ in range(count)]
    columns["revs"] = [random.choice([0, 1, 2]) for _ in range(count)]
    return columns


def own_table(random):
    count = random.randint(1, 5)
    columns = problem_columns(random, count, size := random.choice([1, 7000]))
    columns["direction"] = [random.choice(["prograde", "Retrograde", "short", "long", ""]) for _ in range(count)]
    columns["path"] = [random.choice(["low", "high", "short_period", ""]) for _ in range(count)]
    columns["regime"] = [random.choice(["easy", "hard", ""]) for _ in range(count)]
    for name in ("id", "mu", "revs", "direction", "path", "regime"):
        if random.random() < 0.5:
            del columns[name]
    if random.random() < 0.15:
        poles = [random.choice([(0, 0, 1), ("", "", ""), (1, 2, 3)]) for _ in range(count)]
        columns |= {f"normal{axis}": [pole[at] for pole in poles] for at, axis in enumerate("xyz")}
    if random.random() < 0.15:  # a planet's velocity
        columns |= {f"v1{axis}": [number(random, -1, 1) for _ in range(count)] for axis in "xyz"}
    if count > 2 and random.random() < 0.3:  # a problem that looks like a summary
        summary = random.choice([math.fsum, max, min])
        for name in ("mu", "r1x", "r1y", "r1z", "r2x", "r2y", "r2z", "tof"):
            columns.get(name, [0, 0])[-1] = summary(columns.get(name, [0, 0])[:-1])
        columns.get("id", [0])[-1] = random.choice(["last", "mean", "max", "min", "Total"])
    centre = "" if "mu" in columns else random.choice([", mu: 1", ", body: earth"][size > 1 :])
    text = as_text(random, with_extras(random, columns, EXTRA_NAMES, count))
    return {"suite.yaml": f"cases: [{{id: a, table: table.csv{centre}}}]", "table.csv": text}


def foreign_table(random):
    count, names = random.randint(1, 5), {field: random.choice(options) for field, options in FOREIGN_NAMES.items()}
    ours = problem_columns(random, count, 7000)
    columns = {names[field]: ours[field] for field in ("id", "mu", "tof", "revs")[: random.choice([3, 4])]}
    for end, name in zip("12", names["ends"], strict=True):
        columns |= {name.format(axis): ours[f"r{end}{axis}"] for axis in "xyz"}
    for name, *words in [names["direction"], names["path"]][: random.choice([0, 1, 2])]:
        columns[name] = [random.choice(words) for _ in range(count)]
    return {"table.csv": as_text(random, with_extras(random, columns, EXTRA_NAMES, count))}


def answers(random):
    count = random.randint(1, 5)
    columns = {"id": [f"a/{row}" for row in range(count)]}
    refused = [random.random() < 0.2 for _ in range(count)]
    for name in ("v1x", "v1y", "v1z", "v2x", "v2y", "v2z"):
        columns[name] = ["" if is_refused else number(random, -9, 9) for is_refused in refused]
    pools = {"iterations": [3, 12, -1, ""], "seconds": [1e-6, 0.5, ""], "message": ["", "max", "total", "gave up"]}
    for name, pool in pools.items():
        if random.random() < 0.5:
            columns[name] = [random.choice(pool) for _ in range(count)]
    return {"answers.csv": as_text(random, with_extras(random, columns, ANSWER_NAMES, count))}


def axis(random, low, high):
    ends = sorted(number(random, low, high) for _ in range(2))
    return random.choice([ends[0], ends, {"from": ends[0], "to": ends[1], "count": 3, "scale": "log"}])


def case(random):
    def measured(units, low, high):
        return f"{number(random, low, high)} {random.choice(units.split())}"

    way = {"revs": random.choice([0, 1]), "path": random.choice(["low", "HIGH", "long_period"])}
    r1, r2 = ([number(random, 1, 3), number(random, -3, 3), 0.5][: random.choice([2, 3])] for _ in range(2))
    centre = random.choice([{"body": random.choice(["earth", "Sun", "jupiter"])}, {"mu": measured(GRAVITIES, 1, 9)}])
    site = {"latitude_deg": number(random, -80, 80), "sidereal_time_deg": 10, "spin": measured(SPINS, 0.1, 2)}
    start = random.choice([{"site": site}, {"chaser": {"a": 6778, "i_deg": "51.6 deg"}}])
    times = {"tof": random.choice([axis(random, 100, 9000), measured(TIMES, 1, 9)])}
    grid = {"radius_ratio": axis(random, 1, 4), "angle_deg": axis(random, 1, 359)}
    planets = {"origin": "earth", "destination": random.choice(["mars", "venus"]), "depart": "2020-07-30"}
    return random.choice(
        [
            {"mu": 1, "r1": r1, "r2": r2, "tof": axis(random, 1, 50), **way},
            {**centre, "r1": [measured(LENGTHS, 1, 9), "0 km"], "r2": ["0 m", "8000 km"], "tof": measured(TIMES, 1, 9)},
            {**centre, "r1": ["7000 km", "0 m"], "r2": ["1 m", measured(LENGTHS, 1, 9)], "tof": "1 h", **way},
            {"grid": grid | {random.choice(["tof", "time_gooding"]): axis(random, 1, 30)}, **way},
            {"random": {"regime": random.choice(REGIMES.split()), "count": 3, "seed": random.randint(0, 99)}},
            {"body": "earth", "targeting": {**start, "target": {"a": 7500, "e": 0.05, "i_deg": 52}, **times}},
            {"porkchop": planets | {"arrive": {"from": "2021-01-01", "to": "2021-03-01 11:50:00", "count": 3}}},
        ]
    )


def suite(random):
    document = {"cases": [{"id": random.choice(["a", "007", "no"]) + str(at), **case(random)} for at in range(2)]}
    choices = {"name": "mine", "tolerance": "1e-7", "solvers": ["izzo2015"], "settings": {"maxiter": 9}, "x-mu": 1}
    document |= {key: value for key, value in choices.items() if random.random() < 0.3}
    ending = random.choice([".yaml"] * 6 + [".yml", ".json", ".json", ".txt", "", ".suite", ".csv"])
    if ending == ".json" or random.random() < 0.2:
        text = json.dumps(document, indent=random.choice([None, 1]))
        return {f"suite{ending}": text.replace('"cases"', random.choice(['"cases"', '"Cases"', '" cases "']))}
    cases = [json.dumps(each, ensure_ascii=False) for each in document.pop("cases")]
    lines = [f"{key}: {json.dumps(value)}" for key, value in document.items()]
    if random.random() < 0.4:
        home = random.choice(["defaults", "sweep", "sweeps", "times", "mu", "columns", "common"])
        anchor = random.choice(["&t [1, 2]", "&t {from: 1, to: 2, count: 2}", "{tof: &t [1, 2]}"])
        lines.append(f"{home}: {anchor}")
        cases.append("{id: anchored, mu: 1, r1: [1, 0], r2: [0, 2], tof: *t}")
    return {f"suite{ending}": "\n".join([*lines, "cases:", *(f"  - {each}" for each in cases)])}


KINDS = (own_table, own_table, suite, answers, foreign_table)


def files_of(seed):
    """By name. The first is the one to read."""
    return KINDS[seed % len(KINDS)](Random(seed))


def contents_of(path):
    """All that a run would take from the file."""
    from lambertbench._suites.answers import read_answers
    from lambertbench._suites.reading import load_suite

    if path.name == "answers.csv":
        given = read_answers(path)
        numbers = {name: getattr(given, name).tolist() for name in ("v1", "v2", "empty", "iterations", "seconds")}
        return numbers | {"ids": given.ids.to_pylist(), "messages": given.messages.to_pylist()}
    loaded = load_suite(path)
    contents = {"suite": [loaded.name, loaded.tolerance, dict(loaded.settings), len(loaded.solvers)]}
    for each in loaded.cases:
        rows = each.problems.rows(0, each.problems.count)
        fields = {name: values.tolist() for name, values in vars(rows.problems).items()}
        fields |= {"ids": rows.ids.to_pylist(), "regime": None if rows.regime is None else rows.regime.to_pylist()}
        if each.problems.kind == "porkchop":  # ERFA uses the machine's own sine
            del fields["r1"], fields["r2"]
        contents |= {f"{each.id}.{name}": values for name, values in fields.items()}
    return contents


def digest(value):
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:10]


def reading_of(seed, folder):
    """The contents, or the message of a refusal."""
    from lambertbench._errors import FileError

    files = files_of(seed)
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())
    try:
        return contents_of(folder / next(iter(files)))
    except FileError as error:
        return str(error)


if __name__ == "__main__":
    logging.disable()
    first, count = map(int, sys.argv[1:])
    with tempfile.TemporaryDirectory() as scratch:
        readings = {seed: reading_of(seed, Path(scratch)) for seed in range(first, first + count)}
    read = {seed: found for seed, found in readings.items() if not isinstance(found, str)}
    print(json.dumps({seed: f"{digest(files_of(seed))} {digest(found)}" for seed, found in read.items()}, indent=0))
