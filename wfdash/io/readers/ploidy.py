"""Noticing pseudo-haploid data: one read drawn at random, and written as a diploid call."""

import numpy as np
from numpy.typing import NDArray

from wfdash.io.intake import PLOIDIES, Intake, Offer, counted

# How many heterozygotes must be expected before their absence tells, in a whole file and in one specimen.
_TELLING_IN_ALL, _TELLING_IN_ONE = 1.5, 10


def count_once(heterozygotes: NDArray[np.float64], expected: NDArray[np.float64], intake: Intake) -> NDArray[np.bool_]:
    """Which specimens' diploid calls stand for one chromosome, from the heterozygotes that each has and should have."""
    chosen = intake.choices.ploidy
    if chosen:
        once = np.full(len(expected), chosen == "haploid")
    elif heterozygotes.any():
        telling = expected >= _TELLING_IN_ONE
        once = telling & (heterozygotes == 0)
        if once.sum() > telling.sum() / 2:  # then the specimens with few calls are more likely to be so too
            once = heterozygotes == 0
        if once.any():
            intake.assume(
                f"No heterozygote is seen in {counted(int(once.sum()), 'specimen')} of {len(once):,}, so those are "
                "taken to be pseudo-haploid, and their calls count as one chromosome.",
                "ploidy",
            )
    elif expected.sum() >= _TELLING_IN_ALL:
        once = np.ones(len(expected), bool)
        intake.assume(
            "The diploid calls have no heterozygote, so they are taken to be pseudo-haploid, and each counts as one "
            "chromosome.",
            "ploidy",
        )
    else:
        once = np.zeros(len(expected), bool)
        intake.assume(
            "The diploid calls have no heterozygote, but are too few to show whether they are pseudo-haploid. Each "
            "counts as two chromosomes.",
            "ploidy",
        )
    intake.offers["ploidy"] = Offer(PLOIDIES, "haploid" if once.all() else None if once.any() else "diploid")
    return once


def locus_counts_once(copies: list[float], intake: Intake) -> bool:
    """The same for one locus, from the derived copies in each diploid call."""
    frequency = sum(copies) / (2 * len(copies))
    expected = 2 * frequency * (1 - frequency) * len(copies)
    return bool(count_once(np.array([copies.count(1)]), np.array([expected]), intake)[0])
