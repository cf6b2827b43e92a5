"""Noticing pseudo-haploid data: one read drawn at random, and written as a diploid call."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from wfdash.io.intake import PLOIDIES, Intake, Offer
from wfdash.results.wording import counted

# How many heterozygotes must be expected before their absence tells, in a whole file and in one specimen.
_TELLING_IN_ALL, _TELLING_IN_ONE = 1.5, 10
_MARKS = {".AG": 1, ".SG": 1, ".TW": 1, ".BY": 1, ".AA": 1, ".EC": 1, ".WGC": 1, ".DG": 2, ".HO": 2}


def count_once(
    heterozygotes: NDArray[np.float64], expected: NDArray[np.float64], intake: Intake, *, linked: bool = False
) -> NDArray[np.bool_]:
    """Which specimens' diploid calls stand for one chromosome, from the heterozygotes that each has and should have.

    Across `linked` variants some true diploids have no heterozygote either, above all after a sweep.
    """
    chosen = intake.choices.ploidy
    if chosen:
        once = np.full(len(expected), chosen == "haploid")
    elif heterozygotes.any():
        telling = expected >= _TELLING_IN_ONE
        once = telling & (heterozygotes == 0)
        if once.sum() > telling.sum() * 2 / 3:  # then the specimens with few calls are more likely to be so too
            once = heterozygotes == 0
        elif linked and once.any():
            intake.assume(
                f"No heterozygote is seen in {counted(int(once.sum()), 'specimen')} of {len(once):,}. In so short a "
                "region they may be true homozygotes, so they count as diploid. If they are pseudo-haploid, add a "
                "ploidy column to the dates."
            )
            once[:] = False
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


def marked_ploidy(name: str) -> int:
    """1 or 2 where a name ends as the Allen Ancient DNA Resource marks its kinds of calls, and otherwise 0."""
    return _MARKS.get(name[name.rfind(".") :], 0)


def ploidy_in_names(
    names: Sequence[str],
    heterozygotes: NDArray[np.float64],
    intake: Intake,
    expected: NDArray[np.float64] | None = None,
) -> NDArray[np.int64]:
    """Each name's mark, unless its calls belie it.

    Heterozygotes among those marked pseudo-haploid show that the calls were made anew, as by imputation: all of them,
    or only their owners' if they are far fewer than `expected`.
    """
    marked = np.array([marked_ploidy(name) for name in names])
    few = 0 if expected is None else expected[marked == 1].sum() / 5
    if intake.choices.ploidy or not marked.any() or heterozygotes[marked == 1].sum() > few:
        return np.zeros_like(marked)
    marked[(marked == 1) & (heterozygotes > 0)] = 0
    intake.assume(
        "Names that end in .AG, .SG or .TW are taken to be pseudo-haploid, and those in .DG or .HO diploid.", "ploidy"
    )
    intake.offers["ploidy"] = Offer(PLOIDIES, None)
    return marked


def locus_counts_once(genotypes: Sequence[float], intake: Intake) -> bool:
    """The same for one locus, from how many diploid calls have 0, 1 and 2 derived copies."""
    frequency = (genotypes[1] / 2 + genotypes[2]) / sum(genotypes)
    expected = 2 * frequency * (1 - frequency) * sum(genotypes)
    return bool(count_once(np.array([genotypes[1]]), np.array([expected]), intake)[0])
