"""A scan on the page: what is to be fitted, and how far it has come."""

from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from wfdash.io.intake import Intake, Question, counted
from wfdash.io.readers import vcf
from wfdash.io.source import Source
from wfdash.model import History, InputError
from wfdash.plots.manhattan import Genome, genome
from wfdash.scanning import DEFAULT_MODEL, Locus, Scan
from wfdash.ui.files.importer_form import Given
from wfdash.ui.work.pool import Job

MAX_VARIANTS = 20_000


class Plan(NamedTuple):
    scan: Scan
    genome: Genome
    total: int


@dataclass
class Run:
    """Its job only appends to `loci`, so the page may read the first `done` of them at any time."""

    plan: Plan
    loci: list[Locus] = field(default_factory=list)
    done: int = 0
    job: Job | None = None

    @property
    def finished(self) -> bool:
        return self.done == self.plan.total

    @property
    def status(self) -> str:
        progress = f"{self.done:,} of {counted(self.plan.total, 'variant')}"
        if self.job:
            return "Waiting for another user's scan to end" if self.job.waiting and not self.done else progress
        unfitted = sum(locus.log_bayes_factor is None for locus in self.loci[: self.done])
        ending = f"; {unfitted:,} could not be fitted, as the table explains" if unfitted else ""
        return (f"Finished {counted(self.done, 'variant')}" if self.finished else f"Stopped at {progress}") + ending


def make_plan(intake: Intake, given: Given) -> Plan:
    files, current, keep = given
    if not (source := files.get("samples")):
        raise Question("Add the VCF.", "samples")
    history: Source | History | None = files.get("history")
    if keep:
        if current is None:
            raise InputError("The open analysis has a mistake, so nothing can be kept of it. Fix it first.")
        intake.take_scales(current)
        history = history or current.history
    scan = Scan.prepare(intake, source, files.get("dates"), history, DEFAULT_MODEL)
    with source.blamed():
        sites = [scan.site(variant) for variant in islice(vcf.variants(source), MAX_VARIANTS + 1)]
        if len(sites) > MAX_VARIANTS:
            raise InputError(f"the page scans up to {MAX_VARIANTS:,} variants. Keep a region, or use `wfdash scan`.")
    return Plan(scan, genome(filter(None, sites)), len(sites))
