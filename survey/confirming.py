"""Making each finding's call again with nothing of ours in the way, since the survey speaks of other people's work."""

import json
import re
import subprocess

import numpy as np

from lambertbench import Finding
from lambertbench._adapters.location import Location

_SECONDS = 45
_PYTHON = """
import datetime, importlib, types, numpy
numpy.set_printoptions(precision=17, floatmode="unique", threshold=10**6)
module = importlib.import_module({module!r})
names = {{"numpy": numpy, "datetime": datetime, {package!r}: importlib.import_module({package!r}), **vars(module)}}
def show(value, depth=0):
    if isinstance(value, float):
        print(repr(float(value)))
    elif isinstance(value, dict) or hasattr(value, "z"):
        show(list(value.values()) if isinstance(value, dict) else [value.x, value.y, value.z], depth + 1)
    elif isinstance(value, (list, tuple, numpy.ndarray)):
        [show(item, depth + 1) for item in value]
    elif depth < 4 and not isinstance(value, (int, str, type(None))):
        for name in dir(value):
            if name in ("v1", "v2", "get_v1", "get_v2", "solutions") or name.endswith("velocity"):
                show(getattr(value, name)() if name.startswith("get") else getattr(value, name), depth + 1)
for call in {calls!r}:
    print("called", flush=True)
    try:
        show(eval(call, names))
    except Exception:
        print("raised")
    print("ended", flush=True)
"""
_JAVASCRIPT = """
const module_ = require({file});
const solver = {name}.split(".").reduce((owner, part) => owner?.[part], module_) ?? module_;
(async () => {{
  for (const call of {calls}) {{
    console.log("called");
    try {{ console.log(JSON.stringify(await eval(call))); }} catch {{ console.log("raised"); }}
    console.log("ended");
  }}
}})();
"""


def confirmed_among(findings: list[Finding], location: Location) -> list[Finding]:
    """Those for which the library, called directly, does what the example says: the very numbers, or no answer."""
    ordered = sorted(findings, key=lambda each: each.example["outcome"] in ("timed_out", "crashed"))
    calls = [each.example["call"].split("; ")[0] for each in ordered]
    if location.module:
        module = str(location.module)
        script = _PYTHON.format(module=module, package=module.split(".")[0], calls=calls)
        command = [str(location.program), "-c", script]
    else:
        calls = ["solver" + call[call.index("(") :] for call in calls]
        fields = {"file": str(location.file), "name": location.name, "calls": calls}
        command = ["node", "-e", _JAVASCRIPT.format(**{key: json.dumps(value) for key, value in fields.items()})]
    try:
        printed = subprocess.run(command, capture_output=True, timeout=_SECONDS, check=False).stdout
    except subprocess.TimeoutExpired as stop:
        printed = stop.stdout or b""
    outputs = zip(ordered, printed.decode(errors="replace").split("called\n")[1:], strict=False)
    shown = [finding for finding, output in outputs if _shows(finding, output)]
    return [finding for finding in findings if finding in shown]


def _shows(finding: Finding, output: str) -> bool:
    example, answered = finding.example, "raised" not in output
    if "ended" not in output:
        return example["outcome"] in ("timed_out", "crashed")
    numbers = np.array(re.findall(r"-?\d+\.?\d*(?:e[-+]?\d+)?", output), float)

    def holds(vector: list[float], within: float) -> bool:
        return all(np.any(np.abs(numbers - part) <= within * np.linalg.norm(vector)) for part in vector)

    if "returned" in example:
        return holds(*example["returned"].values(), within=1e-14)
    if finding.cause == "accepts_bad_input" and example["outcome"] != "non_finite":
        return answered and len(numbers) >= 6
    if example["outcome"] == "non_finite":
        return answered and bool(re.search("nan|inf|null", output))
    return example["outcome"] == "refused" and (
        not answered or ("true" in example and not holds(example["true"], 1e-4))
    )
