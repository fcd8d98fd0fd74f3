"""What the process holds from which `support.command` copies each command: the modules and the kernels."""

import gc
import pkgutil
from importlib import import_module

from support.kernels import load_all

gc.disable()
for name in ("_cli", "_report", "_envelope.recording", "_hunt"):
    import_module(f"lambertbench.{name}")
for module in pkgutil.iter_modules(import_module("lambertbench._api").__path__):
    import_module(f"lambertbench._api.{module.name}")
import_module("matplotlib.backends.backend_pdf")
load_all(cores=1)
# The other cores are busy with other tests, so a helper would only add its imports. tests/running covers helpers.
import_module("lambertbench._parallel")._MOST_HELPERS = 0
gc.freeze()  # a copy that searched these objects for cycles would have to copy their memory too
gc.enable()
