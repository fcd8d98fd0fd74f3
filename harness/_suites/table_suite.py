"""A table that is given in place of a suite."""

import json
import logging
import os
import re
from collections.abc import Sequence
from pathlib import Path

from lambertbench._core.text import one_line
from lambertbench._errors import Fault, FileError, Place
from lambertbench._suites import limits
from lambertbench._suites.model import Case, Suite, Units
from lambertbench._suites.suite_keys import SOURCES
from lambertbench._suites.tabular.names import name_of
from lambertbench._suites.tabular.questions import flow
from lambertbench._suites.text import read_text

TABLE_LOG = logging.getLogger("lambertbench.tables")
_NEVER_TEXT = (".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
_OF_TABLES = (".csv", ".tsv", ".jsonl", ".ndjson")
_CASES = re.compile(r"""(?im)(^|[{,])\s*+["']?\s*+cases\s*+["']?\s*+:""")
_LIST_OF_CASES = re.compile(rf"""{_CASES.pattern}\s*+(#.*+\s*+)*+[-\[]\s*+\{{?\s*+["']?\w+["']?\s*:""")
"""In a file with a table's ending, `Cases:` alone is a title."""


def announce(path: Path, reading: Sequence[str]) -> None:
    """A warning, unless every column was read under its own name."""
    is_plain = len(reading) == 1 and "`" not in reading[0]
    TABLE_LOG.log(logging.INFO if is_plain else logging.WARNING, "\n  ".join([f"{path}:", *reading]))


def is_table(path: Path) -> bool:
    """A suite's file may have any ending, so most are told by their contents."""
    if path.suffix.lower() in _NEVER_TEXT:
        return True
    has_table_ending = path.suffix.lower() in _OF_TABLES
    if path.suffix.lower() in (".yaml", ".yml") or not os.path.isfile(path):  # noqa: PTH113 (never raises)
        return has_table_ending
    try:
        text = read_text(path, str(path), limits.SUITE_BYTES)
    except FileError:  # too large for a suite, or not text
        return True
    if "cases" not in text.lower() or not (_LIST_OF_CASES if has_table_ending else _CASES).search(text):
        return has_table_ending or bool(text.strip())
    try:
        return _is_reference_data(json.loads(text))
    except (ValueError, RecursionError):
        return path.suffix.lower() in (".jsonl", ".ndjson") and text.lstrip().startswith('{"')


def _is_reference_data(document: object) -> bool:
    """Other projects also keep their records under `cases`."""
    if not isinstance(document, dict):
        return True
    top = {key.lower().strip(): value for key, value in document.items()}
    cases = top.get("cases")
    if not isinstance(cases, list) or not all(isinstance(case, dict) for case in cases):
        return "cases" not in top
    keys = {key.lower().strip() for case in cases for key in case}
    if not keys or keys & {*SOURCES, "expect"} or top.keys() & {"solvers", "settings"}:
        return False
    has_answers = any(key.startswith(("expected", "solutions")) or _field(key) == "v" for key in keys)
    has_mu = any(_field(key) == "mu" and not isinstance(value, dict) for key, value in top.items())
    return has_answers or has_mu or not keys >= {"id", "r1"}


def _field(key: str) -> str | None:
    return name.field if (name := name_of(key)) else None


def table_suite(path: Path, origin: str, with_answers: bool) -> Suite:
    from lambertbench._suites.tables import TableOptions, read_table

    name = one_line(path.stem)[: limits.NAME_CHARACTERS] or "table"
    text = f"cases:\n  - id: {flow(name)}\n    table: {flow(path.name)}\n"
    try:
        table = read_table(path, None, TableOptions(in_suite=False, with_answers=with_answers))
    except FileError as error:
        if "table's case" not in str(error):
            raise
        how = "to give it a case, save this beside it as a .yaml file, add the line, and name that file in its place:"
        raise FileError([*error.faults, Fault(Place(origin), f"{how}\n{text.rstrip()}")]) from None
    case = Case(name, table, Place(origin), units=Units("km", "s") if table.in_km_and_s else None)
    return Suite(name, origin, text, table.digest, (case,))
