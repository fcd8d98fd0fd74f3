"""What a report opens with: the findings of a check, or the warning that a solver seems to be called wrongly."""

from lambertbench._core.text import extent
from lambertbench._storage.manifest import Manifest
from lambertbench.reports._face import Block, Listing, Section, Statement


def check_sections(manifest: Manifest) -> list[Section]:
    if (check := manifest.get("check")) is None:
        warnings = [Statement("poor", record["warning"]) for record in manifest["solvers"] if "warning" in record]
        return [Section("Read this first", tuple(warnings))] if warnings else []
    blocks: list[Block] = []
    for heading, *lines in filter(None, (check.get("changes"), check.get("overview"))):
        blocks += [Statement("", heading), *([Listing("\n".join(lines))] if lines else [])]
    if check.get("uses"):
        answers = zip(check["verdict"].split("\n"), check["fitness"], strict=True)
        blocks += [Statement("good" if fitness["is_fit"] else "silent", *_split(line)) for line, fitness in answers]
    else:
        is_partial = not check["verdict"].startswith("No fault")
        blocks.append(Statement("silent" if check["findings"] else "fair" if is_partial else "good", check["verdict"]))
    blocks += [*check["notes"], "It was called as:", Listing("\n  ".join(check["call"]))]
    for number, finding in enumerate(check["findings"], 1):
        rest = f"{finding['summary']}. Cure: {finding['cure']}"
        title = f"{number}. {finding['cause']} ({extent(finding['count'], finding['evidence'])}):"
        blocks.append(Statement("poor", title, rest))
        blocks.append(Listing(f"{finding['example']['call']}\ngives {finding['example']['result']}"))
    if len(manifest["solvers"]) > 2 and not check.get("uses"):
        blocks.append("Below, the peers were asked the gauntlet and the uses alone: compare scores, and not counts.")
    return [Section(f"The check of {check['solver']}", tuple(blocks))]


def _split(line: str) -> tuple[str, str]:
    """Part the answer from its reasons."""
    answer, _, reasons = line.partition(": ")
    return f"{answer}:", reasons
