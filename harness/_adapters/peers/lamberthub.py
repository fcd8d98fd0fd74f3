"""lamberthub's solvers already have a plug-in's signature, so they need only their declarations."""

from collections.abc import Callable
from functools import partial, wraps
from importlib.metadata import version
from typing import Any

from lambertbench._adapters.peers.shared import IZZO, imported
from lambertbench._adapters.python.declaration import plugin
from lambertbench.solvers._face import Domain

_lamberthub = imported("lamberthub", "peers")
_SOLVERS = {solver.__name__.lower(): solver for solver in _lamberthub.ALL_SOLVERS}
_CITATIONS = {
    "gauss1809": "Gauss, Theoria Motus (1809)",
    "battin1984": "Battin and Vaughan, An Elegant Lambert Algorithm (1984)",
    "gooding1990": "Gooding, A Procedure for the Solution of Lambert's Orbital Boundary-Value Problem (1990)",
    "avanzini2008": "Avanzini, A Simple Lambert Algorithm (2008)",
    "arora2013": "Arora and Russell, A Fast and Robust Multiple Revolution Lambert Algorithm (2013)",
    "vallado2013": "Vallado, Fundamentals of Astrodynamics and Applications (2013)",
    "izzo2015": IZZO,
}
"""A solver that is not here runs all the same."""


def __getattr__(name: str) -> Callable[..., Any]:
    """Offer whichever solvers the installed lamberthub lists."""
    if name not in _SOLVERS:
        raise AttributeError(f"lamberthub has no solver {name}; it has {', '.join(_SOLVERS)}")
    solver = _SOLVERS[name]
    # Every solver takes M, but those that lamberthub does not list for it ignore it or raise.
    domain = Domain(max_revs=None if solver in _lamberthub.MULTI_REV_SOLVERS else 0, opposite=False)
    citation = _CITATIONS.get(name)
    declare = plugin(name=f"lamberthub:{name}", citation=citation, domain=domain, version=version("lamberthub"))
    # A partial, so that lamberthub's own function is not marked.
    return declare(_without_half_counts(solver) if name == "gooding1990" else partial(solver))


def _without_half_counts(solver: Callable[..., Any]) -> Callable[..., Any]:
    """With revolutions it solves both paths, and counts the iterations of one."""

    @wraps(solver)
    def solve(mu: Any, r1: Any, r2: Any, tof: Any, revs: int, *rest: Any, **options: Any) -> Any:
        answer = solver(mu, r1, r2, tof, revs, *rest, **options)
        return answer[:2] if revs else answer

    return solve
