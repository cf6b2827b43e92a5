"""An analysis as the engines see it: arrays, in diffusion units, with time counted back from the youngest slot."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from wfdash.engines.arrays import Array, Index
from wfdash.engines.observation import Data, gather
from wfdash.engines.slots import Slots, lay_slots, mean_sizes
from wfdash.model import Analysis, InputError, Units
from wfdash.model.parameters import PARAMETERS, Parameter

_LOG_SIZE_STEP = 0.125  # an exponential epoch becomes steps of at most this much in log size
_MAX_SEGMENTS = 50_000
_CHANGE_EDGES = 32  # across the range of a change in selection


class Timeline(NamedTuple):
    """Segments of constant size. Segment i runs back from edge[i] to edge[i + 1]."""

    edge: Array
    rho: Array
    slot: Index  # at each edge, or -1
    size: Array  # chromosomes to expect at each slot
    log_age_prior: Array


class Prior(NamedTuple):
    """Selection acts at times younger than its change, or with `stops` at older ones. Constant selection is that
    which started infinitely long ago."""

    standing: bool
    seen: bool
    dominance: float  # NaN when free
    scale: float
    bound: float
    stops: bool
    youngest: float  # the range of the change
    oldest: float


class Problem(NamedTuple):
    data: Data
    slots: Slots
    timeline: Timeline
    prior: Prior
    units: Units

    def to_years(self, time: Array) -> Array:
        return self.units.to_years(time) + self.slots.years_ago[0]

    def named(self, parameters: Iterable[Parameter], values: Array) -> dict[str, Array]:
        """Some parameters' draws in their own units, from `values` whose last axis has all of PARAMETERS."""
        columns = dict(zip(PARAMETERS, np.moveaxis(values, -1, 0), strict=False))
        return {
            each.name: self.to_years(columns[each.name]) if each.unit == "years ago" else columns[each.name].copy()
            for each in parameters
        }

    def on_dates(self, time: Array, slot: Index, frequency: Array) -> tuple[Array, Array]:
        """Years ago for the columns of `frequency`, exact on sample dates; dates past the age limit are added, at 0."""
        years, recorded = self.slots.years_ago, np.unique(self.slots.recorded)
        beyond = years[recorded[recorded > slot.max()]]
        shown = np.where(slot >= 0, years[slot], self.to_years(time))
        return np.append(shown, beyond), np.pad(frequency, ((0, 0), (0, len(beyond))))


def build(analysis: Analysis) -> Problem:
    analysis.check_fittable()
    model, (data, when) = analysis.model, gather(analysis)
    slots = lay_slots(when)
    change = np.array((math.inf, math.inf) if model.timing == "constant" else analysis.change_range)
    youngest, oldest = analysis.units.to_diffusion(change - slots.years_ago[0]).tolist()
    prior = Prior(
        standing=model.origin == "standing",
        seen=model.ascertainment == "seen",
        dominance=math.nan if model.dominance is None else model.dominance,
        scale=model.prior_scale,
        bound=analysis.alpha_bound,
        stops=model.timing == "stops",
        youngest=youngest,
        oldest=oldest,
    )
    return Problem(data, slots, _timeline(analysis, data, slots), prior, analysis.units)


def _timeline(analysis: Analysis, data: Data, slots: Slots) -> Timeline:
    dates, history = slots.years_ago, analysis.history
    oldest = dates[-1] if analysis.model.origin == "standing" else analysis.max_age_years
    fixed = np.append(dates[dates < oldest], oldest)
    marks, end = [np.empty(0)], 0.0
    for epoch in history.epochs[:-1]:
        steps = math.ceil(abs(math.log(epoch.start_size / epoch.end_size)) / _LOG_SIZE_STEP) or 1
        marks.append(np.linspace(end, epoch.start_years_ago or 0, steps + 1)[1:])
        end = marks[-1][-1]
    if analysis.model.timing != "constant":
        first, last = np.clip(analysis.change_range, dates[0], oldest)
        marks.append(np.linspace(first, last, _CHANGE_EDGES + 1))
    years = _merge(fixed, np.concatenate(marks), 1e-9 * oldest)
    if len(years) > _MAX_SEGMENTS:
        raise InputError("the history changes too often and too steeply to compute. Smooth it.", section="history")

    # Within an exponential segment, the harmonic mean of the size gives the same drift.
    length = np.diff(years)
    early, late = (history.size_at(years[:-1] + part * length) for part in (0.5 + 12**-0.5, 0.5 - 12**-0.5))
    rho = 2 / (1 / early + 1 / late) / analysis.reference_size

    nearest = np.minimum(np.searchsorted(dates, years), len(dates) - 1)
    slot = np.where(dates[nearest] == years, nearest, -1).astype(np.int64)
    log_age_prior = np.log(rho) * (analysis.model.age_prior == "size")
    return Timeline(
        analysis.units.to_diffusion(years - dates[0]), rho, slot, mean_sizes(slots, data.size), log_age_prior
    )


def _merge(fixed: Array, marks: Array, gap: float) -> Array:
    """All of `fixed`, and those `marks` within its span that are not mere rounding errors from a neighbour."""
    marks = np.unique(marks[(marks > fixed[0]) & (marks < fixed[-1])])
    above = np.searchsorted(fixed, marks)
    apart = np.minimum(fixed[above] - marks, marks - fixed[above - 1]) > gap
    return np.union1d(fixed, marks[apart & (np.diff(marks, prepend=-np.inf) > gap)])
