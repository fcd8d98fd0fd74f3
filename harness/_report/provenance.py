"""How and where a run was measured, and what the page needs to reproduce one of its problems."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pandas as pd

from lambertbench._core.text import counted, listed
from lambertbench._core.tolerance import stored_tolerance, tolerance_in_words
from lambertbench._storage.manifest import Manifest, SuiteRecord
from lambertbench._suites.writing import suite_text
from lambertbench.reports._face import REFERENCE, Block, Section, SolverInfo, Table

_GRADING = (
    "An answer's error is the larger relative error of its two velocities, against a reference that shares no code "
    "with any solver. Its loss is that error over the effect of rounding the inputs: the condition number, or 1 if "
    "that is larger, times 2⁻⁵³. It is correct if the error is within the suite's tolerance, or if it is sharp (a loss "
    "of at most 100) with an error of at most 1e-4; so is a refusal where no transfer exists. Otherwise it is "
    "inaccurate up to an error of 1e-6, and wrong beyond. A tolerance that is a speed makes no allowance for a sharp "
    "answer. Degenerate problems, whose two positions point the same way, are kept but not graded."
)
_TIMING = (
    "A time is one whole solve, taken from outside after warm-up. Rankings by speed use the throughput over whole "
    "batches, since repeating one problem flatters a solver with many branches."
)


def subtitle(manifest: Manifest) -> str:
    sizes = f"{counted(len(manifest['solvers']), 'solver')}, {counted(manifest['problems'], 'problem')}"
    return f"{sizes}, {manifest['finished'][:10]}."


def provenance_section(manifest: Manifest) -> Section:
    fallbacks = (
        f"The compiled reference handed {manifest['reference_fallbacks']:,} of "
        f"{counted(manifest['problems'], 'problem')} to its multiple-precision fallback."
    )
    suites = pd.DataFrame(
        {
            "suite": suite["name"],
            "from": suite["origin"],
            "problems": sum(case["count"] for case in suite["cases"]),
            "tolerance": tolerance_in_words(stored_tolerance(suite)),
            "units": _units(suite),
            "settings": _settings(suite),
        }
        for suite in manifest["suites"]
    )
    solvers = pd.DataFrame(
        {
            "solver": solver["label"],
            "version": solver["version"],
            "timed": SolverInfo.of(solver).called,
            "domain": solver["domain"],
            "method": solver["citation"],
        }
        for solver in manifest["solvers"]
    )
    machines = pd.DataFrame(list(manifest["machines"].values())).drop(columns="versions", errors="ignore")
    versions = listed([f"{name} {version}" for name, version in manifest["versions"].items()])
    blocks: tuple[Block, ...] = (
        _GRADING,
        f"{fallbacks} {_TIMING}",
        *_limits(manifest),
        Table("suites", "The suites. Their full text is in manifest.json.", suites),
        *_known_failures(manifest),
        Table("solvers", "The solvers.", solvers),
        Table("machines", "Where the times were taken.", machines),
        f"Run from {manifest['started']} to {manifest['finished']}, with {versions}.",
    )
    return Section("How and where it was measured", blocks)


def _limits(manifest: Manifest) -> Iterator[str]:
    if any(solver["called"] not in ("compiled", "reported") for solver in manifest["solvers"]):
        limits = manifest["limits"]
        yield f"A plug-in was allowed {limits['timeout']:g} s for a problem, and {limits['memory_gb']:g} GB of memory."


def _units(suite: SuiteRecord) -> str:
    cases = defaultdict(list)
    for case in suite["cases"]:
        units = case["units"]
        bare = "canonical (mu = 1, |r1| = 1)" if case["kind"] == "grid" else "any consistent ones"
        cases[f"{units['length']} and {units['time']}" if units else bare].append(case["id"])
    return _by_exception(cases)


def _settings(suite: SuiteRecord) -> str:
    solvers = defaultdict(list)
    for label, settings in suite["settings"].items():
        solvers[", ".join(f"{name} = {value}" for name, value in settings.items()) or "the solver's own"].append(label)
    return _by_exception(solvers)


def _by_exception(holders: dict[str, list[str]]) -> str:
    """The commonest value, and then who has another."""
    usual, *others = sorted(holders, key=lambda value: -len(holders[value]))
    return "; ".join([usual, *(f"for {listed(holders[value])}: {value}" for value in others)])


def _known_failures(manifest: Manifest) -> Iterator[Table]:
    rows = [
        (f"{suite['name']}/{case['id']}", solver, reason)
        for suite in manifest["suites"]
        for case in suite["cases"]
        for solver, reason in case["known_failures"].items()
    ]
    if rows:
        caption = "Failures that the suites declare as known. They count above like any other."
        yield Table("known-failures", caption, pd.DataFrame(rows, columns=["case", "solver", "reason"]))


def reproduction(manifest: Manifest) -> dict[str, Any]:
    specs = {solver["label"]: solver["spec"] for solver in manifest["solvers"]}
    return {
        suite["name"]: {
            "origin": suite["origin"],
            "timeUnits": [(case["id"], case["units"]["time"]) for case in suite["cases"] if case["units"]],
            "solvers": {label: _solver(suite, label, specs) for label in (*suite["settings"], REFERENCE)},
        }
        for suite in manifest["suites"]
    }


def _solver(suite: SuiteRecord, label: str, specs: dict[str, str | None]) -> dict[str, str | None]:
    """The suite's text down to its cases, and what `--solver` takes. A callable has no name to be called by."""
    spec = specs.get(label)
    solvers = [spec if spec == label else {"solver": spec, "label": label}] if spec else None
    text = suite_text(f"{suite['name']}-cell", [], solvers, suite["settings"].get(label), suite["tolerance"])
    shared = sum(specs[other] == spec for other in suite["settings"]) > 1
    return {"head": text.removesuffix("cases: []\n"), "option": label if spec and shared else spec}
