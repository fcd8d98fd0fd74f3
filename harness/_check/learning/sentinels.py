"""The values and the words by which a routine says no on purpose: zeros, NaN, −1, or a line that it prints."""

import re
from collections.abc import Iterator, Sequence
from itertools import compress

from lambertbench._adapters.projects.mentions import without_comments
from lambertbench._adapters.routines.convention import Convention, Refusals
from lambertbench._adapters.routines.result_paths import vector_at
from lambertbench._adapters.routines.results import filling_of
from lambertbench._check.learning.leaves import RECOGNISABLE
from lambertbench._check.learning.search import Learner
from lambertbench._check.learning.spread import Spread

_ZEROS, _FAILURE = r"\b(zeros|zero (vector|velocit|array))", r"\b(fail|no solution|converge)"
_DOCUMENTED_ZEROS = re.compile(rf"(?i){_ZEROS}[^.]{{0,60}}{_FAILURE}|{_FAILURE}[^.]{{0,60}}{_ZEROS}")
_DOCUMENTED_NAN = re.compile(r"(?i)\bnans?\b|not.a.number")
_NAN = re.compile(r"(?i)(?<![=!]= )(?<![=!]=)\b(nanf?(32|64)?|(ieee_)?quiet_nan)\b|(?<![\w.])0\.0* */ *0\.0*(?![\w.])")
_NUMBER = r"(?<![\w.])(-? ?(?:\d+\.?\d*(?:[eEdD][-+]?\d+)?|(?:\w+\.)?(?i:inf(?:inity)?)))(?![\w.])"
_ONES = r"(?:\w+\.)?ones\w*\("
_FILLINGS = (
    rf"{_NUMBER}[,; ]+\1[,; ]+\1 *[\])}}/]",
    rf"\bfull\w*\([^\n]*?, *{_NUMBER} *\)|\bfill!?\((?:\w+, *)?{_NUMBER}",
    rf"\[ *{_NUMBER} *\] *\* *3|{_NUMBER} *\*? *{_ONES}|{_ONES}[^()]*\) *\* *{_NUMBER}",
    rf"(?m)\b[vV]\w*(?:\[[^\]]*\]|\([^)]*\))? *\.?= *{_NUMBER} *(?:;|$)",
)
"""These are the ways in which our languages fill a vector with one number."""
_HEAD = re.compile(
    r"(?m)^(?:[ \t]*(?i:def|class|function|subroutine)\b(?:[^(\n]*=)? *(\w+)"
    r"|(?:(?:const|let|var|#define) +)?(\w+) *(?:=| \S+$)|\w[\w:<>*& ]*[ *&](\w+) *\([^;]*?\)\s*\{)"
)
"""This matches the start of a routine, or of a constant at the top of a file, and takes its name."""
_STRING = re.compile(r"""(?<![\w)\]}.'])[fr]?'[^'\n]*'|"[^"\n]*["]""")
_MOST_TEXTS = 12


def sentinels(learner: Learner, convention: Convention, spread: Spread) -> Refusals:
    """A NaN may come of arithmetic, so it counts only if the source or the documentation has one.

    No arithmetic fills both velocities with one finite number, so that counts if it is merely seen.
    """
    documentation = learner.signature.documentation
    source = without_comments(_source_reached(learner.signature.source, learner.probe.sources))
    code = re.sub(r"(?m)(#(?!define)|//| [%!] ).*", "", _STRING.sub(_kept_if_a_number, source))
    fillings = {*_fillings_in(code), *_fillings_seen(convention, spread)}
    has_outputs = any(argument.gets == "output" for argument in convention.arguments)
    return Refusals(
        nan=bool(_DOCUMENTED_NAN.search(documentation) or _NAN.search(code)),
        zeros=bool(_DOCUMENTED_ZEROS.search(documentation)) or 0 in fillings or has_outputs,
        constants=tuple(sorted(fillings - {0})),
        printed=tuple(dict.fromkeys([*_printed(spread, source), *_warned(spread, source)])),
    )


def _source_reached(own: str, files: Sequence[str]) -> str:
    """Add to a routine's source that of the helpers and constants that it names. A plot's NaN is none of its own."""
    parts: dict[str, str] = {}
    for text in files:
        heads = list(_HEAD.finditer(text))
        for head, end in zip(heads, [*(each.start() for each in heads[1:]), len(text)], strict=False):
            name = head[head.lastindex or 0]
            parts[name] = parts.get(name, "") + text[head.start() : end]
    reached = [own]
    for text in reached:
        reached += [
            parts.pop(word) for word in dict.fromkeys(re.findall(r"\w+", without_comments(text))) if word in parts
        ]
    return "\n".join(reached)


def _kept_if_a_number(string: re.Match[str]) -> str:
    """`float("nan")` makes one, while a message only speaks of it."""
    text = string[0].strip("\"'")
    return text if text.lower().lstrip("-") in ("nan", "inf") else '""'


def _fillings_in(code: str) -> Iterator[float]:
    code = re.sub(r"\bfloat\((-?inf)\)", r"\1", code)
    for pattern in _FILLINGS:
        for found in re.finditer(pattern, code):
            yield float(re.sub(r" |[A-Za-z]+\.", "", found[found.lastindex or 0]).lower().replace("d", "e"))
    if re.search(rf"- *{_ONES}", code):
        yield -1.0
    if re.search(r"\bzeros\w*\(", code):
        yield 0.0


def _fillings_seen(convention: Convention, spread: Spread) -> Iterator[float]:
    places = convention.results
    assert places
    for result in spread.results:
        v1, v2 = (vector_at(result.values, place or places.v1) for place in (places.v1, places.v2))
        if v1 and v2 and (filling := filling_of(v1, v2)) is not None and abs(filling) < float("inf"):
            yield float(filling)


def _printed(spread: Spread, source: str) -> tuple[str, ...]:
    """Find what it prints when it gives up. If it is silent when all is well, then any text will do."""
    good = compress(spread.results, spread.errors < RECOGNISABLE)
    chatter = {word for result in good for word in re.findall(r"[A-Za-z]{3,}", result.printed)}
    words = [word for result in spread.results for word in re.findall(r"[A-Za-z]{3,}", result.printed)]
    if chatter:
        in_strings = " ".join(_STRING.findall(source))
        words += re.findall(r"(?i)\b(?:fail|converge|exceed|error|solution|cannot|unable)\w*", in_strings)
        # A word for the NaN that it has come upon is no complaint.
        words = [word for word in words if word.lower() not in ("nan", "inf")]
        return tuple(word for word in dict.fromkeys(words) if not any(word in each for each in chatter))[:_MOST_TEXTS]
    prints = re.search(r"(?im)^(?!\s*>>>).*(print|disp|console\.|cout|cerr|write|puts)", source)
    return ("",) if words or prints or not source.strip() else ()


def _warned(spread: Spread, source: str) -> Iterator[str]:
    """Yield the opening words of each warning that it gives itself, unless it gives that on plain problems too."""
    usual = " ".join(result.warning for result in compress(spread.results, spread.plain & (spread.errors < 1e-6)))
    for text in re.findall(r"""\bwarn(?:ing)?\s*\(\s*(?:['"]\w+:[\w:]+['"],\s*)?f?['"]([\w ]{4,})""", source):
        if text.strip() not in usual:
            yield text.strip()
