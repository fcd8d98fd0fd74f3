"""A start on the few lines that join a solver, whose types the glue cannot fill, to our C interface."""

import shutil
from pathlib import Path

from lambertbench._adapters.location import Location, shown
from lambertbench._adapters.routines.native.build import toolchain_of

_SHIM = """\
/* Joins {name} to lambertbench. Complete it, then run: lambertbench check {shim}:solve_for_lambertbench{more} */
#include "lambertbench.h"
{preamble}int solve_for_lambertbench(double mu, const double r1[3], const double r2[3], double tof, int revs,
        lambertbench_direction direction, int path, const double normal[3], double v1[3], double v2[3],
        int *iterations) {{
    /* Say what the solver cannot be asked. This leaves only direct transfers, prograde or retrograde about +z. */
    if (revs > 0 || direction > LAMBERTBENCH_RETROGRADE || normal[0] != 0 || normal[1] != 0 || normal[2] < 0)
        return LAMBERTBENCH_UNSUPPORTED;

#error Call {name} here, copy its velocities to v1 and v2, and remove this line. To refuse, return LAMBERTBENCH_REFUSED.

    return LAMBERTBENCH_SOLVED;
}}
"""


def write_shim(location: Location, folder: Path) -> Path:
    """Write it with the header beside it. A shim that is there already is the user's, and stays."""
    assert location.file
    toolchain = toolchain_of(location.file)
    shim = folder / toolchain.shim_file
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(Path(__file__).with_name("lambertbench.h"), folder / "lambertbench.h")
    if not shim.exists():
        preamble = toolchain.shim_preamble.format(source=shown(location.file, folder))
        more = "" if toolchain.is_included else f" --with {location.file}"
        text = _SHIM.format(name=location.name or "the solver", shim=shim, preamble=preamble, more=more)
        shim.write_text(text, "utf-8")
    return shim
