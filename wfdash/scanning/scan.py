"""Streaming a panel through an executor: blocks of variants are screened together, and strong hits refitted alone."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor, Future
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from wfdash.engines.grid import evidence
from wfdash.io.formats import read_history
from wfdash.io.importing import complete
from wfdash.io.intake import Intake, quote
from wfdash.io.provenance import describe_import
from wfdash.io.readers.genotypes import Block, Chunk, Cohort, read_cohort
from wfdash.io.readers.genotypes.locus import not_an_autosome
from wfdash.io.readers.genotypes.vcf_cells import REMARKS
from wfdash.io.source import Source
from wfdash.model import Analysis, History, InputError, Model, Sample
from wfdash.results.wording import counted
from wfdash.scanning.batch import Calls, Design
from wfdash.scanning.rows import ESTIMATES, LABELS, ONSET, TEXT, Rows, add_note
from wfdash.scanning.transitions import Values

T = TypeVar("T")

DEFAULT_MODEL = Model(origin="standing", dominance=0.5)
STRONG = 4.6  # a log Bayes factor from which a variant is refitted: far enough under 5 that none over it is missed
_LONGEST_FIELD = 1000
_MOST_CALLS = 6_000_000  # in a block, which bounds memory


class _Screened(NamedTuple):
    """The rows in `refit` await the grid engine, and `block` has their calls alone."""

    rows: Rows
    refit: Values
    block: Block
    progress: float


@dataclass(frozen=True, eq=False)
class Scan:
    """`template` has the history and the model of every locus, and a sample for each of the cohort's dates."""

    cohort: Cohort
    template: Analysis
    onset: bool = False

    @classmethod
    def prepare(
        cls,
        intake: Intake,
        source: Source,
        dates: Source | None,
        history: Source | History | None,
        model: Model,
        *,
        onset: bool = False,
    ) -> "Scan":
        """Bounds that the model leaves open come from the dates alone: Bayes factors compare only under one prior."""
        if onset and not is_batched(model):
            raise InputError(
                "the onset is scanned for a standing variant of fixed dominance, beside constant selection. Leave "
                "the origin and the timing as they are, and give the dominance a number."
            )
        sizes = read_history(history, intake) if isinstance(history, Source) else history
        cohort = open_cohort(intake, source, dates)
        with (dates or source).blamed():
            marks = complete(tuple(Sample(date.years_ago, 1, 0) for date in cohort.dates), sizes, model, intake)
        most = np.bincount(cohort.group, cohort.ploidy).tolist()
        template = replace(
            marks,
            samples=tuple(Sample(date.years_ago, size, 0) for date, size in zip(cohort.dates, most, strict=True)),
            model=replace(model, alpha_bound=marks.alpha_bound, max_age_years=marks.max_age_years),
        )
        mode = {None: "free dominance", 0.5: "additive selection"}.get(model.dominance, f"h = {model.dominance}")
        intake.understood.append(
            f"Each ALT allele is fitted as a {'standing variant' if model.origin == 'standing' else 'new mutation'} "
            f"under {mode}, with |s| at most {template.units.to_s(template.alpha_bound):.3g}"
            + (f" and {100 * model.error_rate:g}% of chromosomes miscalled." if model.error_rate else ".")
        )
        first = cohort.block(0, 1)
        for remark, calls in first.remarks.items():
            intake.assume("At the first variant: " + REMARKS[remark].format(counted(calls, "call")))
        return cls(cohort, template, onset)

    def run(
        self, executor: Executor, *, workers: int, block: int = 512, skip: int = 0, stop: Callable[[], bool] = bool
    ) -> Generator[tuple[Rows, float], None, None]:
        """Blocks of rows in the file's order, after the first `skip`, each with the share of the file read by then.

        Only a few blocks for each of the `workers` are under way, so memory does not grow with the file. It ends
        early once `stop` is true. If the file proves damaged, the rows before the damage still arrive.
        """
        model, batched = self.template.model, is_batched(self.template.model)
        dominance = 0.5 if model.dominance is None else model.dominance
        design = Design(replace(self.template, model=replace(model, dominance=dominance)), self.onset)
        size = max(min(block if batched else 16, _MOST_CALLS // len(self.cohort.group)), 1)
        sent: set[Future[Any]] = set()
        damage: list[InputError] = []

        def send(function: Callable[..., T], *arguments: Any) -> Future[T]:
            sent.add(future := executor.submit(function, *arguments))
            future.add_done_callback(sent.discard)
            return future

        def screening() -> Iterator[Future[_Screened]]:
            try:
                for chunk in self.cohort.chunks(size, skip):
                    yield send(screen, design, self.cohort.group, chunk, batched, bool(self.cohort.total))
            except InputError as error:
                damage.append(error)

        def refitting() -> Iterator[tuple[_Screened, list[Future[dict[str, Any]]]]]:
            for future in _ahead(screening(), workers + 1):
                if stop():
                    return
                screened = future.result()
                samples = (self.cohort.samples(screened.block, row) for row in range(len(screened.refit)))
                yield screened, [send(refit, replace(self.template, samples=own), self.onset) for own in samples]

        try:
            with threadpool_limits(1, "blas"):
                for (rows, refitted, _, progress), futures in _ahead(refitting(), workers + 1):
                    for row, future in zip(refitted, futures, strict=True):
                        _amend(rows, row, future.result(), batched)
                    leaning = np.abs([rows[name] for name in ESTIMATES[1:]]).max(axis=0) > 0.9 * self._bound
                    add_note(rows, leaning, "The interval leans on the prior's bound.")
                    yield rows, progress
                    if stop():
                        return
        finally:
            for unwanted in sent.copy():
                unwanted.cancel()
        if damage:
            raise damage[0]

    def analysis(self, block: Block, row: int) -> Analysis:
        """What is fitted for one variant."""
        variant = block.variants[row]
        if not (samples := self.cohort.samples(block, row)):
            raise InputError(block.faults.get(row) or f"no dated specimen has a call at {quote(variant.name)}.")
        intake = Intake(derived=variant.alt, provenance=self.cohort.provenance(variant))
        source = describe_import(intake, self.cohort.source, None)
        name = variant.name[:_LONGEST_FIELD]
        return replace(self.template, samples=samples, name=name, source=source, provenance=intake.provenance)

    @property
    def _bound(self) -> float:
        return self.template.units.to_s(self.template.alpha_bound)


def open_cohort(intake: Intake, source: Source, dates: Source | None) -> Cohort:
    with source.blamed():
        cohort = read_cohort(source, dates, intake)
    with (dates or source).blamed():
        if cohort.dates[0].years_ago == cohort.dates[-1].years_ago:
            raise InputError("the specimens all have one date, and change takes two or more. Check the dates.")
    return cohort


def is_batched(model: Model) -> bool:
    """Whether variants can be screened together. Otherwise the grid engine fits every one."""
    return model.origin == "standing" and model.dominance is not None and model.timing == "constant"


def calls_of(block: Block, group: Values) -> Calls:
    return Calls(*block.counts(group), block.soft, block.likelihoods, group)


def screen(design: Design, group: Values, chunk: Chunk, batched: bool, numbered: bool) -> _Screened:
    """An executor's task, as is `refit`. Their arguments and results can be pickled."""
    block = chunk.decode()
    calls = calls_of(block, group)
    called = calls.called()
    spread = design.years[called.argmax(axis=1)] > design.years[::-1][called[:, ::-1].argmax(axis=1)]
    rows, usable = _described(block, spread, numbered)
    fits = design.fit(calls.take(usable))
    s2 = design.template.units.to_s(fits.alpha2.T)
    s1 = (design.template.model.dominance or 0) * s2
    s1[1:].sort(axis=0)
    found = dict(zip(ESTIMATES, (fits.log_bayes_factor, *s2, *s1), strict=True)) | {"z": fits.deviate}
    strongest = fits.log_bayes_factor
    if fits.onset_log_bayes_factor is not None:
        found |= dict(zip(ONSET, fits[3:], strict=True))
        strongest = np.maximum(strongest, fits.onset_log_bayes_factor)
    for name, values in found.items():
        rows[name] = np.full(len(usable), np.nan)
        rows[name][usable] = values
    doubted = np.flatnonzero(usable)[~(strongest < STRONG) | (not batched)]
    kept = (block.chromosomes, block.copies, block.soft, block.likelihoods)
    own: list[Any] = [None if values is None else values[doubted] for values in kept]
    return _Screened(rows, doubted, Block(0, [], *own), chunk.progress)


def refit(analysis: Analysis, onset: bool) -> dict[str, Any]:
    """One variant's entries, by the grid engine."""
    try:
        analysis.check_fittable()
        fit = evidence(analysis)
        s2, s1 = (analysis.units.to_s(np.asarray(alpha))[[2, 0, 4]] for alpha in (fit.alpha2, fit.alpha1))
        found, resolved = dict(zip(ESTIMATES, (fit.log_bayes_factor, *s2, *s1), strict=True)), fit.resolved
        if onset:
            late = evidence(replace(analysis, model=replace(analysis.model, timing="starts", change_range=None)))
            assert late.change_years is not None
            found |= dict(zip(ONSET, (late.log_bayes_factor, late.change_years[2]), strict=True))
            resolved &= late.resolved
        if not np.isfinite(list(found.values())).all():
            raise InputError("the grid engine found no finite answer.")
    except (ValueError, ArithmeticError) as error:
        nothing = dict.fromkeys((*ESTIMATES, "z", *ONSET * onset), np.nan)
        return nothing | {"note": str(error)[:1].upper() + str(error)[1:]}
    return found | {"note": "" if resolved else "The grid could not resolve this posterior, so the values are rough."}


def _described(block: Block, spread: Values, numbered: bool) -> tuple[Rows, Values]:
    """The columns that need no fit, and which variants can have one. `spread` is true with calls on several dates."""
    fields = zip(*(variant[1:6] for variant in block.variants), strict=True)
    rows: Rows = {
        name: np.array([text[:_LONGEST_FIELD] for text in texts], TEXT)
        for name, texts in zip(LABELS, fields, strict=True)
    }
    rows["chromosomes"], rows["derived"] = (totals.astype(float) for totals in block.totals())
    usable, notes = spread.copy(), []
    odd = {name: not_an_autosome(name, numbered) for name in {variant.chromosome for variant in block.variants}}
    for row, (variant, size) in enumerate(zip(block.variants, rows["chromosomes"].tolist(), strict=True)):
        if note := block.faults.get(row, ""):
            rows["chromosomes"][row] = rows["derived"][row] = np.nan
        elif variant.place is None:
            note = f"Line {variant.line}: the position {quote(variant.position)} is not a whole number."
        elif not size:
            note = f"Line {variant.line}: no dated specimen has a call."
        if note:
            usable[row] = False
        else:
            note = "" if variant.filter in ("PASS", ".") else f"FILTER is {variant.filter[:100]}. "
            note += odd[variant.chromosome] if spread[row] else "All the calls are from one date."
        notes.append(note.rstrip())
    return rows | {"note": np.array(notes, TEXT)}, usable


def _amend(rows: Rows, row: int, found: dict[str, Any], batched: bool) -> None:
    if batched:  # the screen errs in the likelihood of drift, far out in its tail, and the deviate shares that error
        z, gain = rows["z"][row], found["log_bayes_factor"] - rows["log_bayes_factor"][row]
        rows["z"][row] = np.copysign(np.sqrt(np.maximum(z**2 + 2 * gain, 0)), z)
    if note := found.pop("note"):
        add_note(rows, slice(row, row + 1), note)
    for name, value in found.items():
        rows[name][row] = value


def _ahead(items: Iterator[T], count: int) -> Iterator[T]:
    """The same items, with `count` more always made already."""
    made = deque(islice(items, count))
    for item in items:
        made.append(item)
        yield made.popleft()
    yield from made
