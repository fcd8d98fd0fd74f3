"""What a table leaves open, put as the `columns:` lines that would settle it."""

import json
import re
from collections.abc import Iterable, Mapping

Entry = str | list[str] | Mapping[str, "Entry"]


def question(cause: str, answers: Iterable[Mapping[str, Entry]], other_lines: Iterable[str] = ()) -> str:
    lines = [f"\n    {line}" for line in dict.fromkeys([*map(columns_line, answers), *other_lines])]
    return f"{cause}. Add {'one of these' if len(lines) > 1 else 'this'} to the table's case:{''.join(lines)}"


def note(cause: str, answers: Iterable[Mapping[str, Entry]] = ()) -> str:
    """Put the same as a note, for a table that is read without waiting for the answer."""
    sentence = f"{cause[0].upper()}{cause[1:]}. The table has our own names, so it is read by those alone"
    example = next((columns_line(answer) for answer in answers if "ignore" not in answer), None)
    return f"{sentence}. To change that, add a line like: {example}" if example else f"{sentence}."


def columns_line(answer: Mapping[str, Entry]) -> str:
    return f"columns: {flow(answer)}"


def flow(entry: Entry) -> str:
    """Write an entry as a person would type it in YAML, on one line."""
    if isinstance(entry, str):
        is_plain = re.fullmatch(r"-?\w[\w./^-]*", entry) and entry.lower() != "null"
        return entry if is_plain else json.dumps(entry, ensure_ascii=not entry.isprintable())
    if isinstance(entry, list):
        return f"[{', '.join(map(flow, entry))}]"
    return "{" + ", ".join(f"{flow(key)}: {flow(value)}" for key, value in entry.items()) + "}"
