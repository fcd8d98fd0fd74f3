"""Check the public solvers in survey/solvers, and write docs/survey.md. Name solvers to check only those again."""

import json
import sys
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Any

from confirming import confirmed_among
from environments import install, requirement_of
from page import write_page

import lambertbench as lb
from lambertbench._adapters.naming import locate
from lambertbench._adapters.resolve import ConfiguredSolver, open_solver
from lambertbench._adapters.routines.solver_file import read_solver_file
from lambertbench._envelope.recording import envelope_record
from lambertbench._grading.ranking import ranking
from lambertbench._interface.solver import Limits

HERE = Path(__file__).parent
RUNS = HERE / ".runs"
ENVELOPE_SECONDS, ENVELOPE_TRIALS = 14, 10_000


def surveyed(solver_file: Path) -> dict[str, Any]:
    install(solver_file)
    checked = lb.check(solver_file, RUNS / solver_file.stem, best_settings=True, report=False)
    location, _ = read_solver_file(solver_file)
    own = checked.run.manifest["solvers"][0]
    # A peer's findings come through our adapter, so they cannot be confirmed apart from it, and are not published.
    confirmed = [] if location.is_listed else confirmed_among(checked.findings, location)
    return {
        "name": own["label"],
        "packages": requirement_of(solver_file)[1][0],
        "score": next(each.score for each in ranking(checked.run).standings if each.solver["label"] == own["label"]),
        "settings": settings_of(checked.run),
        "envelope": envelope_of(solver_file, checked.run),
        "findings": [asdict(each) for each in confirmed],
        "unconfirmed": [each.cause for each in checked.findings if each not in confirmed],
    }


def settings_of(run: lb.Run) -> dict[str, Any]:
    """These are those of the last suite, on which no Jacobian is asked for."""
    return run.manifest["suites"][-1]["settings"][run.manifest["solvers"][0]["label"]]


def envelope_of(solver_file: Path, run: lb.Run) -> str:
    """A check makes too few trials to confirm one that is worth publishing."""
    own = run.manifest["solvers"][0]
    with closing(open_solver(locate(str(solver_file)), {}, Limits(timeout=0.5))) as solver:
        configured = ConfiguredSolver(own["label"], solver, settings_of(run))
        return envelope_record(run, configured, 1e-9, ENVELOPE_TRIALS, ENVELOPE_SECONDS)["sentence"]


def main(names: list[str]) -> None:
    files = sorted((HERE / "solvers").glob("*.yaml"))
    for file in files:
        if file.stem in names or not (RUNS / f"{file.stem}.json").exists():
            print(f"Checking {file.stem}", flush=True)
            entry = surveyed(file)
            (RUNS / f"{file.stem}.json").write_text(json.dumps(entry), "utf-8")
    entries = {RUNS / file.stem: json.loads((RUNS / f"{file.stem}.json").read_text("utf-8")) for file in files}
    write_page(entries, HERE.parent / "docs")


if __name__ == "__main__":
    main(sys.argv[1:])
