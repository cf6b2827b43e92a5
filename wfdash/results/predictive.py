"""Posterior predictive counts: what a second sample of the same size, on each date, might have shown."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr

from wfdash.model import by_date
from wfdash.results.agreement import at_dates
from wfdash.results.posterior import QUANTILES, Array, Posterior

SURPRISE = 0.05


class Predictive(NamedTuple):
    """One entry a sample date, youngest first. `quantiles` is (QUANTILES, date), in copies.

    `p_value` is twice the chance of a count at least as far out on the observed side, at most 1. The fit has seen
    the observed count, so it errs on the high side.
    """

    years_ago: Array
    chromosomes: Array
    observed: Array
    quantiles: Array
    p_value: Array

    @property
    def surprising(self) -> NDArray[np.bool_]:
        return self.p_value < SURPRISE


def predictive(posterior: Posterior) -> Predictive:
    """Exact sums over the frequency's quantiles. Fractional counts and uncertain calls go to the nearest count."""
    years, chromosomes, observed = np.array(by_date(posterior.analysis.samples)).T
    frequency = np.clip(at_dates(posterior, posterior.frequency), 0, 1)
    if len(years) > 100:
        frequency = frequency[:, 3::8]
    size = np.maximum(np.round(chromosomes), 1).astype(np.int64)

    def at_most(copies: NDArray[np.int64]) -> Array:
        chance = bdtr(np.maximum(copies, 0)[..., None], size[:, None], frequency).mean(axis=-1)
        return np.where(copies < 0, 0.0, chance)

    levels = np.array(QUANTILES)[:, None]
    low, high = np.zeros((len(QUANTILES), len(size)), dtype=np.int64), np.tile(size, (len(QUANTILES), 1))
    while (low < high).any():
        middle = (low + high) // 2
        enough = at_most(middle) >= levels
        low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
    count = np.round(observed / chromosomes * size).astype(np.int64)
    p_value = np.minimum(2 * np.minimum(at_most(count), 1 - at_most(count - 1)), 1)
    return Predictive(years, chromosomes, observed, low * (chromosomes / size), p_value)
