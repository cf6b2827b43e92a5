"""A panel's chosen specimens, each with a date and a ploidy. Import, scan and the page all read a panel through it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from wfdash.io.intake import PLOIDIES, Intake, Offer, Question, listed
from wfdash.io.readers.genotypes.block import Block, Chunk, Columns, Genotypes
from wfdash.io.readers.genotypes.opening import open_panel
from wfdash.io.readers.genotypes.survey import CallCounts
from wfdash.io.readers.genotypes.variant import Variant
from wfdash.io.readers.specimens.dates import Date
from wfdash.io.readers.specimens.filters import describe_filters, passing
from wfdash.io.readers.specimens.ploidy import count_once, ploidy_in_names
from wfdash.io.readers.specimens.roster import Roster
from wfdash.io.source import Source
from wfdash.model import InputError, Provenance, Sample
from wfdash.model.limits import MAX_DATES, MAX_TEXT
from wfdash.results.wording import counted


@dataclass(frozen=True, eq=False)
class Cohort:
    """The specimens are `columns` of the panel, oldest first, and `group` is each one's index in `dates`.

    `filter` says in words how they were chosen.
    """

    source: Source
    genotypes: Genotypes
    columns: Columns
    dates: tuple[Date, ...]
    group: NDArray[np.intp]
    filter: str

    @property
    def total(self) -> int | None:
        """The number of variants, which a VCF does not tell."""
        return self.genotypes.total

    @property
    def ploidy(self) -> NDArray[np.int64]:
        """How many chromosomes each specimen's calls are for."""
        return 2 - self.columns.once

    def variants(self) -> Iterator[Variant]:
        return self.genotypes.variants()

    def chunks(self, size: int, start: int = 0) -> Iterator[Chunk]:
        """Chunks of `size` variants, from the one numbered `start`."""
        return self.genotypes.chunks(self.columns, size, start)

    def block(self, start: int, count: int) -> Block:
        if (chunk := next(self.chunks(count, start), None)) is None:
            raise InputError(f"{self.source.name}: it has fewer than {counted(start + 1, 'variant')}.")
        return chunk.decode()

    def samples(self, block: Block, row: int) -> tuple[Sample, ...]:
        """The hard calls of one variant pooled by date, and a sample for each soft call."""
        sums = (np.bincount(self.group, calls[row]).tolist() for calls in (block.chromosomes, block.copies))
        samples = [
            Sample(date.years_ago, size, copies, date.span)
            for date, size, copies in zip(self.dates, *sums, strict=True)
            if size
        ]
        if block.soft is not None and block.likelihoods is not None:
            for specimen in np.flatnonzero(block.soft[row]):
                date = self.dates[self.group[specimen]]
                weights = [float(f"{w:.6g}") for w in block.likelihoods[row, specimen, : block.soft[row, specimen] + 1]]
                samples.append(replace(Sample.from_likelihoods(date.years_ago, weights), date_range=date.span))
        return tuple(samples)

    def provenance(self, variant: Variant) -> Provenance:
        """With ALT as the derived allele."""
        texts = (self.source.base_name, variant.label, self.filter, variant.alt, variant.ref)
        panel, locus, chosen, derived, ancestral = (text[:MAX_TEXT] for text in texts)
        known = Provenance(panel=panel, locus=locus, filter=chosen, derived=derived, ancestral=ancestral)
        return replace(known, authority="ancestral field") if variant.ancestral == variant.ref else known


def read_cohort(source: Source, dates_file: Source | None, intake: Intake) -> Cohort:
    genotypes, roster, seen = open_panel(source, dates_file, intake)
    usable = np.array([date is not None for date in roster.dates])
    if (ignored := np.array(genotypes.labels.get("Group (.ind)", [""]), object) == "Ignore").any():
        intake.assume(f"Left out, as their group is Ignore: {counted(int(ignored.sum()), 'specimen')}.")
    usable &= ~ignored
    if not usable.any():
        raise InputError("every dated specimen is in the group Ignore. Check the list of people.")
    passed = passing(roster, usable, intake)
    ploidy = _ploidy(roster, seen, passed, intake)
    kept = _one_a_person(roster, np.flatnonzero(passed), ploidy, seen, intake)
    roster.note_pooling(kept, intake)
    dated = _few_enough([date for specimen in kept if (date := roster.dates[specimen])], intake)
    dates = sorted(set(dated), key=lambda date: (date.years_ago, date.span or ()), reverse=True)
    index = {date: number for number, date in enumerate(dates)}
    group = np.array([index[date] for date in dated])
    order = np.argsort(group, kind="stable")
    specimens = np.array(kept)[order]
    once = ploidy[specimens] == 1
    columns = Columns(specimens, once, doubled=bool(seen.two_copies[specimens][once].any()))
    return Cohort(source, genotypes, columns, tuple(dates), group[order], describe_filters(roster, intake.choices))


