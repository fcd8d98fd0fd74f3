"""The values that a routine's author gives to its parameters: in its own body, main block, examples and tests."""

import ast
import math
import operator
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from lambertbench._adapters.location import Location
from lambertbench._adapters.projects.mentions import without_comments
from lambertbench._adapters.routines.convention import Value
from lambertbench._adapters.routines.includes import text_of
from lambertbench._adapters.routines.signature import Example, Parameter, Signature, bracketed, split_outside_brackets
from lambertbench._check.learning.names import is_named

_MOST_FILES, _MOST_BYTES = 2000, 300_000
"""These bound the search where a project is large, or holds generated code."""
_MANUALS = (".md", ".rst")
_LEARNT_BY_TRIAL = (
    "mu",
    "tof",
    "revs",
    "path",
    "direction",
    "prograde",
    "retrograde",
    "short",
    "long",
    "quiet",
    "file",
)
_MEANT_TO_FAIL = re.compile(r"(?i)raises|throw|(verify|assert)Error|xfail")
_IS_ABSENT = r"undefined|exist\(|isempty\(|nargin|null|nothing|present\("
_TO_ITS_END = r"((?:[^,;()\n#%!]|\([^()\n]*\))+)"
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def project_texts(location: Location) -> dict[Path, str]:
    """Read the solver's file, and then the other sources and the manuals of its project. Nothing is run."""
    if location.file is None or location.file.suffix == ".pickle":
        return {}
    suffixes, texts = (*location.language.suffixes, *_MANUALS), {}
    folders = dict.fromkeys([*location.search, *location.project])
    others = (file for folder in folders for file in sorted(folder.glob("*.*")) if file.suffix.lower() in suffixes)
    for file in dict.fromkeys([location.file, *islice(others, _MOST_FILES)]):
        with suppress(OSError):
            if file.suffix != ".pickle" and file.is_file() and file.stat().st_size <= _MOST_BYTES:
                texts[file] = text_of(file)
    return texts


def with_examples(signature: Signature, own_file: Path | None, texts: Mapping[Path, str]) -> Signature:
    """Give each parameter that has no default the value that its author gives it most often, if there is one."""
    if not signature.parameters:
        return signature
    found: dict[str, list[Example]] = {}
    # Its own file has the last word. Another that defines a routine of this name is calling that one.
    own = {file: text for file, text in texts.items() if file == own_file}
    others = {file: text for file, text in texts.items() if file != own_file and not _defines(text, signature)}
    for group in (others, own):
        examples: dict[str, list[Example]] = {}
        for file, text in group.items():
            for name, example in _examples_in(text, file, signature):
                examples.setdefault(name, []).append(example)
        found |= {name: each for name, each in examples.items() if any(one.value is not None for one in each)}

    def completed(parameter: Parameter) -> Parameter:
        if not parameter.required or is_named(parameter.name, *_LEARNT_BY_TRIAL):
            return parameter
        if (default := _default_in_body(parameter, signature.source)) is not None:
            return replace(parameter, example=Example(default, "its own body"))
        examples = found.get(parameter.name, [])
        if not (constants := [each for each in examples if each.value is not None]):
            return parameter
        counts = Counter(repr(each.value) for each in constants)
        commonest = max(constants, key=lambda each: counts[repr(each.value)])
        return replace(parameter, example=commonest._replace(is_computed_too=len(constants) < len(examples)))

    return replace(signature, parameters=tuple(map(completed, signature.parameters)))


def _last_word(name: str) -> str:
    return str(re.findall(r"[\w$]+", name)[-1])


def _defines(text: str, signature: Signature) -> bool:
    name = re.escape(signature.name.partition(".")[0])
    return name in text and bool(re.search(rf"(?im)^\s*(def|class|function|subroutine)\b[^(\n]*\b{name}\b", text))


def _default_in_body(parameter: Parameter, source: str) -> Value:
    """Find `tol = tol || 1e-8`, or an assignment under a test of whether the argument was given."""
    name = re.escape(parameter.name)
    fallback = rf"\b{name}\s*(?:=\s*{name}\s*(?:\|\||\?\?)|(?:\|\||\?\?)=)\s*{_TO_ITS_END}"
    guarded = rf"\bif\b[^\n]*(?:{_IS_ABSENT})[^\n]*?\s+{name}\s*=(?!=)\s*{_TO_ITS_END}"
    code = without_comments(source)
    found = re.search(fallback, code) or re.search(guarded, code)
    return _value_of(found[1], code, found.start()) if found else None


