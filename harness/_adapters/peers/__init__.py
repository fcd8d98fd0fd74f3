"""Adapters for the solvers that people use today. Importing this package imports none of them.

An adapter is an ordinary plug-in. It translates conventions and nothing else: it never repairs or checks an answer.
Unless it makes a batch call, its own work is timed with the peer's, so the usual path through it is kept short.
"""

from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from lambertbench._parallel import process_pool

_LAMBERTHUB = "lamberthub:"
_OTHERS = {name: f"{__name__}.{name.replace('-', '_')}:solve" for name in ("satkit", "pykep-rust", "pykep", "ivlam")}
_LISTING_SECONDS = 120
"""Importing lamberthub takes a few seconds, so this is reached only if it hangs."""


def peer_adapter(name: str) -> str | None:
    """Find the `module:function` of a peer's adapter by the name that `--solver` takes. It may turn out not to load."""
    name = name.lower()
    solver = name.removeprefix(_LAMBERTHUB)
    return f"{__name__}.lamberthub:{solver}" if solver != name and solver.isidentifier() else _OTHERS.get(name)


@cache
def peer_names() -> tuple[str, ...]:
    """List the peers, installed or not. If lamberthub cannot say what solvers it has, one name stands for all."""
    found = ["izzo2015"]
    if find_spec("lamberthub"):
        with suppress(Exception), process_pool(1) as pool:  # its import may raise anything, or crash
            found = pool.submit(_lamberthubs_solvers).result(_LISTING_SECONDS) or found
    return (*(_LAMBERTHUB + solver for solver in found), *_OTHERS)


def _lamberthubs_solvers() -> list[str]:
    with redirect_stdout(None), redirect_stderr(None):
        return [solver.__name__ for solver in import_module("lamberthub").ALL_SOLVERS]
