"""Samples from a VCF and its table of dates."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from wfdash.io.intake import Intake, Offer, Question, counted, listed, located, quote
from wfdash.io.readers import date_table, vcf
from wfdash.io.readers.dates import Date
from wfdash.io.readers.ploidy import count_once
from wfdash.io.readers.vcf import Variant
from wfdash.io.source import Source
from wfdash.model import InputError, Sample

_SURVEYED_CALLS = 2_000_000  # from the top of the file, to tell which specimens are pseudo-haploid
_SURVEYED_VARIANTS = 5_000
_LINKED_BASES = 5_000_000
MAX_LISTED = 200_000  # loci offered to choose from; any other is still found by its name


@dataclass(frozen=True, eq=False)
class Cohort:
    """A VCF's specimens. `group` is each one's index in `dates`, oldest first, or len(dates) if it has none.

    `once` marks those whose homozygous calls stand for one chromosome.
    """

    dates: tuple[Date, ...]
    group: NDArray[np.int64]
    once: NDArray[np.bool_]

    def counts(self, variant: Variant, allele: int = 1) -> NDArray[np.int64]:
        """Two rows, chromosomes and copies of the allele, with a column for each date."""
        called, copies = vcf.read_calls(variant, len(self.group), allele)
        halved = self.once & (called == 2) & (copies != 1)
        totals = [np.bincount(self.group, values >> halved, len(self.dates) + 1)[:-1] for values in (called, copies)]
        return np.array(totals, np.int64)


def to_samples(dates: Sequence[Date], counts: NDArray[np.int64]) -> tuple[Sample, ...]:
    return tuple(
        _sample(date, size, copies) for date, size, copies in zip(dates, *counts.tolist(), strict=True) if size
    )


@lru_cache(maxsize=20_000)
def _sample(date: Date, chromosomes: int, derived: int) -> Sample:
    """A scan meets the same few samples at locus after locus, and checking one costs more than finding it."""
    return Sample(date.years_ago, chromosomes, derived, date.span)


def read_cohort(source: Source, dates_file: Source | None, intake: Intake) -> Cohort:
    names = vcf.specimen_names(source)
    intake.understood.append(f"A VCF of {counted(len(names), 'specimen')}.")
    if dates_file is None:
        raise Question("a VCF has no dates. Give a table with the name and the date of each specimen.", "dates")
    specimens = date_table.read_specimens(dates_file, names, intake)
    dates = sorted({s.date for s in specimens if s}, key=lambda date: (date.years_ago, date.span or ()), reverse=True)
    index = {date: number for number, date in enumerate(dates)}
    group = np.array([index[s.date] if s else len(dates) for s in specimens])
    stated = np.array([(s and s.ploidy) or 0 for s in specimens])
    once = stated == 1
    (diploid, heterozygotes, expected), linked = _survey(source, len(names))
    if (unsure := (diploid > 0) & (stated == 0) & (group < len(dates))).any():
        once[unsure] = count_once(heterozygotes[unsure], expected[unsure], intake, linked=linked)
        if once[unsure].all():  # so too, then, are those with no call near the top of the file
            once[stated == 0] = True
    return Cohort(tuple(dates), group, once)


def read_samples(source: Source, dates_file: Source | None, intake: Intake) -> list[Sample]:
    """The samples at the locus that the user chose."""
    cohort = read_cohort(source, dates_file, intake)
    variant = _find(source, intake)
    with located(f"line {variant.line}"):
        alleles = variant.alt.split(",")
        allele = 1
        if len(alleles) > 1 or intake.choices.derived_allele:
            seen = vcf.alternatives_seen(variant, len(cohort.group)) or [1]
            options = [variant.ref, *alleles] if intake.choices.derived_allele else [alleles[k - 1] for k in seen]
            allele = [variant.ref, *alleles].index(intake.pick("derived_allele", options, "alleles to choose from"))
        samples = to_samples(cohort.dates, cohort.counts(variant, allele))
        if not samples:
            raise Question(f"no dated specimen has a call at {quote(variant.name)}. Choose another locus.", "locus")
    derived = [variant.ref, *alleles][allele]
    intake.understood.append(f"The locus is {variant.label}. Missing calls are left out.")
    if len(alleles) > 1:
        intake.assume(f"Every allele but {quote(derived)} counts as ancestral.", "derived_allele")
    ancestral = re.search(r"(?:^|;)AA=([A-Za-z]+)", variant.info)
    if intake.choices.derived_allele or intake.choices.swap:
        pass
    elif ancestral and ancestral[1].upper() == derived.upper():
        intake.assume(
            f"The ALT allele {quote(derived)} is counted, but the VCF says that it is the ancestral one.", "swap"
        )
    else:
        intake.assume(f"The ALT allele {quote(derived)} is taken to be the derived one.", "swap")
    if variant.filter not in ("PASS", "."):
        intake.assume(f"The variant is used although its FILTER is {quote(variant.filter)}.")
    return list(samples)


def _survey(source: Source, specimens: int) -> tuple[NDArray[np.float64], bool]:
    """For each specimen: its diploid calls, its heterozygotes, and those expected from the allele frequencies.

    Also whether all these calls lie close together.
    """
    totals = np.zeros((3, specimens))
    first, linked = None, True
    with suppress(InputError):  # damage further down is reported when it is reached
        for variant in islice(vcf.variants(source), min(_SURVEYED_VARIANTS, _SURVEYED_CALLS // specimens + 1)):
            if "/" in variant.calls or "|" in variant.calls:
                with suppress(InputError):
                    called, copies = vcf.read_calls(variant, specimens, 0)
                    frequency, diploid = copies.sum() / max(called.sum(), 1), called == 2
                    totals += [diploid, diploid & (copies == 1), diploid * 2 * frequency * (1 - frequency)]
                    first = first or variant
                    linked = linked and _are_linked(first, variant)
    return totals, linked


def _are_linked(a: Variant, b: Variant) -> bool:
    return a.chromosome == b.chromosome and abs((a.place or 0) - (b.place or 0)) < _LINKED_BASES


def _find(source: Source, intake: Intake) -> Variant:
    wanted = (intake.choices.locus or "").strip().casefold()
    labels: list[str] = []
    found: list[Variant] = []
    for variant in vcf.variants(source):
        if len(labels) < MAX_LISTED:
            labels.append(variant.label)
        elif not wanted:
            break
        if len(found) < 10 and (not wanted or variant.answers_to(wanted)):
            found.append(variant)
    if not labels:
        raise InputError("the VCF has no variants below its header. Export it again.")
    intake.offers["locus"] = Offer(labels, found[0].label if len(found) == 1 else None)
    if len(found) == 1 or (wanted and len({(variant.label, variant.calls) for variant in found}) == 1):
        return found[0]
    if wanted and found:
        names = listed([f"{variant.site}:{variant.ref}:{variant.alt}" for variant in found])
        raise Question(f"{quote(intake.choices.locus)} names several variants: {names}. Choose one.", "locus")
    count = f"over {MAX_LISTED:,}" if len(labels) == MAX_LISTED else f"{len(labels):,}"
    absent = f"{quote(intake.choices.locus)} is not among the" if wanted else "there are"
    example = labels[0].split()[0]
    raise Question(f"{absent} {count} variants. Choose a locus by its ID or CHROM:POS, such as {example}.", "locus")
