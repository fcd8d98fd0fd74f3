"""The ready-made convention of a plug-in, from the names of its parameters."""

import inspect
from collections.abc import Callable
from typing import Any

from lambertbench._adapters.routines.convention import Argument, Convention, Results
from lambertbench._core.problems import DIRECTIONS

LEADING = (Argument("mu", "mu"), Argument("r1", "r1"), Argument("r2", "r2"), Argument("tof", "tof"))
"""These go by position, whatever the function calls them."""
_REVS, _PROGRADE, _LOW_PATH = ("M", "revs"), ("prograde", "is_prograde"), ("low_path", "is_low_path")
_MEANINGS: dict[str, dict[str, Any]] = {
    **{name: {"gets": "revs"} for name in _REVS},
    **{name: {"gets": "direction", "values": {"prograde": True, "retrograde": False}} for name in _PROGRADE},
    **{name: {"gets": "path", "values": {"high": False, "": True}} for name in _LOW_PATH},
    "direction": {"gets": "direction", "values": {word: word for word in DIRECTIONS}},
    "path": {"gets": "path", "values": {"high": "high", "": "low"}},
    "normal": {"gets": "normal", "value": None},
}
_NOT_SETTINGS = {*_MEANINGS, "full_output", "trace"}
_HINTS = (
    ({*_PROGRADE, "direction"}, "`prograde` (or `direction`) for the long way and retrograde transfers"),
    ({*_REVS}, "`M` (or `revs`) for complete revolutions"),
    ({*_LOW_PATH, "path"}, "`low_path` (or `path`) for the high path"),
    ({"normal"}, "`normal` for exactly 180° and polar planes"),
)


def extra_parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """Return the parameters after mu, r1, r2 and tof. An extension function that hides its signature has none."""
    try:
        signature = inspect.signature(getattr(function, "py_func", function))
    except (TypeError, ValueError):
        return {}
    try:
        taken = signature.bind_partial(*LEADING).arguments
    except TypeError:
        raise TypeError(f"it must take mu, r1, r2 and tof by position, and its signature is {signature}") from None
    return {
        name: parameter
        for name, parameter in signature.parameters.items()
        if name not in taken and parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    }


def convention_of(function: Callable[..., Any]) -> Convention:
    """Its results are at the paths where `PluginRoutine` puts them, whichever of our shapes it returns them in."""
    parameters = extra_parameters(function)
    meanings = {name: meaning for name, meaning in _MEANINGS.items() if name in parameters}
    if "direction" in meanings:  # that can say anything, so `prograde` beside it must hold no problem back
        either_way = {"gets": "direction", "values": {"retrograde": False, "": True}}
        meanings |= {name: either_way for name in _PROGRADE if name in meanings}
    # What a partial has bound was the user's choice, and no suite's setting replaces it.
    bound = getattr(function, "keywords", ())
    settings = [name for name in parameters if name not in _NOT_SETTINGS and name not in bound]
    arguments = (
        *LEADING,
        *(Argument(name, by="keyword", **meaning) for name, meaning in meanings.items()),
        *(Argument(name, by="keyword") for name in settings),
    )
    told, only = {argument.gets for argument in arguments}, list[str]()
    if "direction" not in told:
        only += ["short", "prograde"]
    if "path" not in told:
        only.append("low")
    offers_jacobian = "jacobian" in settings and _may_be_a_flag(parameters["jacobian"])
    results = Results("v1", "v2", "iterations", jacobian="jacobian" if offers_jacobian else None)
    return Convention(arguments, results, only=tuple(only))


def _may_be_a_flag(parameter: inspect.Parameter) -> bool:
    """With a default of another kind, the name has some meaning of the solver's own."""
    return parameter.default is parameter.empty or isinstance(parameter.default, bool | None)


def required_settings(parameters: dict[str, inspect.Parameter]) -> frozenset[str]:
    required = frozenset(name for name, parameter in parameters.items() if parameter.default is parameter.empty)
    return required - _NOT_SETTINGS - {"jacobian"}


def hint_for(parameters: dict[str, inspect.Parameter]) -> str | None:
    lacking = "; ".join(words for names, words in _HINTS if names.isdisjoint(parameters))
    if not lacking:
        return None
    return f"To be asked more, its function can take {lacking}. Under other names, `lambertbench check` finds them."
