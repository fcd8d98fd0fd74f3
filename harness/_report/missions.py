"""The plans of a run's missions."""

from collections.abc import Iterator
from functools import partial

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.dataset as ds

from lambertbench._report.porkchops import porkchop_blocks
from lambertbench._storage.directory import TRANSFERS
from lambertbench._storage.manifest import CaseRecord
from lambertbench._storage.run import Run
from lambertbench.reports._face import Block, Chart, Section, Table, sweep_figure
from lambertbench.solvers._face import BadInputError


def mission_sections(run: Run) -> list[Section]:
    sections = []
    for suite in run.manifest["suites"]:
        for case in suite["cases"]:
            name, chunks = f"{suite['name']}-{case['id']}", _transfers(run, suite["name"], case["id"])
            if case["kind"] == "targeting":
                blocks = _sweep_blocks(name, case, pd.concat(chunks, ignore_index=True))
            elif case["kind"] == "porkchop":
                blocks = porkchop_blocks(name, run, suite["name"], case, chunks)
            else:
                continue
            sections.append(Section(f"Mission plan: {suite['name']} / {case['id']}", tuple(blocks)))
    return sections


def _transfers(run: Run, suite: str, case: str) -> Iterator[pd.DataFrame]:
    """Read a case's rows, a chunk at a time."""
    path, ours = run.directory / TRANSFERS[0], (pc.field("suite") == suite) & (pc.field("case") == case)
    try:
        for batch in ds.dataset(path).to_batches(filter=ours, batch_readahead=1):
            if len(batch):
                frame = batch.drop_columns(["suite", "case", "problem"]).to_pandas()
                clear = batch["clears_surface"].fill_null(False).to_numpy(zero_copy_only=False)
                yield frame.assign(clears_surface=clear, total_dv=frame["launch_dv"] + frame["arrival_dv"])
    except (OSError, pa.ArrowException) as error:
        raise BadInputError(f"{path} is missing or damaged: {error}") from None


def _sweep_blocks(name: str, case: CaseRecord, transfers: pd.DataFrame) -> Iterator[Block]:
    ways = pd.Series(case["axes"][1]["values"])
    transfers["way"] = ways.take(transfers["cell"].to_numpy() % len(ways)).to_numpy()
    found, clear = transfers.dropna(subset="launch_dv"), transfers[transfers["clears_surface"]]
    time, speed = ("s", "km/s") if case["units"] else ("time units", "speed units")
    yield (
        f"Of {len(transfers):,} transfers tried, {len(found):,} exist and {len(clear):,} clear the surface. "
        f"The figures are the reference's, in {'km and s' if case['units'] else 'the units of the suite'}; "
        "transfers.csv has them all."
    )
    if found.empty:
        return
    best = {}
    if clear.empty:
        yield "Every transfer goes through the body, so there is no best intercept and no best rendezvous."
    else:
        best = {
            "best intercept": clear.iloc[clear["launch_dv"].argmin()],
            "best rendezvous": clear.iloc[clear["total_dv"].argmin()],
        }
        intercept, rendezvous = best.values()
        yield (
            f"The best intercept is at a flight time of {intercept['tof']:.6g} ({intercept['way']}), with a launch Δv "
            f"of {intercept['launch_dv']:.6g} and an impact speed of {intercept['arrival_dv']:.6g}. The best "
            f"rendezvous is at {rendezvous['tof']:.6g} ({rendezvous['way']}), with a Δv of "
            f"{rendezvous['total_dv']:.6g} in all."
        )
        yield _best_table(name, best, time, speed)
    caption = (
        "The Δv of each transfer against its flight time. An intercept pays for the launch, a rendezvous for both."
    )
    yield Chart(f"sweep-{name}", caption, partial(sweep_figure, transfers, best, time, speed))


def _best_table(name: str, best: dict[str, pd.Series], time: str, speed: str) -> Table:
    headings = {"tof": f"flight time ({time})", "way": "transfer", "launch_dv": f"launch Δv ({speed})"}
    headings |= {"arrival_dv": f"arrival Δv ({speed})", "total_dv": f"both ({speed})"}
    frame = pd.DataFrame([{"plan": plan, **row[list(headings)]} for plan, row in best.items()]).rename(columns=headings)
    formats = {heading: ".6g" for column, heading in headings.items() if column != "way"}
    return Table(f"best-{name}", "The cheapest transfers that clear the surface.", frame, formats)
