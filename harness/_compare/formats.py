"""A comparison for a terminal, a pull request and a CI server."""

from collections.abc import Iterator, Sequence
from xml.etree import ElementTree

from lambertbench._compare.comparison import ComparisonDetails
from lambertbench._compare.gate import Measure
from lambertbench._compare.timing import TimeChange
from lambertbench._compare.verdicts import SolverComparison, VerdictCounts
from lambertbench._core.text import markdown_text

_SENTENCES_LISTED = 40
"""It keeps a pull request's comment under GitHub's limit. JSON and JUnit have every one."""


def headings(details: ComparisonDetails) -> tuple[str, ...]:
    return "suite", "solver", "problems", *map(str, details.measures)


def verdict_rows(details: ComparisonDetails) -> Iterator[tuple[str, ...]]:
    for match in details.matches:
        compared = match.counts[Measure.OUTCOMES].compared
        verdicts = (_count_words(match.counts.get(each)) for each in details.measures if each is not Measure.TIME)
        yield match.suite, match.title, f"{compared:,}", *verdicts, _time_words(match.time)


def headline(details: ComparisonDetails) -> str:
    return f"{'FAILED' if details.failures else 'Passed'}: {details.new.name} against {details.base}"


def abridged(sentences: Sequence[str]) -> list[str]:
    rest = len(sentences) - _SENTENCES_LISTED
    if rest <= 0:
        return list(sentences)
    return [*sentences[:_SENTENCES_LISTED], f"And {rest:,} more, which --json lists."]


def escaped(text: str) -> str:
    """Spell out control characters, which neither a terminal nor XML takes as text."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def markdown(details: ComparisonDetails) -> str:
    def line(cells: Sequence[str]) -> str:
        marked = (
            f"**{markdown_text(cell)}**" if cell.startswith("regressed") else markdown_text(cell) for cell in cells
        )
        return f"| {' | '.join(marked)} |"

    table = [
        line(headings(details)),
        "|---|---|--:|" + "---|" * len(details.measures),
        *map(line, verdict_rows(details)),
    ]
    blocks = [f"### {markdown_text(headline(details))}"]
    if details.matches:
        blocks.append("\n".join(table))
    for title, sentences in (("Why it fails", details.failures), ("Remarks", details.remarks)):
        if sentences:
            blocks += [f"**{title}**", "\n".join(f"- {markdown_text(sentence)}" for sentence in abridged(sentences))]
    return "\n\n".join(blocks) + "\n"


def junit(details: ComparisonDetails) -> bytes:
    """Write a test for each suite, solver and measure, and one for whether everything could be compared."""
    root = ElementTree.Element("testsuites", name="lambertbench compare")
    whole = _add(root, "testsuite", name="coverage")
    _add_failure(_add(whole, "testcase", classname="coverage", name="everything was compared"), details.shortfalls)
    for match in details.matches:
        suite = _add(root, "testsuite", name=f"{match.suite}: {match.title}")
        for measure in (*match.counts, Measure.TIME):
            _add_measure(suite, details, match, measure)
    for element in (root, *root):
        for total, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
            element.set(total, str(len(list(element.iter(tag)))))
    del root.attrib["skipped"]  # the schema has it only on a suite
    ElementTree.indent(root)
    content: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return content + b"\n"


def _add_measure(
    suite: ElementTree.Element, details: ComparisonDetails, match: SolverComparison, measure: Measure
) -> None:
    test = _add(suite, "testcase", classname=f"{match.suite}.{match.title}", name=measure)
    sentences = [each.sentence for each in details.regressions if each.match is match and each.measure is measure]
    if measure is Measure.TIME and match.time.reason:
        _add(test, "skipped", message=f"inconclusive: {match.time.reason}")
    elif measure is not Measure.TIME and match.counts[measure].verdict == "inconclusive":
        _add(test, "skipped", message="inconclusive: no longer reported")
    elif measure in details.gated:
        _add_failure(test, sentences)
    elif sentences:
        _add(test, "skipped", message=f"not gated: {sentences[0]}")


def _add_failure(test: ElementTree.Element, sentences: Sequence[str]) -> None:
    if sentences:
        _add(test, "failure", message=sentences[0]).text = "\n".join(map(escaped, sentences))


def _add(parent: ElementTree.Element, tag: str, **attributes: str) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, {name: escaped(value) for name, value in attributes.items()})


def _count_words(count: VerdictCounts | None) -> str:
    if count and count.verdict == "inconclusive":
        return f"inconclusive (no longer reported: {count.lost:,})"
    if not count or not count.compared:
        return "no data"
    return f"{count.verdict} ({changed:,})" if (changed := count.regressed or count.improved) else count.verdict


def _time_words(time: TimeChange) -> str:
    if time.ratio is None:
        return time.verdict
    return f"{time.verdict} (×{time.ratio:.2f}{', slower' if time.verdict == 'regressed' else ''})"
