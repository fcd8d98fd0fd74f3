"""A trace as text, as JSON and as a figure's files."""

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from lambertbench._core.problems import Floats
from lambertbench._core.text import printable
from lambertbench._storage.files import write_whole
from lambertbench._trace.result import Trace

_ROWS_AT_EACH_END = 150


def as_text(trace: Trace) -> str:
    inputs, settings = (
        ", ".join(f"{name} {value}" for name, value in pairs.items()) for pairs in (trace.inputs, trace.settings)
    )
    head = f"{trace.solver} on {trace.suite}, case {trace.case}, problem {trace.problem}\n{inputs}"
    table = "\n".join([*_table(trace), *filter(None, [trace.note])])
    facts = "\n".join(f"{name:<13}{value}" for name, value in _facts(trace))
    return printable("\n\n".join(filter(None, [head + (f"\nsettings: {settings}" if settings else ""), table, facts])))


def as_json(trace: Trace, plots: list[Path]) -> str:
    """Strict JSON, in which a number that is not finite is null."""
    table = trace.table
    content = {name: value for name, value in vars(trace).items() if name != "table"} | {
        "columns": ["iteration", *table.columns],
        "rows": [[int(iteration), *row] for iteration, row in zip(table.index, table.to_numpy().tolist(), strict=True)],
        "plots": list(map(str, plots)),
    }
    loose = json.dumps(content, default=lambda value: np.asarray(value).tolist())
    return json.dumps(json.loads(loose, parse_constant=lambda _: None), indent=2)


def write_plots(trace: Trace, directory: Path) -> list[Path]:
    """Nothing is drawn of a trace without iterations."""
    if trace.table.empty:
        return []
    from lambertbench.reports._face import convergence_figure, house_style, rendered

    with house_style():
        files = rendered(convergence_figure(trace.table, trace.solver, trace.outcome, trace.order))
    parts = (trace.suite, trace.case, trace.problem, trace.solver)
    stem = "-".join(re.sub(r"\W+", "_", part).encode()[-50:].decode(errors="ignore") for part in parts)
    directory.mkdir(parents=True, exist_ok=True)
    paths = [directory / f"{stem}.{suffix}" for suffix in files]
    for path, content in zip(paths, files.values(), strict=True):
        write_whole(path, content)
    return paths


def _table(trace: Trace) -> list[str]:
    if trace.table.empty:
        return []
    table, left_out = trace.table, len(trace.table) - 2 * _ROWS_AT_EACH_END
    if left_out > 0:
        table = table.take(np.arange(2 * _ROWS_AT_EACH_END) + np.repeat((0, left_out), _ROWS_AT_EACH_END))
    formats = ["#.16g", ".3e", *["#.10g"] * len(table.columns)]
    cells = [["iteration", *table.columns]]
    for iteration, row in zip(table.index, table.to_numpy().tolist(), strict=True):
        cells.append([str(iteration or "guess"), *map(_cell, row, formats)])
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in cells]
    if left_out > 0:
        lines.insert(1 + _ROWS_AT_EACH_END, f"... {left_out:,} more, which --json gives ...")
    return lines


def _cell(value: float, form: str) -> str:
    return "-" if math.isnan(value) else format(value, form)


def _facts(trace: Trace) -> Iterator[tuple[str, Any]]:
    yield "outcome", trace.outcome + (f": {trace.message}" if trace.message else "")
    if not trace.exists and trace.outcome != "degenerate":
        yield "reference", "no transfer exists"
    for name in ("error", "condition", "loss"):
        if (value := getattr(trace, name)) is not None:
            yield name, f"{value:.3g}"
    if trace.iterations is not None:
        yield "iterations", trace.iterations
    if not trace.table.empty:
        unknown = "no estimate: that takes three or more steps that shrink steadily, above rounding"
        yield "order", unknown if trace.order is None else f"{trace.order:.2f}, observed in the last steps"
    for name in ("v1", "reference_v1", "v2", "reference_v2"):
        velocity: Floats | None = getattr(trace, name)
        if velocity is not None:
            yield name.replace("_", " "), velocity.tolist()
