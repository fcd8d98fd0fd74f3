"""What a column holds, as far as its name tells."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

OWN, USUAL, VAGUE = range(3)
"""These say how sure a name is. Of two columns for one field, the surer is tried first."""

_SCALARS = {
    "id": (r"(case|test|problem)?(id|name|label)|case|test(case)?|problem", r"\w*name|scenario"),
    "regime": ("", ""),
    "mu": (r"(mu|gm|μ)(sun|earth|body|central(body)?)?|(standard)?grav(itational)?param(eter)?", "k"),
    "tof": (r"tof|(d|δ|∆|delta)t|timeofflight|(flight|transfer|travel)time|tflight", "t|time|duration"),
    "revs": (r"m|(n|no|num|number(of)?|full|complete|multi)?rev(olution)?s?(count|num|number)?", ""),
    "direction": (r"(transfer|orbit|motion)?(dir|direction|way|sense)(ofmotion)?|motion|dm|tm", ""),
    "path": (r"(solution|multirev)?(path|branch)", ""),
    "iterations": (r"(n|num)?iter(ation)?s?", ""),
    "seconds": ("", ""),
    "message": ("", ""),
}
_FLAGS = {
    ("direction", "prograde"): r"prograde|posigrade|ccw|(counter|anti)clockwise",
    ("direction", "retrograde"): r"retro(grade)?|cw|clockwise",
    ("direction", "short"): r"short(way|arc)?",
    ("direction", "long"): r"long(way|arc)?|lw",
    ("path", "low"): r"low(path|branch)|longperiod",
    ("path", "high"): r"high(path|branch)|shortperiod",
}
_FILLERS = {"expected", "exp", "ref", "reference", "true", "truth", "input", "in", "out", "output", "vec", "vector"}

_FIRST = "departure|depart|dep|initial|init|start|from|origin"
_LAST = "arrival|arrive|arr|final|end|to|target|destination|dest"
_QUANTITY, _END = "(?P<quantity>r|pos|position|v|vel|velocity|p(?=.*[xyz]))", f"(?P<end>[012iof]|{_FIRST}|{_LAST})"
_VECTORS = (
    f"{_QUANTITY}{_END}(?P<axis>[xyzijk0-3])?",
    f"{_QUANTITY}(?P<end>[ab])(?P<axis>[xyz])",
    f"{_QUANTITY}?(?P<axis>[xyz]){_END}",
    f"(?P<end>{_FIRST}|{_LAST}){_QUANTITY}(?P<axis>[xyz0-3])?",
    f"(?P<end>{_FIRST}|{_LAST})(?P<axis>[xyz])",
    f"{_QUANTITY}(?P<axis>[xyz])?",
    "(?P<quantity>normal)(?P<axis>[xyz0-3])?",
    "(?P<quantity>n|norm)(?P<axis>[xyz])",
)

_LENGTH = r"(?P<length>km|m|au|ft|mi|nmi|(?:kilo)?met(?:er|re)s?)"
_TIME = r"(?P<time>ms|s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?|yrs?|years?)"
_SUFFIXES = {
    "r": (_LENGTH, "{length}"),
    "tof": (_TIME, "{time}"),
    "v": (f"{_LENGTH}(?:per|p)?{_TIME}1?", "{length}/{time}"),
    "mu": (f"{_LENGTH}3(?:per|p)?{_TIME}2", "{length}^3/{time}^2"),
}
CANONICAL = "canonical"
_CANONICAL = re.compile(r"([dlt]u\d?(per)?)+|nd|nondim(ensional)?|dimensionless|canonical")


@dataclass(frozen=True)
class Name:
    field: str
    """A scalar field, or `r`, `v` or `normal`."""
    sureness: int
    unit: str = ""
    axis: str = ""
    """A letter or a digit; none where the cell holds the whole vector."""
    end: int | None = None
    """Of two vectors, that with the lower number is at departure. It is None for a bare `r` or `v`."""
    group: str = ""
    """The same for the components of one vector."""
    when_true: str = ""
    """A flag stands for this word."""
    letters: str = ""
    """The name without its unit and punctuation, in lower case."""


def squashed(typed: str) -> str:
    return re.sub(r"[\W_]", "", typed.casefold())


@lru_cache(maxsize=4096)
def name_of(typed: str) -> Name | None:
    if len(typed) > 200:
        return None
    stem, unit = without_unit(typed)
    parts = [name_of(part) for part in stem.split(",")] if "," in stem else []
    if parts and all(parts) and "".join(part.axis for part in parts if part) in ("xy", "xyz") and parts[0]:
        return replace(parts[0], axis="", sureness=USUAL, unit=unit or parts[0].unit)
    if name := _plain(stem):
        own = squashed(stem) == f"{name.field}{name.end or ''}{name.axis}" and name.axis in "xyz"
        return replace(name, unit=name.unit or unit, sureness=OWN if own else name.sureness)
    outer, dot, inner = typed.partition(".")  # a record within a record
    if dot and (name := name_of(inner)) and name.field != "id" and (name.end is not None or name.field not in "rv"):
        return replace(name, sureness=VAGUE, group=f"{outer}.{name.group}")
    return None


def without_unit(typed: str) -> tuple[str, str]:
    """The name, and what follows it in brackets, unless that is a component's index or a list of SI units."""
    match = re.fullmatch(r"(.+?)\s*[\[({]\s*(?:in )?(.*?)\s*[\])}]", typed.strip())
    if not match or re.fullmatch("[0-3xyz]", match[2]):
        return typed, ""
    return match[1], "" if re.fullmatch(r"(k?m), ?s(, ?\1/s)?", match[2]) else match[2]


