"""manifest.json: what was run, how and where."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NotRequired

from typing_extensions import TypedDict  # before Python 3.12, pydantic takes no other

from lambertbench.solvers._face import BadInputError

if TYPE_CHECKING:
    from pydantic import TypeAdapter

FORMAT = "lambertbench-run"
FORMAT_VERSION = 1


class AxisRecord(TypedDict):
    name: str
    values: list[float] | list[str]
    scale: str
    magnify: NotRequired[list[float]]
    """Only a magnified axis has this."""


class ExpectRecord(TypedDict):
    v1: list[float] | None
    v2: list[float] | None
    within: float
    error: float | None
    """This is the printed answer's distance from the reference, or None where no transfer exists."""
    met: bool


class WorkedExampleRecord(TypedDict):
    name: str
    p_start: list[float] | None
    note: str | None


class CaseRecord(TypedDict):
    id: str
    kind: str
    count: int
    axes: list[AxisRecord]
    source: str | None
    units: dict[str, str] | None
    expect: ExpectRecord | None
    known_failures: dict[str, str]
    worked_example: NotRequired[WorkedExampleRecord | None]
    """The runs of the first release lack this."""
    reading: NotRequired[list[str]]
    """For a table, these sentences say how its columns were read."""


class SuiteRecord(TypedDict):
    name: str
    origin: str
    text: str
    tolerance: float
    tolerance_m_s: NotRequired[float]
    """This is there if the tolerance is a speed. The relative one is then zero."""
    settings: dict[str, dict[str, Any]]
    """This gives, by the label of each solver that ran this suite, the settings that it was given."""
    cases: list[CaseRecord]
    chunks: list[int]
    """This counts the problems in each chunk."""
    yardsticks: dict[str, list[float | None]]
    """This gives, by label and chunk, the seconds that a fixed piece of work took beside the solver."""
    sweeps: NotRequired[dict[str, str]]
    """This gives the solver's label by that of each step of a sweep. The runs of the first release lack it."""


class EnvelopeRecord(TypedDict):
    limits: dict[str, float] | None
    """This is None if no safe envelope was found."""
    trials: int
    """So many problems inside the limits were put to the solver after the last change to them. None failed."""
    tolerance: float
    settings: dict[str, Any]
    sentence: str


class SolverRecord(TypedDict):
    label: str
    spec: str | None
    """This is what `--solver` takes, or None for a callable or graded answers."""
    citation: str | None
    domain: str
    version: str | None
    code_digest: str
    called: str
    """`compiled` (built in), `native` (other compiled code, in a compiled loop), `python` (a call a problem), `batch`
    (a Python call a batch), `interpreted` (inside another interpreter), `piped` (a command) or `reported` (a file)."""
    notes: list[str]
    """These sentences go into every summary, and say such things as how to have the solver asked more."""
    warning: NotRequired[str]
    """This says that the solver seems to be called wrongly, and is to be read before its counts."""
    outcomes: dict[str, int]
    """This counts the rows by outcome."""
    sharp: int
    timed_problems: int
    timed_seconds: float
    """One pass over `timed_problems` took this long, so their ratio is the throughput."""
    empty_call_seconds: NotRequired[float]
    """Where it is called through Python, the same clock gives this for a function that does nothing."""
    best_settings: NotRequired[str]
    """This gives in words the settings that were chosen for it as the best of a few."""
    envelope: NotRequired[EnvelopeRecord]


class MachineRecord(TypedDict):
    host: str
    processor: str
    cores: int
    system: str
    python: str
    versions: NotRequired[dict[str, str]]
    """These are the libraries on this machine, which on a cluster may differ from the client's."""


class CheckRecord(TypedDict):
    solver: str
    call: list[str]
    verdict: str
    notes: list[str]
    findings: list[dict[str, Any]]
    """They are as in findings.json."""
    problems: NotRequired[int]
    """So many problems of the list were taken. The checks of version 0.1.0 lack this, and all that follows."""
    seconds: NotRequired[float | None]
    """That count was chosen for so many seconds. It is None if the user gave the count."""
    uses: NotRequired[list[str]]
    """The check was for these uses and suites alone. It is empty for the whole list."""
    fitness: NotRequired[list[dict[str, Any]]]
    overview: NotRequired[list[str]]
    """These lines say which of the uses it is fit for."""
    changes: NotRequired[list[str]]
    """These lines compare it with the check that it replaced."""


class Manifest(TypedDict):
    format: str
    format_version: int
    fingerprint: str
    """This is a hash of everything that decides the rows."""
    started: str
    finished: str
    problems: int
    rows: int
    reference_fallbacks: int
    """The compiled reference handed so many problems to mpmath."""
    limits: dict[str, float]
    """Plug-ins were allowed this timeout, memory_gb and give_up_after."""
    suites: list[SuiteRecord]
    solvers: list[SolverRecord]
    versions: dict[str, str]
    machines: dict[str, MachineRecord]
    """The keys are those that the `machine` column holds."""
    check: NotRequired[CheckRecord]
    """Only a run that `check` made has this."""


def check_version(content: dict[str, Any], newest: int, file: Path, whole: Path) -> None:
    """`whole` is what the user named: the file itself, or the directory that it describes."""
    version = content.get("format_version")
    if not isinstance(version, int) or version < 1:
        raise BadInputError(f"{file} is damaged: its format_version is {version!r}")
    if version > newest:
        raise BadInputError(
            f"{whole} has the newer format {version}, and this release reads up to {newest}; upgrade it"
        )


def check_manifest(manifest: Manifest, file: Path) -> None:
    """Keys that `Manifest` does not know are let be."""
    from pydantic import ValidationError

    try:
        _adapter().validate_python(manifest, strict=True)
    except ValidationError as error:
        fault = error.errors()[0]
        place = ".".join(map(str, fault["loc"]))
        cause = f"it lacks {place}" if fault["type"] == "missing" else f"{place} has the wrong type"
        raise BadInputError(f"{file} is damaged: {cause}") from None


@cache
def _adapter() -> "TypeAdapter[Manifest]":
    from pydantic import TypeAdapter  # workers import this module, and check no manifest

    return TypeAdapter(Manifest)
