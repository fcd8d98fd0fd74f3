"""The report's files in a run directory. They are listed, so that they can be told from the user's own."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from lambertbench._storage.files import write_whole

LISTING = ".report-files"
_FOLDERS = {"figures": (".png", ".pdf"), "tables": (".csv", ".md", ".tex")}
_REPORT_FILE = re.compile(r"report\.html|summary\.md|(figures|tables)/[\w-]+\.\w+")

# The names that the first release gave its figures and tables.
_UNLISTED_FIGURE = re.compile(
    r"accuracy-against-cost|(accuracy|performance)-profile|time-split|(blacksburg|porkchop|misses|sweep)-.+"
    r"|.+-(error|loss|outcome|iterations|seconds|seconds_per_iteration|condition)(-\d+)?"
)
_UNLISTED_TABLE = re.compile(
    r"ranking|failures|regimes|outcomes|time-split|worst|published|suites|solvers|machines|known-failures"
    r"|blacksburg-(iterations|thirds|elements|velocities)|(best|misses)-.+"
)


def remove_report(directory: Path) -> None:
    """Remove the files that a report wrote, and no others."""
    listing = directory / LISTING
    for name in _text(listing).splitlines() if listing.exists() else list(_unlisted(directory)):
        if _REPORT_FILE.fullmatch(name) and (directory / name).is_file():
            (directory / name).unlink()
    listing.unlink(missing_ok=True)
    for folder in _FOLDERS:
        with suppress(OSError):  # only if it is empty
            (directory / folder).rmdir()


def stems_in_use(directory: Path) -> set[str]:
    """List the files in figures/ and tables/ without suffixes, in lower case since some file systems ignore case."""
    return {
        f"{folder}/{path.stem.lower()}"
        for folder, suffixes in _FOLDERS.items()
        for path in (directory / folder).glob("*")
        if path.suffix.lower() in suffixes
    }


def write_report_files(directory: Path, files: Iterable[tuple[str, bytes]]) -> None:
    with (directory / LISTING).open("a", encoding="utf-8") as listing:
        for name, content in files:
            print(name, file=listing, flush=True)  # first, so that an interrupted report leaves nothing unlisted
            (directory / name).parent.mkdir(exist_ok=True)
            write_whole(directory / name, content)


def _unlisted(directory: Path) -> Iterator[str]:
    """The first release kept no list. Its files are those with one of its names that the summary links or quotes."""
    summary = _text(directory / "summary.md")
    if not summary.startswith("# Lambert solvers on "):
        return
    for stem in filter(_UNLISTED_FIGURE.fullmatch, re.findall(r"\]\(figures/([\w-]+)\.png\)", summary)):
        yield from (f"figures/{stem}.png", f"figures/{stem}.pdf")
    for path in directory.glob("tables/*.md"):
        name, table = f"tables/{path.stem}", _text(path)
        if _UNLISTED_TABLE.fullmatch(path.stem) and (f"({name}.md)" in summary or (table and table in summary)):
            yield from (name + suffix for suffix in _FOLDERS["tables"])
    yield from ("report.html", "summary.md")


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