def spelt_unit(field: str, text: str) -> str | None:
    """A unit from letters alone, as in `mu_km3_s2`, in the form that suites use."""
    letters = squashed(text.translate(str.maketrans("¹²³", "123")))
    if field not in _SUFFIXES:
        return None
    if _CANONICAL.fullmatch(letters):
        return CANONICAL
    pattern, form = _SUFFIXES[field]
    match = re.fullmatch(pattern, letters)
    return form.format(**match.groupdict()) if match else None


def _plain(stem: str) -> Name | None:
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z0-9])(?=[A-Z])", " ", stem).casefold())
    fillers = "".join(word for word in words if word in _FILLERS)
    words = [word for word in words if word not in _FILLERS]
    for letters, suffix in _cuts(words):
        name = _scalar(letters) or _vector(letters, fillers)
        if name and (unit := spelt_unit(name.field, suffix) if suffix else "") is not None:
            return replace(name, unit=unit, letters=letters)
    return None


def _cuts(words: list[str]) -> Iterator[tuple[str, str]]:
    """Each way to take a unit off the end, or from before a component's letter."""
    for at in range(len(words), 0, -1):
        yield "".join(words[:at]), "".join(words[at:])
        if at < len(words) - 1 and words[-1] in ("x", "y", "z", "0", "1", "2", "3"):
            yield "".join([*words[:at], words[-1]]), "".join(words[at:-1])


def _scalar(letters: str) -> Name | None:
    for (field, word), pattern in _FLAGS.items():
        if re.fullmatch(f"(is|use)?({pattern})(flag)?", letters):
            return Name(field, USUAL, when_true=word)
    for field, (usual, vague) in _SCALARS.items():
        if letters == field or re.fullmatch(usual, letters):
            return Name(field, USUAL)
        if re.fullmatch(vague, letters):
            return Name(field, VAGUE)
    return None


def _vector(letters: str, fillers: str) -> Name | None:
    for pattern in _VECTORS:
        if match := re.fullmatch(pattern, letters):
            quantity, end, axis = (match.groupdict().get(part) or "" for part in ("quantity", "end", "axis"))
            field = "normal" if quantity.startswith("n") else "v" if quantity.startswith("v") else "r"
            order = None if not end else 1 if end == "1" else 2 if re.fullmatch(f"[2fb]|{_LAST}", end) else 0
            axis = axis.translate(str.maketrans("ijk", "xyz"))
            return Name(field, USUAL, "", axis, order, f"{fillers} {quantity} {end} {axis.isdigit()} {bool(axis)}")
    return None
