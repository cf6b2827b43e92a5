"""From a user's files to an analysis. The command line, Python, uploads and pasted cells all come this way."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

import numpy as np

from wfdash.io.formats import is_analysis, read_history, read_samples
from wfdash.io.intake import FILTERS, Choices, Intake, Note, Question, quote
from wfdash.io.load import read_analysis
from wfdash.io.provenance import describe_import, provenance_of, swap_alleles
from wfdash.io.readers.specimens.dates import NO_UNIT
from wfdash.io.source import Source
from wfdash.model import Analysis, History, InputError, Model, Sample, by_date
from wfdash.model.limits import MAX_TEXT
from wfdash.model.suggestion import reason, suggest
from wfdash.results.wording import counted

File = Source | str | PathLike[str]
_UNCHOOSABLE = {
    "locus": "the file has one locus, and does not name it. Choose none",
    "deme": "there is no history that names its populations. Choose none",
    "derived_allele": "the file does not name the allele that it counts. Choose none, and swap if it is the ancestral",
    "sheet": "no file is a workbook with that sheet. Choose none, or one that is there",
    "history_unit": "there is no history, or its format has another unit. Choose none",
}
_OLDEST_LIKELY = 3e6  # years: older than any DNA that has been read


@dataclass(frozen=True)
class Imported:
    """An analysis, what its files were `understood` to be, and `notes` on all that was assumed or dropped."""

    analysis: Analysis
    understood: tuple[str, ...]
    notes: tuple[Note, ...]


def import_files(
    samples: File, *, history: File | None = None, dates: File | None = None, model: Model | None = None, **choices: Any
) -> Imported:
    """Read samples, and a history if there is one. `choices` are the fields of `Choices`."""
    return assemble(Intake(Choices(**choices)), as_source(samples), as_source(history), as_source(dates), model=model)


def as_source(file: File | None) -> Source | None:
    return file if file is None or isinstance(file, Source) else Source.from_path(file)


def assemble(
    intake: Intake,
    samples: Source | Analysis | None,
    history: Source | History | None = None,
    dates: Source | None = None,
    *,
    model: Model | None = None,
    settle: Callable[[Analysis], Analysis] | None = None,
) -> Imported:
    """An analysis in place of a file of samples gives whatever else is not given.

    `settle` may change the model once the samples are known.
    """
    if samples is None:
        raise InputError("there is no file of samples. Give one.")
    if isinstance(samples, Source) and is_analysis(samples):
        if choice := "dates" if dates else "ploidy" if intake.choices.ploidy else "":
            raise Question(f"{samples.name}: an analysis file has its own {choice}. Give none.", choice)
        samples = read_analysis(samples)
        intake.understood.append("An analysis file.")
    if isinstance(samples, Analysis):
        intake.take_scales(samples)
    sizes = read_history(history, intake) if isinstance(history, Source) else history
    if isinstance(samples, Analysis):
        scales = {scale: intake.scale(scale) for scale in intake.scales}
        analysis = replace(samples, history=sizes or samples.history, model=model or samples.model, **scales)  # type: ignore[arg-type]
    else:
        with samples.blamed():
            found = _pooled(read_samples(samples, dates, intake))
            if not found:
                raise InputError("there are no samples with any chromosomes. Add some.")
            locus = offer.taken if (offer := intake.offers.get("locus")) else None
            analysis = complete(found, sizes, model or Model(), intake)
            name = locus.split(" ")[0] if locus and intake.provenance else locus or samples.stem
            source, provenance = describe_import(intake, samples, history), provenance_of(intake, samples)
            analysis = replace(analysis, name=name[:MAX_TEXT], source=source, provenance=provenance)
    if not intake.census and (given := [choice for choice in FILTERS if getattr(intake.choices, choice)]):
        raise InputError(
            f"the filter {given[0].replace('_', ' ')} chooses among the specimens of a VCF, .geno or .bed file, and "
            "this is none. Leave it out, and keep only the rows that you need."
        )
    _check_obeyed(intake)
    if intake.choices.swap:
        analysis = swap_alleles(analysis)
        ancestral = f", so that {quote(intake.derived)} is ancestral" if intake.derived else ""
        intake.understood.append(f"The alleles are then swapped{ancestral}.")
    analysis = settle(analysis) if settle else analysis
    _review(analysis, intake)
    return Imported(analysis, tuple(intake.understood), tuple(intake.notes))


def with_suggestion(analysis: Analysis, intake: Intake, *, follow: bool) -> Analysis:
    """The analysis with the model that suits it or, without `follow`, only a note if their origins differ."""
    suggested = suggest(analysis)
    if follow:
        intake.understood.append(f"The suggested model: {reason(analysis)}")
        return suggested
    if suggested.model.origin != analysis.model.origin:
        origin = {"mutation": "a new mutation", "standing": "a standing variant"}[analysis.model.origin]
        intake.assume(f"The allele's origin is {origin}, but these data suggest another. {reason(analysis)}", "suggest")
    return analysis


def complete(samples: tuple[Sample, ...], history: History | None, model: Model, intake: Intake) -> Analysis:
    """Add the scales, and a history if there is none. Doubt about the unit of time is raised here."""
    dates = [sample.years_ago for sample in samples]
    if history is None:
        history = History.constant(intake.scale("reference_size"))
        intake.assume("With no history, the population's size is taken to be N₀ at all times.", "history")
    else:
        typical = 1 / np.mean(1 / history.size_at(np.linspace(min(dates), max(dates), 201)))
        intake.suggest("reference_size", float(f"{typical:.2g}"), "about the history's harmonic mean among the samples")
    units = intake.units
    if 0 < max(dates) - min(dates) < units.generation_time:
        doubt = (
            f"all the samples fall within one generation ({units.generation_time:g} years). If the times are in "
            "diffusion units or generations, choose that unit of time; otherwise check the generation time."
        )
        if NO_UNIT in intake.notes:
            raise Question(f"read as years, {doubt}", "time_unit")
        intake.assume(doubt[0].upper() + doubt[1:], "time_unit")
    if max(dates) > _OLDEST_LIKELY:
        intake.assume(f"The oldest sample is {max(dates):,.10g} years old. Check the unit of time.", "time_unit")
    return Analysis(
        samples=samples,
        history=history,
        generation_time=units.generation_time,
        reference_size=units.reference_size,
        model=model,
    )


def _pooled(samples: Iterable[Sample]) -> tuple[Sample, ...]:
    """Oldest first, with counts that share a date and a range added up."""
    pools: dict[tuple[float, tuple[float, float] | None], list[Sample]] = defaultdict(list)
    pooled: list[Sample] = []
    for sample in samples:
        (pooled if sample.likelihoods else pools[sample.years_ago, sample.date_range]).append(sample)
    pooled += [Sample(*by_date(pool)[0], span) if pool[1:] else pool[0] for (_, span), pool in pools.items()]
    return tuple(sorted(pooled, key=lambda sample: (sample.years_ago, sample.date_range or ()), reverse=True))


def _check_obeyed(intake: Intake) -> None:
    """A reader offers each choice that it has obeyed, and shows the columns that it has used."""
    for choice, why in _UNCHOOSABLE.items():
        if (value := getattr(intake.choices, choice)) is not None and choice not in intake.offers:
            raise Question(f"the {choice.replace('_', ' ')} {quote(value)} cannot be chosen: {why}.", choice)
    for role, name in intake.choices.columns.items():
        if name and not any(role in layout.columns for layout in intake.layouts):
            why = f"the column {quote(name)} cannot be used as {role} with these files and the other columns."
            raise Question(f"{why} Give it no role, or choose the columns that go with it.", f"columns.{role}")


def _review(analysis: Analysis, intake: Intake) -> None:
    samples, dates = analysis.samples, analysis.dates
    derived, chromosomes = sum(s.derived for s in samples), sum(s.chromosomes for s in samples)
    oldest, youngest = (f"{round(date, 2):,.10g}" for date in (dates[-1], dates[0]))
    intake.understood.append(
        f"{round(derived, 2):,.10g} derived of {counted(round(chromosomes, 2), 'chromosome')} on "
        f"{counted(len(dates), 'date')}, {f'from {oldest} to ' if dates[1:] else ''}{youngest} years ago."
    )
    if any(not s.likelihoods and (s.derived % 1 or s.chromosomes % 1) for s in samples):
        intake.assume("Some counts are fractional. They are used as effective counts, with likelihood x^c·(1−x)^(n−c).")
    try:
        analysis.check_fittable()
    except InputError as error:
        intake.assume(f"This cannot be fitted as it stands: {error}", "swap")
