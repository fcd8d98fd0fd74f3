from pathlib import Path
from typing import Annotated

import typer

from lambertbench._cli.options import keep_standard_output_for
from lambertbench._interface.limits import TIMEOUT_SECONDS
from lambertbench._runner.probing import Probe
from lambertbench.solvers._face import BadInputError


def command(
    sources: Annotated[
        list[str], typer.Argument(metavar="SUITE... | DIR", help="Suites to run now, or one finished run directory.")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The baseline. An earlier one is replaced.")],
    solver: Annotated[
        list[str] | None, typer.Option(metavar="[LABEL=]S", help="As for `run`. Default: the suite's, or all built in.")
    ] = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="A plug-in's time for one problem, as for `run`.")
    ] = None,
    probe: Annotated[Probe | None, typer.Option(help="Where to measure each solver's noise. Default: all.")] = None,
) -> None:
    """Write or update a baseline: one small file that `compare` takes as BASE."""
    from lambertbench._api.run import run
    from lambertbench._compare.baseline import check_replaceable, write_baseline
    from lambertbench._compare.run_side import RunSide
    from lambertbench._storage.run import MANIFEST, open_run
    from lambertbench._suites.reading import BUNDLED

    keep_standard_output_for(out)
    check_replaceable(out)
    first = Path(sources[0])
    if first.is_dir() and (sources[0] not in BUNDLED or (first / MANIFEST).exists()):
        if solver or len(sources) > 1 or probe or timeout is not None:
            raise BadInputError(
                f"{first} is a directory; a finished run takes no other source, and no --solver, --timeout or --probe"
            )
        finished = open_run(first)
    else:
        timeout = TIMEOUT_SECONDS if timeout is None else timeout
        finished = run(sources, solver or None, timeout=timeout, probe=probe or Probe.ALL)
    write_baseline(RunSide(finished), out)
    for each in finished.manifest["solvers"]:
        print(f"{each['label']}: {', '.join(f'{count:,} {name}' for name, count in each['outcomes'].items())}")
        for note in each["notes"]:
            print(f"{each['label']}: {note}")
    print(f"Problems: {finished.manifest['problems']:,}. Baseline: {out} ({out.stat().st_size / 1000:,.1f} kB)")
