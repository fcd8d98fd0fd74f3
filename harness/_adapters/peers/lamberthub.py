"""lamberthub's solvers already have a plug-in's signature, so they need only their declarations."""

import inspect
from collections.abc import Callable
from functools import partial, wraps
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any

from numba.extending import is_jitted

from lambertbench._adapters.peers.shared import IZZO, imported
from lambertbench._adapters.python.declaration import plugin
from lambertbench._compiler.disk_cache import python_callable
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
_IZZO_TYPES = "(f8, f8[::1], f8[::1], f8, i8, b1, b1, i8, f8, f8)"


def __getattr__(name: str) -> Callable[..., Any]:
    """Offer whichever solvers the installed lamberthub lists."""
    if name not in _SOLVERS:
        raise AttributeError(f"lamberthub has no solver {name}; it has {', '.join(_SOLVERS)}")
    solver = _SOLVERS[name]
    # Every solver takes M, but those that lamberthub does not list for it ignore it or raise.
    domain = Domain(max_revs=None if solver in _lamberthub.MULTI_REV_SOLVERS else 0, opposite=False)
    citation = _CITATIONS.get(name)
    declare = plugin(name=f"lamberthub:{name}", citation=citation, domain=domain, version=version("lamberthub"))
    if name == "gooding1990":
        return declare(_without_half_counts(solver))
    if name == "izzo2015":
        solver = _from_the_cache(solver)
    return declare(partial(solver))  # a partial, so that lamberthub's own function is not marked


def _izzo2015(
    mu: float, r1: Any, r2: Any, tof: float, M: int = 0, prograde: bool = True, low_path: bool = True,
    maxiter: int = 35, atol: float = 1e-5, rtol: float = 1e-7,
) -> Any:  # fmt: skip
    return _lamberthub.izzo2015(mu, r1, r2, tof, M, prograde, low_path, maxiter, atol, rtol)


def _from_the_cache(solver: Callable[..., Any]) -> Any:
    """Return a compiled call of `izzo2015` that numba keeps on disk, if this release of it can be called so.

    Every check runs it as a peer, and it would compile for seven seconds in each process.
    """
    if not is_jitted(solver) or _defaults(solver) != _defaults(_izzo2015):
        return solver
    files = sorted(Path(_lamberthub.__file__).parent.rglob("*.py"))
    digest = sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
    # A callee inherits its caller's error model, and lamberthub's is numba's default.
    return python_callable(_izzo2015, _IZZO_TYPES, digest + version("lamberthub"), nogil=False, error_model="python")


def _defaults(function: Callable[..., Any]) -> list[tuple[str, Any]]:
    return [(name, parameter.default) for name, parameter in inspect.signature(function).parameters.items()]


def _without_half_counts(solver: Callable[..., Any]) -> Callable[..., Any]:
    """With revolutions it solves both paths, and counts the iterations of one."""

    @wraps(solver)
    def solve(mu: Any, r1: Any, r2: Any, tof: Any, revs: int, *rest: Any, **options: Any) -> Any:
        answer = solver(mu, r1, r2, tof, revs, *rest, **options)
        return answer[:2] if revs else answer

    return solve
