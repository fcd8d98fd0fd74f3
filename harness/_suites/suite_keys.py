"""The keys at the top of a suite, and the JSON Schema of the whole."""

from collections.abc import Iterator
from copy import copy
from functools import reduce
from operator import or_
from typing import Annotated, Any

from pydantic import Field, GetPydanticSchema, SkipValidation

from lambertbench._core.tolerance import DEFAULT_TOLERANCE
from lambertbench._suites import fields
from lambertbench._suites.case_keys import CaseKeys, GridCase, RandomCase, SingleCase, TableCase
from lambertbench._suites.checking import Keys
from lambertbench._suites.faults import nearest
from lambertbench._suites.porkchop_keys import PorkchopCase
from lambertbench._suites.targeting_keys import TargetingCase
from lambertbench._suites.tree import Items, Node, Pairs, Scalar

SOURCES: dict[str, type[CaseKeys]] = {
    "grid": GridCase,
    "random": RandomCase,
    "table": TableCase,
    "targeting": TargetingCase,
    "porkchop": PorkchopCase,
}
"""Each kind of case is here under the key that marks it. A case with none of them is a SingleCase."""

_SWEEP = "A list of values for a setting, such as `{atol: [1e-3, 1e-6]}`. Several lists move in step."
_Threshold = Annotated[fields.Real, fields.between(0, 1e300)]


class SettingsKeys(Keys):
    """Passed to each solver that takes them. A solver's own settings, such as `p_start`, go here too."""

    model_config = {"json_schema_extra": {"additionalProperties": True}}  # noqa: RUF012
    noun = "`settings`"
    maxiter: Annotated[int, fields.whole(1, 2**31 - 1), fields.NUMERIC] | None = None
    atol: _Threshold | None = None
    rtol: _Threshold | None = None

    @classmethod
    def ignores(cls, key: str, value: Node) -> bool:
        return True


class SolverKeys(Keys):
    """A solver under a label, with settings of its own."""

    noun = "a solver's entry"
    solver: fields.Text = Field(description="A built-in name, `module:function` or `file.py:function`.")
    label: fields.Name | None = None
    settings: SkipValidation[SettingsKeys] | None = None
    sweep: SkipValidation[dict[str, list[Any]]] | None = Field(None, description=_SWEEP)


_AnyCase = Annotated[Any, GetPydanticSchema(lambda _, handler: handler(reduce(or_, SOURCES.values(), SingleCase)))]


class SuiteKeys(Keys):
    """A lambertbench suite: problems, and the solvers to grade on them."""

    model_config = {  # noqa: RUF012
        "title": "lambertbench suite",
        "json_schema_extra": {"patternProperties": {"^(x-|\\$schema$)": {}}},
    }
    noun = "the suite"
    name: fields.Name | None = Field(None, description="The default is the file's name.")
    solvers: SkipValidation[list[str | SolverKeys]] | None = Field(None, description="The default is all built in.")
    settings: SkipValidation[SettingsKeys] | None = None
    sweep: SkipValidation[dict[str, list[Any]]] | None = Field(None, description=_SWEEP)
    tolerance: fields.ErrorOrSpeed = Field(
        DEFAULT_TOLERANCE, description="The velocity error that counts as correct: relative, or a speed like `1 mm/s`."
    )
    cases: SkipValidation[list[_AnyCase]]

    @classmethod
    def ignores(cls, key: str, value: Node) -> bool:
        """Keys that only give anchors a home, unless they look like a slip for a real one."""
        if key.startswith("x_") or key == "$schema":
            return True
        return _holds_anchors(value) and not nearest(key, cls.model_fields.keys() - {"sweep"}, 0.75)


def without_anchors_under_sweep(suite: Pairs) -> Pairs:
    """`sweep` is also a natural home for the anchor of an axis, and then it is no sweep of settings."""
    if "sweep" not in suite or not _holds_anchors(sweep := suite["sweep"]):
        return suite
    has_lists = isinstance(sweep, Pairs) and all(isinstance(values, Items) for values in sweep.values())
    if has_lists and not {*map(id, _within(sweep))} & {*map(id, _within(suite.get("cases", Items())))}:
        return suite
    suite = copy(suite)
    del suite["sweep"]
    return suite


def _holds_anchors(node: Node) -> bool:
    return any(inner.aliased for inner in _within(node))


def _within(node: Node) -> Iterator[Node]:
    yield node
    for child in () if isinstance(node, Scalar) else node.values() if isinstance(node, Pairs) else node:
        yield from _within(child)


def json_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **SuiteKeys.model_json_schema()}
