"""What a report opens with: the findings of a check, or the warning that a solver seems to be called wrongly."""

from lambertbench._core.text import counted
from lambertbench._storage.manifest import Manifest
from lambertbench.reports._face import Block, Listing, Section, Statement


def check_sections(manifest: Manifest) -> list[Section]:
    if (check := manifest.get("check")) is None:
        warnings = [Statement("poor", record["warning"]) for record in manifest["solvers"] if "warning" in record]
        return [Section("Read this first", tuple(warnings))] if warnings else []
    blocks: list[Block] = [Statement("silent" if check["findings"] else "good", check["verdict"]), *check["notes"]]
    blocks += ["It was called as:", Listing("\n  ".join(check["call"]))]
    for finding in check["findings"]:
        extent = counted(finding["count"], "problem")
        if finding["evidence"].get("count_is_estimated"):
            extent = f"about {extent}"
        rest = f"{finding['summary']}. Cure: {finding['cure']}"
        blocks.append(Statement("poor", f"{finding['cause']} ({extent}):", rest))
        blocks.append(Listing(f"{finding['example']['call']}\ngives {finding['example']['result']}"))
    if len(manifest["solvers"]) > 2:
        blocks.append("Below, the peers were asked the gauntlet and the uses alone: compare scores, and not counts.")
    return [Section(f"The check of {check['solver']}", tuple(blocks))]
