"""What the process holds of which `support.copies` makes its copies: the modules and the kernels."""

import gc
import pkgutil
from importlib import import_module

from support.kernels import load_all

gc.disable()
for name in ("_cli", "_report", "_envelope.recording", "_hunt"):
    import_module(f"lambertbench.{name}")
for package in ("lambertbench._api", "lambertbench._adapters.languages"):
    for module in pkgutil.iter_modules(import_module(package).__path__):
        import_module(f"{package}.{module.name}")
import_module("support.workers")
import_module("matplotlib.backends.backend_pdf")
load_all(cores=1)
# The other cores are busy with other tests, so a helper would only add its imports. tests/running covers helpers.
import_module("lambertbench._parallel")._MOST_HELPERS = 0
gc.freeze()  # a copy that searched these objects for cycles would have to copy their memory too
gc.enable()