def _ploidy(roster: Roster, seen: CallCounts, passed: NDArray[np.bool_], intake: Intake) -> NDArray[np.int64]:
    """1 where a homozygous call is one chromosome, else 2 or 0: as stated, or by the name, or from the calls.

    The choice of ploidy is for those that the table leaves open or, if it leaves none, for all.
    """
    chosen, stated = intake.choices.ploidy, np.array(roster.ploidy)
    intake.offers["ploidy"] = Offer(PLOIDIES, chosen)
    if chosen:
        number = PLOIDIES.index(chosen) + 1
        if number == 2 and seen.calls.any() and not (seen.diploid.any() or seen.soft):
            raise Question("the calls have one allele each, so they cannot be diploid. Choose haploid.", "ploidy")
        if stated[passed].all() and (stated[passed] != number).any():
            intake.assume(f"All specimens are taken to be {chosen}, as chosen, although their table says otherwise.")
            return np.full_like(stated, number)
        return np.where(stated, stated, number)
    if seen.soft or not seen.diploid[stated == 0].any():  # likelihoods and imputed calls say how many they are for
        return stated
    stated = np.where(stated, stated, ploidy_in_names(roster.names, seen.heterozygotes, intake, seen.expected))
    dated = np.array([date is not None for date in roster.dates])  # so that no filter changes a specimen's ploidy
    if (unsure := (seen.diploid > 0) & (stated == 0) & dated).any():
        once = count_once(seen.heterozygotes[unsure], seen.expected[unsure], intake, linked=seen.linked)
        if once.all():  # so too, then, are those with no call among the variants surveyed
            stated[stated == 0] = 1
        stated[unsure] = 2 - once
    return stated


def _one_a_person(
    roster: Roster, specimens: NDArray[np.intp], ploidy: NDArray[np.int64], seen: CallCounts, intake: Intake
) -> list[int]:
    """Of a person's versions, a diploid one is kept, and then the best covered."""
    versions = defaultdict(list)
    for specimen in specimens.tolist():
        versions[roster.people[specimen]].append(specimen)
    if len(versions) == len(specimens):
        return specimens.tolist()
    diploid = (ploidy == 2) | ((ploidy == 0) & (seen.diploid > 0))
    ranks = list(zip(diploid.tolist(), roster.coverage, seen.calls.tolist(), strict=True))
    kept = sorted(max(rows, key=ranks.__getitem__) for rows in versions.values())
    dropped = [roster.names[specimen] for specimen in np.setdiff1d(specimens, kept)]
    intake.assume(
        f"{len(specimens):,} specimens are {counted(len(kept), 'person', 'people')}, and one person counts once: by a "
        f"diploid version if any, then the best covered. Dropped: {len(dropped):,} ({listed(dropped, 5)})."
    )
    return kept


def _few_enough(dates: Sequence[Date], intake: Intake) -> Sequence[Date]:
    """Round the dates if an analysis could not hold so many."""
    years = np.array([date.years_ago for date in dates])
    if len(np.unique(years)) <= MAX_DATES:
        return dates
    steps = (digit * 10**power for power in range(10) for digit in (1, 2, 5))
    step = next(step for step in steps if len(np.unique(np.round(years / step))) <= MAX_DATES)
    intake.assume(f"Dates are rounded to {counted(step, 'year')}, as an analysis holds up to {MAX_DATES:,} dates.")
    return [
        Date(year, date.span and (min(date.span[0], year), max(date.span[1], year)))
        for date, year in zip(dates, (np.round(years / step) * step).tolist(), strict=True)
    ]
