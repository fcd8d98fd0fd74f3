"""From sections to the files of a report."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import count, islice
from typing import Any

from lambertbench._core.text import file_stem, markdown_text, one_line
from lambertbench._parallel import side_by_side
from lambertbench.reports._charts.style import house_style, rendered
from lambertbench.reports._content.blocks import Block, Chart, Listing, Maps, Section, Statement, StatementLists, Table
from lambertbench.reports._maps.colours import QUANTITIES, ColourScale, layers_for
from lambertbench.reports._maps.planes import REFERENCE, Plane
from lambertbench.reports._maps.side_by_side import MapFigure
from lambertbench.reports._output.packing import packed
from lambertbench.reports._output.page import page
from lambertbench.reports._output.tables import as_csv, as_latex, as_markdown

File = tuple[str, bytes]
"""A path inside the run directory, and its content."""
Drawing = Callable[[], dict[str, bytes]]

_LEAST_PANELS_TO_SHARE = 12
"""A report with fewer panels of maps is drawn in about the time that another process needs to import matplotlib."""


def report_files(
    title: str, subtitle: str, sections: Sequence[Section], suites: Mapping[str, Any], taken: set[str], cores: int
) -> Iterator[File]:
    """The page comes last. `suites` tells it how to reproduce a cell. No file gets a stem that is `taken`."""
    writer = _BlockWriter(taken)
    writer.summary += [f"# {markdown_text(title)}", markdown_text(subtitle)]
    pictures: dict[Chart, bytes] = {}
    with house_style():
        for section in sections:
            writer.summary.append(f"## {markdown_text(section.title)}")
            for block in section.blocks:
                yield from writer.files(block)
    # The longest start first.
    drawings, planes = [*writer.map_drawings, *writer.chart_drawings], list(dict.fromkeys(writer.planes))
    jobs: list[Callable[[], Any]] = [*drawings, *(partial(packed, plane) for plane in planes)]
    is_worth_sharing = sum(len(plane.layers) for plane in writer.planes) >= _LEAST_PANELS_TO_SHARE
    results = side_by_side(jobs, cores if is_worth_sharing else 1, imports=[__name__])
    for files in islice(results, len(drawings)):
        yield from files.items()
        pictures |= {writer.charts[name]: content for name, content in files.items() if name in writer.charts}
    pixels = dict(zip(planes, results, strict=True))
    yield "summary.md", ("\n\n".join(writer.summary) + "\n").encode()
    yield "report.html", page(title, subtitle, sections, pictures, pixels, suites).encode(errors="replace")


class _BlockWriter:
    """Writes each block's tables, and keeps its words for the summary and its figures to be drawn."""

    def __init__(self, taken: set[str]) -> None:
        self.summary: list[str] = []
        self.charts: dict[str, Chart] = {}
        """By the path of the PNG."""
        self.chart_drawings: list[Drawing] = []
        self.map_drawings: list[Drawing] = []
        self.planes: list[Plane] = []
        self._taken = set(taken)

    def files(self, block: Block) -> Iterator[File]:
        match block:
            case str():
                self.summary.append(markdown_text(block))
            case Statement():
                self.summary.append(_statement(block))
            case Listing():
                self.summary.append("\n".join(f"    {one_line(line)}" for line in block.text.split("\n")))
            case StatementLists():
                for subject, findings in block.subjects.items():
                    self.summary += [f"### {markdown_text(subject)}", "\n".join(f"- {_statement(f)}" for f in findings)]
            case Table():
                yield from self._table(block)
            case Chart():
                stem = self._stem("figures", block.name)
                self.charts[f"{stem}.png"] = block
                self.chart_drawings.append(partial(_chart_files, block, stem))
                self.summary += [f"![{file_stem(block.name)}]({stem}.png)", markdown_text(block.caption)]
            case Maps():
                self._maps(block)

    def _table(self, table: Table) -> Iterator[File]:
        stem, markdown = self._stem("tables", table.name), as_markdown(table)
        self.summary += [
            markdown_text(table.caption),
            f"See [{stem}.md]({stem}.md)." if table.folded else markdown.rstrip(),
        ]
        for suffix, text in {"csv": as_csv(table), "md": markdown, "tex": as_latex(table)}.items():
            yield f"{stem}.{suffix}", text.encode(errors="replace")

    def _maps(self, maps: Maps) -> None:
        self.planes += maps.planes
        for plane in maps.planes:
            layers = layers_for(plane, maps.scales[0].quantity)
            caption = plane.note if layers == [REFERENCE] else plane.caption
            self.summary += [f"### {markdown_text(plane.title)}", markdown_text(caption)]
            if not layers:
                continue
            name = file_stem(plane.name)[:50]
            scales = {self._stem("figures", f"{name}-{scale.quantity}"): scale for scale in maps.scales}
            self.map_drawings.append(partial(_map_files, plane, layers, scales))
            self.summary.append("\n".join(f"![{QUANTITIES[s.quantity]}]({stem}.png)" for stem, s in scales.items()))

    def _stem(self, folder: str, name: str) -> str:
        plain = f"{folder}/{file_stem(name)}"
        stem = next(stem for n in count(1) if (stem := plain if n == 1 else f"{plain}-{n}") not in self._taken)
        self._taken.add(stem)
        return stem


@house_style()
def _chart_files(chart: Chart, stem: str) -> dict[str, bytes]:
    return {f"{stem}.{suffix}": content for suffix, content in rendered(chart.draw()).items()}


@house_style()
def _map_files(plane: Plane, layers: Sequence[str], scales: Mapping[str, ColourScale]) -> dict[str, bytes]:
    figure = MapFigure(plane, layers)
    return {
        f"{stem}.{suffix}": content
        for stem, scale in scales.items()
        for suffix, content in rendered(*figure.painted(scale)).items()
    }


def _statement(finding: Statement) -> str:
    return f"**{markdown_text(finding.lead)}** {markdown_text(finding.rest)}"
