"""The `solvers` and `settings` of a suite."""

from collections.abc import Iterator
from copy import copy
from pathlib import Path
from typing import Any

from lambertbench._errors import Place
from lambertbench._suites.checking import Validation, checked, is_null
from lambertbench._suites.faults import Faults, quoted
from lambertbench._suites.model import SolverEntry, Sweep
from lambertbench._suites.suite_keys import SettingsKeys, SolverKeys
from lambertbench._suites.tree import Items, Node, Pairs, Scalar, value_of

_MOST_STEPS = 20
"""Each step is run as a solver of its own, and gets its panel on every map."""


def read_solvers(node: Node | None, folder: Path | None, faults: Faults) -> Iterator[SolverEntry]:
    if node is None or is_null(node):
        return
    for entry in node if isinstance(node, Items) else [node]:
        place = Place(faults.file, entry.line)
        if isinstance(entry, Scalar) and entry:
            yield SolverEntry(str(entry), folder=folder, place=place)
            continue
        keys = checked(SolverKeys, entry, Validation(faults))
        settings, _ = read_settings(entry.get("settings") if isinstance(entry, Pairs) else None, faults)
        sweep, _ = read_sweep(entry.get("sweep") if isinstance(entry, Pairs) else None, faults)
        if keys:
            yield SolverEntry(keys.solver, keys.label, settings, folder, place, sweep)


def read_sweep(node: Node | None, faults: Faults) -> tuple[Sweep, dict[str, Place]]:
    """Read the settings of each step, and the places of their names."""
    if node is None or is_null(node):
        return (), {}
    lists = {key: value for key, value in node.items() if isinstance(value, Items)} if isinstance(node, Pairs) else {}
    lengths = set(map(len, lists.values()))
    if not isinstance(node, Pairs) or not lists or len(lists) < len(node) or not 2 <= min(lengths) <= _MOST_STEPS:
        faults.add(node.line, f"`sweep` gives a setting from 2 to {_MOST_STEPS} values, as in {{atol: [1e-3, 1e-6]}}")
        return (), {}
    if len(lengths) > 1:
        faults.add(node.line, "the lists of a `sweep` move in step, and so must be of one length")
        return (), {}
    steps, places = [], dict[str, Place]()
    for values in zip(*lists.values(), strict=True):
        step = copy(node)
        step.update(zip(lists, values, strict=True))
        settings, places = read_settings(step, faults)
        if settings and settings in steps:
            faults.add(values[0].line, "this `sweep` has the same step twice")
        steps.append(settings)
    return tuple(steps), places


def read_settings(node: Node | None, faults: Faults) -> tuple[dict[str, Any], dict[str, Place]]:
    """Read the values and their places. Only the names that every solver shares are folded to lower case."""
    if node is None or is_null(node):
        return {}, {}
    shared = checked(SettingsKeys, node, Validation(faults))
    if not isinstance(node, Pairs):
        return {}, {}
    values, places = shared.model_dump(exclude_none=True) if shared else {}, {}
    for key, value in node.items():
        name = key if key in SettingsKeys.model_fields else str(node.typed[key])
        places[name] = Place(faults.file, node.typed[key].line)
        if key not in SettingsKeys.model_fields:
            try:
                values[name] = _setting(value)
            except ValueError as error:
                faults.add(node.typed[key].line, f"the setting {quoted(name)} {error}")
    return values, places


def _setting(node: Node) -> Any:
    if isinstance(node, Pairs):
        raise ValueError("must be a number, a word or a list, not a mapping")
    return [_setting(item) for item in node] if isinstance(node, Items) else value_of(node)
