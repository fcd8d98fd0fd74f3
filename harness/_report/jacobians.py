"""The report's section on Jacobians, for the suites and solvers where they were graded."""

from collections.abc import Iterator, Sequence

from lambertbench._report.statistics import empty_statistics
from lambertbench._storage.run import Run, chunks_of
from lambertbench.reports._face import JACOBIAN_COLUMNS, PROBLEM_COLUMNS, JacobianStatistics, Section


def jacobian_sections(run: Run, labels: Sequence[str]) -> Iterator[Section]:
    graded = {
        suite["name"]: own
        for suite in run.manifest["suites"]
        if (own := [label for label, settings in suite["settings"].items() if settings.get("jacobian") is True])
        and "sweeps" in suite  # the first release passed such a setting on, and graded nothing
    }
    if not (solvers := [label for label in labels if any(label in own for own in graded.values())]):
        return
    suites = [suite for suite in run.manifest["suites"] if suite["name"] in graded]
    statistics = JacobianStatistics(empty_statistics(suites, solvers))
    for suite, own in graded.items():
        for problems, answers in chunks_of(run, PROBLEM_COLUMNS, JACOBIAN_COLUMNS, suite=suite, solver=own):
            statistics.add(problems.to_pandas(), {label: answers[label].to_pandas() for label in own})
    yield statistics.section(solvers)
