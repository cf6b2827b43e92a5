"""Bounds derived from the samples, for an analysis that states none."""

import math
from collections.abc import Sequence

import numpy as np

from wfdash.model.limits import MAX_ALPHA, MAX_YEARS
from wfdash.model.samples import Sample, by_date
from wfdash.model.units import Units

_POOLS = 8


def alpha_bound(samples: Sequence[Sample], units: Units) -> float:
    """Room for several times the fastest change that the samples show, and for a whole sweep within their span.

    It is at least 1000, as for the horse data, but never beyond |s| = 1, where a fitness reaches 0.
    """
    years, chromosomes, derived = np.array(by_date(samples)).T
    time = units.to_diffusion(years)
    bound = 1000.0
    if len(time) > 1:
        bound = max(bound, 40 / (time[-1] - time[0]), 8 * _steepest_logit_slope(time, chromosomes, derived))
    return min(_round_up(bound), units.to_alpha(1.0), MAX_ALPHA)


def max_age_years(samples: Sequence[Sample], units: Units) -> float:
    """2·N0 generations, kept between 4 and 20 times the age of the oldest sample, to three digits."""
    oldest, coalescent = max(sample.years_ago for sample in samples), units.to_years(1.0)
    return min(float(f"{max(4 * oldest, min(coalescent, 20 * oldest or coalescent)):.3g}"), MAX_YEARS)


def _steepest_logit_slope(time: np.ndarray, chromosomes: np.ndarray, derived: np.ndarray) -> float:
    """The fastest change in log odds between two pools of neighbouring dates, less two standard errors."""
    pool = np.arange(len(time))
    if len(time) > _POOLS:
        pool = np.unique((np.cumsum(chromosomes) - chromosomes) * _POOLS // chromosomes.sum(), return_inverse=True)[1]
    size, copies = np.bincount(pool, chromosomes), np.bincount(pool, derived)
    when = np.bincount(pool, time * chromosomes) / size
    seen, unseen = copies + 0.5, np.maximum(size - copies, 0) + 0.5
    logit, variance = np.log(seen / unseen), 1 / seen + 1 / unseen
    a, b = np.triu_indices(len(when), 1)
    change = np.abs(logit[a] - logit[b]) - 2 * np.sqrt(variance[a] + variance[b])
    return float(np.max(change / (when[b] - when[a]), initial=0))


def _round_up(value: float) -> float:
    """To 1, 2 or 5 times a power of ten, so that small edits leave the bound alone."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= value)
