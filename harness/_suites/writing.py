"""The YAML dumper, and problems written as a suite that reads back bit for bit."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import yaml

from lambertbench._core.problems import DIRECTIONS, PATHS, Problems
from lambertbench._core.tolerance import Speed, Tolerance
from lambertbench._suites.tree import unquoted_value


def case_entry(id: str, problems: Problems, row: int) -> dict[str, Any]:
    """Give one row as an entry of `cases`."""
    entry: dict[str, Any] = {"id": id}
    entry |= {name: getattr(problems, name)[row].tolist() for name in ("mu", "r1", "r2", "tof")}
    if problems.revs[row]:
        entry["revs"] = int(problems.revs[row])
    entry["direction"] = DIRECTIONS[problems.direction[row]]
    if problems.revs[row] or problems.path[row]:
        entry["path"] = PATHS[problems.path[row]]
    if problems.has_normal[row]:
        entry["normal"] = problems.normal[row].tolist()
    return entry


def suite_text(
    name: str,
    entries: Iterable[Mapping[str, Any]],
    solvers: Iterable[str | Mapping[str, Any]] | None = None,
    settings: Mapping[str, Any] | None = None,
    tolerance: Tolerance | None = None,
) -> str:
    """With a speed for the tolerance, single problems are taken to be in km and s, and are written so."""
    written: float | str | None
    if isinstance(tolerance, Speed):
        written, entries = f"{tolerance.m_s!r} m/s", map(_with_units, entries)
    else:
        written = tolerance
    head = {"name": name, "solvers": list(solvers or ()), "settings": dict(settings or {}), "tolerance": written}
    suite = {key: value for key, value in head.items() if value} | {"cases": [dict(entry) for entry in entries]}
    return _dumped(suite, flow=None)


def _with_units(entry: Mapping[str, Any]) -> Mapping[str, Any]:
    if "r1" not in entry:
        return entry
    positions = {name: [f"{number!r} km" for number in entry[name]] for name in ("r1", "r2")}
    return {**entry, **positions, "mu": f"{entry['mu']!r} km^3/s^2", "tof": f"{entry['tof']!r} s"}


def on_one_line(value: Any) -> str:
    """Write any value in YAML's flow style."""
    return _dumped([value], flow=True).strip()[1:-1]


def _dumped(value: Any, flow: bool | None) -> str:
    text = yaml.dump(value, Dumper=_Dumper, sort_keys=False, default_flow_style=flow, allow_unicode=True, width=2**20)
    # The reader would tidy these spaces away. None is printable, so all are within double quotes, which take escapes.
    return re.sub("[\xa0\u2009\u200b\u202f]", lambda space: f"\\u{ord(space[0]):04x}", text)


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)

    def represent_text(self, text: str) -> yaml.ScalarNode:
        """Quote a text that the loader would read as something else. PyYAML adds the quotes that its syntax needs."""
        reads_back = text.isprintable() and isinstance(unquoted_value(text), str)
        return self.represent_scalar("tag:yaml.org,2002:str", text, None if reads_back else '"')


_Dumper.add_representer(str, _Dumper.represent_text)
