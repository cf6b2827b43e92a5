"""A scan on the page: what is to be fitted, and how far it has come."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from wfdash.io.intake import Intake, Question
from wfdash.io.source import Source
from wfdash.model import Analysis, History, InputError
from wfdash.model.suggestion import ERROR_RATE
from wfdash.results.wording import counted
from wfdash.scanning import DEFAULT_MODEL, Scan
from wfdash.scanning.findings import Findings
from wfdash.scanning.rows import count
from wfdash.ui.files.importer_form import Given
from wfdash.ui.work.pool import Job

MAX_VARIANTS = 3_000_000  # a tab holds about 170 bytes for each
SERVED: dict[str, Findings] = {}  # the table that `wfdash serve --scan` gives every tab, by its name


class OwnHistory(NamedTuple):
    """A history learned from a panel, or edited since. It holds while the files and the choices are as in `key`."""

    key: tuple[Any, ...]
    history: History
    band: tuple[tuple[float, ...], ...] = ()
    credit: str = ""
    notes: tuple[str, ...] = ()
    table: str = ""  # as `wfdash learn` writes it


class Options(NamedTuple):
    miscalls: bool = False
    onset: bool = False
    own: OwnHistory | None = None


class ScanSetup(NamedTuple):
    scan: Scan
    key: tuple[Any, ...]
    own: OwnHistory | None

    def with_history(self, analysis: Analysis) -> Analysis:
        """A locus of this scan, with the band and the credit of its history."""
        if not self.own:
            return analysis
        return replace(analysis, size_band=self.own.band, source=f"{analysis.source} History {self.own.credit}.")


@dataclass
class ScanJob:
    """A table that was opened has a `name`."""

    findings: Findings | None = None
    name: str = ""
    progress: float = 0.0
    job: Job | None = None

    @property
    def done(self) -> int:
        return count(self.findings.rows) if self.findings else 0

    @property
    def resumable(self) -> bool:
        return bool(self.findings and not (self.findings.finished or self.job or self.name))

    @property
    def status(self) -> str:
        done = counted(self.done, "variant")
        if self.job and not self.done:
            return "Waiting for another user's scan to end" if self.job.waiting else "Starting…"
        if self.job or not (self.findings and self.findings.finished):
            return f"{self.name}: {done}, unfinished" if self.name else done if self.job else f"Stopped after {done}"
        unfitted = self.findings.unfitted
        ending = f"; {unfitted:,} could not be fitted, as their notes explain" if unfitted else ""
        return (f"{self.name}: {done}" if self.name else f"Finished {done}") + ending


def make_plan(intake: Intake, given: Given, options: Options) -> ScanSetup:
    files, current, keep = given
    if not (source := files.get("samples")):
        raise Question("Add the panel: a VCF, or a .geno or .bed file with its two lists.", "samples")
    history: Source | History | None = files.get("history")
    if keep:
        if current is None:
            raise InputError("The open analysis has a mistake, so nothing can be kept of it. Fix it first.")
        intake.take_scales(current)
        history = history or current.history
    key = (dict(files), keep, replace(intake.choices, reference_size=None))
    own = options.own if options.own and options.own.key == key else None
    if own:
        intake.understood.append(f"The history is the one {own.credit}.")
    model = replace(DEFAULT_MODEL, error_rate=ERROR_RATE * options.miscalls)
    scan = Scan.prepare(intake, source, files.get("dates"), own.history if own else history, model, onset=options.onset)
    check_size(scan.cohort.total or 0)
    return ScanSetup(scan, key, own)


def check_size(variants: int) -> None:
    if variants > MAX_VARIANTS:
        raise InputError(
            f"the page holds up to {MAX_VARIANTS:,} variants. Keep some chromosomes, or use `wfdash scan`."
        )
