"""What `lambertbench compare` prints and writes."""

from dataclasses import dataclass
from pathlib import Path

from rich.text import Text

from lambertbench._cli.summary import new_table, print_table
from lambertbench._compare.comparison import ComparisonDetails
from lambertbench._compare.formats import abridged, escaped, headings, headline, junit, markdown, verdict_rows
from lambertbench._compare.regression_suite import HEADER, regression_suite
from lambertbench._storage.files import write_output
from lambertbench._storage.run import MANIFEST, RESULTS
from lambertbench.solvers._face import BadInputError

_MAP_SUFFIXES = (".png", ".pdf", ".svg")
_STYLES = {"regressed": "bold red", "improved": "green", "inconclusive": "dim"}


def print_comparison(details: ComparisonDetails) -> None:
    if details.matches:
        table = new_table(*(names := headings(details)), left=len(names))
        for row in verdict_rows(details):
            table.add_row(*(Text(escaped(cell), _STYLES.get(cell.partition(" ")[0], "")) for cell in row))
        print_table(table)
        print()
    for sentence in (*abridged(details.remarks), *abridged(details.failures), headline(details)):
        print(escaped(sentence))


@dataclass(frozen=True)
class Outputs:
    markdown: Path | None
    junit: Path | None
    map: Path | None
    regressions: Path | None

    def check(self, *sides: Path) -> None:
        if self.map and self.map.suffix.lower() not in _MAP_SUFFIXES:
            raise BadInputError(f"the map is a file that ends in {', '.join(_MAP_SUFFIXES)}, not {self.map}")
        taken = {path.resolve() for side in sides for path in (side, side / MANIFEST, side / RESULTS)}
        for path in filter(None, vars(self).values()):
            if path.is_dir() or path.resolve() in taken:
                raise BadInputError(f"cannot write to {path}: it is a directory, an input or another output")
            taken.add(path.resolve())
        # The other outputs are reports; a suite of this name may well be somebody's own work.
        if self.regressions and self.regressions.is_file():
            with self.regressions.open(encoding="utf-8", errors="replace") as file:
                first_line = file.readline(2 * len(HEADER))
            if first_line and first_line.rstrip() != HEADER:
                raise BadInputError(
                    f"{self.regressions} was not written by compare. Nothing was overwritten; "
                    "choose another --regressions"
                )

    def write(self, details: ComparisonDetails) -> None:
        if self.markdown:
            write_output(self.markdown, markdown(details))
        if self.junit:
            write_output(self.junit, junit(details))
        if self.regressions and (text := regression_suite(details, self.regressions.parent)):
            write_output(self.regressions, text)
        if self.map:
            from lambertbench._compare.difference_map import map_file

            write_output(self.map, map_file(details, self.map.suffix.lower()[1:]))
