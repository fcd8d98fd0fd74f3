"""Large files for a solver's project, which take no room."""

import pytest

from lambertbench._adapters.projects.stand_ins import stand_ins_work

needs_stand_ins = pytest.mark.skipif(not stand_ins_work(), reason="the temporary folder does not record accesses")


def large(path, size=2_000_000):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(b"\1")
        file.truncate(size)
    return path
