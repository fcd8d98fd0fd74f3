"""Where a solver of Lambert's problem is right, where it is wrong, and what it costs.

To find transfers, call `solve`, `solve_many` or `solve_all`; `solve_reference` gives 30 digits. To grade solvers, call
`run`, and `open_run` to read a run back. `compare` finds regressions between runs, and `trace` shows one solver's
iterations. `solvers` has each built-in method as a plain function, and `reports` draws the figures.
"""

import lazy_loader

__version__ = "0.2.0"

# The public names are listed in __init__.pyi. They load on first use, so that importing the package costs nothing.
__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if name not in ("reports", "solvers")]
