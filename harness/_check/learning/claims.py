"""What a routine says that a parameter is for: by its name, its documentation, or the lines of source that test it.

A trial shows what a parameter does. Where it does not work, only a claim says what it should have done.
"""

import re

from lambertbench._adapters.projects.mentions import without_comments
from lambertbench._adapters.routines.convention import Value
from lambertbench._adapters.routines.signature import Parameter, Signature, literal
from lambertbench._check.learning.names import is_named, kind_of

QUOTED = r"""(?<![\w)\]])['"`]([A-Za-z+-][\w +-]{0,19})['"`]"""
_COUNTS_REVOLUTIONS = re.compile(
    r"(?i)(number|count|no\.|#) of (\w+ ){0,2}(rev|orbits|laps|turns|loops)|revolutions? (count|number)"
    r"|(complete|full|whole|maximum|how many) (rev|orbits|laps|turns)|^\W*(\w+\W+){1,2}revolutions"
)
_CHOOSES_PATH = re.compile(
    r"""(?i)branch|(low|high|left|right).{0,3}(path|energy)|(long|short).period|['"](low|high)['"]"""
)
_CHOOSES_DIRECTION = re.compile(r"""(?i)retro|clockwise|long.?way|direction of (motion|flight|travel)|['"]long['"]""")
_DECLINES = re.compile(
    r"(?i)not.{0,5}(implemented|supported)|unsupported|only\b.*\b(support|implement)|support\w* only"
)
_NEAR_CHARACTERS, _MOST_LINES = 45, 5
"""Words count as said of a parameter within so many characters of source, or lines of documentation."""


def claims_revolutions(parameter: Parameter, signature: Signature) -> bool:
    """`m` and `n` are as often a mass or a count of steps."""
    is_plain = is_named(parameter.name, "revs") and _word(parameter) not in ("m", "n", "N")
    return is_plain or bool(_COUNTS_REVOLUTIONS.search(_documented(parameter, signature)))


def is_upper_limit(parameter: Parameter, signature: Signature) -> bool:
    return is_named(parameter.name, "most") or bool(re.search("(?i)max|up to", _documented(parameter, signature)))


def claims_path(parameter: Parameter, signature: Signature) -> bool:
    if is_named(parameter.name, "revs"):
        return False
    return is_named(parameter.name, "path") or _is_said(_CHOOSES_PATH, parameter, signature)


def claims_direction(parameter: Parameter, signature: Signature) -> bool:
    if is_named(parameter.name, "direction", "prograde", "retrograde", "short", "long"):
        return True
    return not is_named(parameter.name, "revs", "path") and _is_said(_CHOOSES_DIRECTION, parameter, signature)


def sign_claims_direction(time: str, signature: Signature) -> bool:
    return _sign_is_said(_CHOOSES_DIRECTION, time, signature)


def sign_claims_path(count: str, signature: Signature) -> bool:
    return _sign_is_said(_CHOOSES_PATH, count, signature)


def claims_both_paths(signature: Signature) -> bool:
    return bool(re.search(r"(?i)\b(all|both) (\w+ )?(solutions|branches|paths|transfers)", signature.documentation))


def declines(message: str | None) -> bool:
    """Tell whether an error says that the routine was never meant to do this."""
    return bool(_DECLINES.search(message or ""))


def has_known_values(parameter: Parameter, signature: Signature) -> bool:
    """Tell whether its true values are surely among those that we try. If not, it may work with some other."""
    if parameter.choices or kind_of(parameter) == "boolean" or any(values_tested(parameter, signature)):
        return True
    name, code = re.escape(_word(parameter)), without_comments(signature.source)
    is_unused = len(re.findall(rf"\b{name}\b", code)) == 1 and parameter.by != "global"
    return is_unused or bool(re.search(rf"\[\s*{name}\s*\]|\bif[ (]+(not |[!~])?{name}\b|\b{name}\s*\?", code))


def values_tested(parameter: Parameter, signature: Signature) -> tuple[list[Value], list[str]]:
    """Return the small numbers, and the words, with which its source compares it."""
    name = re.escape(_word(parameter))
    indexed = rf"""\b{name}\b['"\])]*(?:\.\w+\(\))*(?:\[0\]|\(1\))?\s*"""
    by_operator = r"(?:[=!~/]==?|\.eq\.|\.ne\.|(?:not )?in\b|is\b)"
    by_function = rf"""\(\s*(?:\w+\.)?{name}\b(?:\)|\.\w+\(\))*\s*,(?=\s*['"])"""  # as in strcmp(flag, 'pro')
    tests = rf"(?im)(?:{indexed}{by_operator}|{by_function})(.*)"
    code = without_comments(signature.source)
    compared = " ".join(re.sub(r"(%|#|//|!(?!=)).*", "", rest) for rest in re.findall(tests, code))
    compared += " ".join(re.findall(r"(?im)^\s*case\b(.*)", code))
    numbers = [literal(text) for text in re.findall(r"(?:^|[\s(\[,{])(-?\d)\b(?!\.\d*[1-9])", compared)]
    return numbers, re.findall(QUOTED, compared)


def words_documented(parameter: Parameter, signature: Signature) -> list[str]:
    return re.findall(QUOTED, _documented(parameter, signature))


def _word(parameter: Parameter) -> str:
    return str(re.findall(r"\w+", parameter.name)[-1])


def _documented(parameter: Parameter, signature: Signature) -> str:
    """Return the lines that begin with its name, each with the lines that are indented under it."""
    lines = re.sub(r"(?m)^[ \t]*(%+|#+|//+|!+|\*+|[cC](?= ))", "", signature.documentation).expandtabs().split("\n")
    opening = rf"\W*(param(\[\w+\])? +(\{{\w+\}} +)?|\d+\. +|(?i:inputs?|args)\W+)?\W*{re.escape(_word(parameter))}\b"
    said = []
    for start, line in enumerate(lines):
        if re.match(opening, line):
            said.append(line)
            column = re.split(rf"\b{re.escape(_word(parameter))}\b", line)[0]
            for below in lines[start + 1 : start + _MOST_LINES]:
                if len(below) - len(below.lstrip()) <= len(column) or not below.strip():
                    break
                said.append(below)
    return " ".join(said)


def _is_said(words: re.Pattern[str], parameter: Parameter, signature: Signature) -> bool:
    name, near = re.escape(_word(parameter)), f".{{0,{_NEAR_CHARACTERS}}}"
    tested = rf"(?:\bif\b[^,\n]{{0,30}}\b{name}\b|\b{name}\s*\?|\[\s*{name}\s*\])"
    choices = " ".join(found[0] for found in re.finditer(rf"{near}{tested}{near}", without_comments(signature.source)))
    return bool(words.search(_documented(parameter, signature)) or words.search(choices))


def _sign_is_said(words: re.Pattern[str], name: str, signature: Signature) -> bool:
    name, near = re.escape(name), f"(?s:.{{0,{_NEAR_CHARACTERS}}})"
    # A routine that gives the sign a meaning must also take it off.
    if not re.search(rf"(?i)abs\w*\(\s*{name}\s*\)|\b{name}\s*=\s*-\s*{name}\b", signature.source):
        return False
    signed = rf"\b{name}\s*[<>]=?\s*0|sign\(\s*{name}\b|negative\W+(\w+\W+)?{name}\b|\b{name}\W+(\w+ )?negative"
    text = f"{signature.documentation}\n{signature.source}"
    return any(words.search(found[0]) for found in re.finditer(rf"{near}(?:{signed}){near}", text))