def _examples_in(text: str, file: Path, signature: Signature) -> Iterator[tuple[str, Example]]:
    assert signature.parameters
    owner, _, routine = signature.name.rpartition(".")
    if routine.rpartition("::")[2].lower() not in text.lower():
        return
    code = text if file.suffix in _MANUALS else without_comments(text)
    for name, is_constructor in ((routine.rpartition("::")[2], False), (owner, True)):
        parameters = [each for each in signature.parameters if each.constructor == is_constructor]
        for start, given in _calls(code, name, parameters) if name and parameters else ():
            place = f"{file.name}:{code.count(chr(10), 0, start) + 1}"
            for parameter in parameters:
                # An entry of a structure, or a global, is set before the call under its own name.
                is_set_before = parameter.by == "global" or _last_word(parameter.name) != parameter.name
                expression = given.get(parameter.name, _last_word(parameter.name) if is_set_before else "")
                if expression:
                    yield parameter.name, Example(_value_of(expression, code, start), place)


def _calls(code: str, name: str, parameters: Sequence[Parameter]) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield where each call begins, and the text of its arguments by parameter."""
    names = "|".join(map(re.escape, [name, *re.findall(rf"\b{re.escape(name)} as (\w+)", code)]))
    positional = list(dict.fromkeys(re.split(r"[.\[]", each.name)[0] for each in parameters if each.by == "position"))
    for call in re.finditer(rf"(?i)(?<![\w$])(?:{names})\s*\(", code):
        *_, above, line = ["", *code[max(call.start() - 300, 0) : call.start()].split("\n")]
        if re.match(r"(?i)\s*(def|function|subroutine)\b", line) or _MEANT_TO_FAIL.search(above + line):
            continue
        inside = re.sub(r"(\.\.\.|&)[ \t]*\n\s*&?|(#|//|%|!).*\n", " ", bracketed(code, call.end() - 1))
        arguments = list(filter(None, split_outside_brackets(inside, ",")))
        keywords = [re.fullmatch(r"(?s)(\w+)\s*=(?!=)\s*(.*)", each) for each in arguments]
        plain = [each for each, keyword in zip(arguments, keywords, strict=True) if not keyword]
        given = dict(zip(positional, plain, strict=False)) | {each[1]: each[2] for each in keywords if each}
        lacking = [each for each in parameters if each.required and each.name in positional and each.name not in given]
        if len(plain) <= len(positional) and not lacking:
            yield call.start(), given


def _value_of(expression: str, code: str, start: int, depth: int = 2) -> Value:
    """Work out arithmetic on numbers, π and the variables that were last set before `start`. Else return None."""
    text = re.sub(r"\b(?:(?:np|numpy|math|Math)\.)?(?:pi|PI|M_PI)\b", repr(math.pi), expression.strip())
    text = re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", text).replace("^", "**")
    text = re.sub(r"(?<=[\d.])(_[a-z]\w*|[fFlL])\b|//.*|\s+end\s*$", "", text)

    def evaluated(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return number
            case ast.UnaryOp(op=sign, operand=operand):
                return _OPERATORS[type(sign)](evaluated(operand))
            case ast.BinOp(left=left, op=operation, right=right):
                return _OPERATORS[type(operation)](evaluated(left), evaluated(right))
            case ast.Name(id=name) if depth:
                return _variable(name, code, start, depth - 1)
        return None

    with suppress(SyntaxError, TypeError, ValueError, LookupError, ArithmeticError, RecursionError, MemoryError):
        value = evaluated(ast.parse(text, mode="eval").body)
        return value if math.isfinite(value) else None
    return None


def _variable(name: str, code: str, start: int, depth: int) -> Value:
    is_set = rf"""\b{name}(?:\s*:\s*\w+)?(?:['"]\])?\s*=(?!=)|['"]{name}['"]\s*:|#define\s+{name}\b"""
    settings = list(re.finditer(rf"(?:{is_set})[ \t]*{_TO_ITS_END}", code))
    setting = next((each for each in reversed(settings) if each.start() < start), next(iter(settings), None))
    is_unpacked = rf"\b{name}\s*,[\w, ~]*[\])]?\s*=(?!=)|\b{name}\s*[\])]\s*=(?!=)"
    if setting and re.search(rf"(?m)^\s*[\[(]?[\w, ~]*(?:{is_unpacked})", code[setting.end() : start]):
        return None
    return _value_of(setting[1].rstrip("} "), code, setting.start(), depth) if setting else None
