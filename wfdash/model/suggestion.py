"""The model that suits the data. docs/validation.md has the simulations behind each rule."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wfdash.model.analysis import Analysis
from wfdash.model.samples import Sample, by_date

ERROR_RATE = 0.005
_RATES = (ERROR_RATE, 0.002, 0.001, 0.0005, 0.0002, 0.0001)
_OLDEST = 20  # chromosomes
_CLEAR = 3.0  # a log likelihood ratio. Against miscalls, two copies in 35 reach it, and three in 80
_TOO_CLEAN = 7.0  # likewise: no copy in 1,400 reaches it
_DATE_NOISE = 0.07  # of the spread of the dates


class Copies(NamedTuple):
    """Samples taken together. An uncertain call adds the copies expected of it at their likeliest frequency."""

    copies: float
    chromosomes: float


def suggest(analysis: Analysis) -> Analysis:
    """The analysis with the model that suits its samples.

    It decides the origin, the ascertainment, the error rate and whether dates are uncertain. Bounds, priors,
    dominance and timing stay as they were set.

    :param analysis: any analysis. Its samples alone decide.

    >>> import wfdash
    >>> model = wfdash.suggest(wfdash.example("mc1r-horse")).model
    >>> model.origin, model.ascertainment, model.error_rate
    ('mutation', 'seen', 0.005)
    """
    standing = analysis.carrier is None or _already_there(analysis.samples) is not None
    model = replace(
        analysis.model,
        origin="standing" if standing else "mutation",
        ascertainment="none" if standing else "seen",
        error_rate=_error_rate(analysis.samples),
        uncertain_dates=ranges_matter(analysis.samples),
    )
    return replace(analysis, model=model)


def reason(analysis: Analysis) -> str:
    """What `suggest` chooses and why, in a line."""
    if analysis.carrier is None:
        origin = "A standing variant, as no sample carries the allele"
    elif oldest := _already_there(analysis.samples):
        origin = f"A standing variant, as {oldest.copies:,.0f} of the oldest {oldest.chromosomes:,.0f} chromosomes"
        origin += " carry it"
    else:
        origin = "A new mutation that was seen, as the oldest samples hardly carry it"
    rate = _error_rate(analysis.samples)
    miscalls = f"{100 * rate:g}% miscalls" + " (the counts rule out more)" * (rate < ERROR_RATE)
    return f"{origin}; {miscalls}{'; uncertain dates, as ranges are wide' * ranges_matter(analysis.samples)}."


def ranges_matter(samples: Sequence[Sample]) -> bool:
    """Whether the error of dating each sample at one point is more than a small part of how far the dates spread."""
    if not any(sample.date_range for sample in samples):
        return False
    rows = [(s.years_ago, s.chromosomes, *(s.date_range or (s.years_ago, s.years_ago))) for s in samples]
    years, weights, youngest, oldest = np.array(rows).T
    error = np.average((oldest - youngest) ** 2 / 12 + ((oldest + youngest) / 2 - years) ** 2, weights=weights)
    spread = np.average((years - np.average(years, weights=weights)) ** 2, weights=weights)
    return bool(error > _DATE_NOISE**2 * spread)


def count(samples: Sequence[Sample]) -> Copies:
    """The frequency is found by expectation-maximisation, so that many doubtful calls do not add up to a carrier."""
    chromosomes = sum(sample.chromosomes for sample in samples)
    certain = sum(sample.derived for sample in samples if not sample.likelihoods)
    copies = chromosomes / 2
    calls = [np.array([s.likelihoods for s in samples if s.likelihoods and s.chromosomes == n]) for n in (1, 2)]
    for _ in range(100):
        p = min(max(copies / chromosomes, 1e-12), 1 - 1e-12)
        chances = ([1 - p, p], [(1 - p) ** 2, 2 * p * (1 - p), p**2])
        weighed = [rows * chance for rows, chance in zip(calls, chances, strict=True) if rows.size]
        before, copies = copies, certain + sum(float(np.sum(w @ np.arange(w.shape[1]) / w.sum(1))) for w in weighed)
        if abs(copies - before) < 1e-3:
            break
    return Copies(copies, chromosomes)


def _already_there(samples: Sequence[Sample]) -> Copies | None:
    """The oldest samples, if they carry more copies than miscalls explain.

    The first few may miss a common allele by chance. So twice as many decide, unless the allele rises within them.
    """
    first, wider = _oldest(samples, _OLDEST), _oldest(samples, 2 * _OLDEST)
    if _carry(first):
        return first
    if wider == first or not _carry(wider):
        return None
    later = Copies(wider.copies - first.copies, wider.chromosomes - first.chromosomes)
    frequency = min(wider.copies / wider.chromosomes, 0.999)
    return None if _surprise(*first, frequency) + _surprise(*later, frequency) > _CLEAR else wider


def _oldest(samples: Sequence[Sample], chromosomes: float) -> Copies:
    """At least so many, if there are. A date is taken whole."""
    years, sizes, _ = np.array(by_date(samples))[::-1].T
    last = years[min(np.searchsorted(np.cumsum(sizes), chromosomes), len(years) - 1)]
    return count([sample for sample in samples if sample.years_ago >= last])


def _carry(found: Copies) -> bool:
    return found.copies > max(1, ERROR_RATE * found.chromosomes) and bool(_surprise(*found, ERROR_RATE) > _CLEAR)


def _error_rate(samples: Sequence[Sample]) -> float:
    """ERROR_RATE, unless either allele is rarer in a long run of the oldest or latest samples than miscalls allow."""
    _, chromosomes, derived = np.array(by_date(samples)).T
    runs = [
        (np.cumsum(k[::step]), np.cumsum(chromosomes[::step]))
        for k in (derived, chromosomes - derived)
        for step in (1, -1)
    ]
    copies, sizes = np.concatenate(runs, axis=1)
    for rate in _RATES:
        if not np.any((copies < rate * sizes) & (_surprise(copies, sizes, rate) > _TOO_CLEAN)):
            return rate
    return 0.0


def _surprise(copies: ArrayLike, chromosomes: ArrayLike, rate: float) -> NDArray[np.float64]:
    """The log likelihood ratio of a count's own frequency against `rate`."""
    p = np.clip(np.divide(copies, chromosomes), 1e-12, 1 - 1e-12)
    return np.asarray(chromosomes) * (p * np.log(p / rate) + (1 - p) * np.log((1 - p) / (1 - rate)))
