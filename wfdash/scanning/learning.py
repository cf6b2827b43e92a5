"""The effective size through time, from how far a panel's variants drift."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri
from threadpoolctl import threadpool_limits

from wfdash.engines.work import Map
from wfdash.io.readers.genotypes import Block, Chunk, Cohort
from wfdash.io.readers.genotypes.locus import not_an_autosome
from wfdash.model import Analysis, Epoch, History, InputError, Sample
from wfdash.results.posterior import Array
from wfdash.results.wording import counted
from wfdash.scanning import transitions
from wfdash.scanning.batch import cells_for, choose_knots, emissions
from wfdash.scanning.drift import COMPONENTS, Drift
from wfdash.scanning.scan import calls_of
from wfdash.scanning.transitions import Values

FEWEST_VARIANTS, FEWEST_BLOCKS, BLOCK_BASES = 100, 20, 5_000_000
_MOST_VARIANTS, _MOST_PRODUCTS, _MOST_CALLS, _MOST_CELLS = 20_000, 4e9, 6e7, 192  # which bound time and memory
_KNOTS, _EPOCHS = 33, 16
_FEWEST_OLDER = 20  # chromosomes before an epoch, for it to have a size of its own
_WIDTH = 128
_OUTLYING = 3.0  # standard deviations of a variant's trend
_DISTINCT = 8.0  # the χ² at which neighbouring epochs keep sizes of their own
_RESAMPLES = 2000
_NO_LIMIT = 100  # times the size: where a band with no upper end is cut


@dataclass(frozen=True)
class Learned:
    """An effective history, learned from a panel.

    :param history: constant sizes in diploids, which change at some of the specimens' dates.
    :param band: a row (youngest, oldest, low, high) for each epoch: its span in years ago, and the 90% interval of its
        size in diploids. It is empty if the variants are too closely linked to resample.
    :param variants: how many variants it rests on.
    :param notes: what the user should know about it, in sentences.
    """

    history: History
    band: tuple[tuple[float, ...], ...]
    variants: int
    notes: tuple[str, ...]

    def __str__(self) -> str:
        lines = [f"The effective size, from {counted(self.variants, 'variant')}:"]
        for k, epoch in enumerate(self.history.epochs):
            when = f"{self.band[k][1]:,.0f} to {self.band[k][0]:,.0f} years ago" if self.band else "at all times"
            interval = " (90% interval {:,.0f} to {:,.0f})".format(*self.band[k][2:]) if self.band else ""
            lines.append(f"  {when}: {epoch.end_size:,.0f}{interval}")
        return "\n".join(lines)

    def table(self) -> str:
        """As CSV. Each size holds from its time back to the next."""
        times = [0, *self.history.changes]
        rows = [(time, epoch.end_size) for time, epoch in zip(times, self.history.epochs, strict=True)]
        lines = [(*row, *band[2:]) for row, band in zip(rows, self.band, strict=True)] if self.band else rows
        header = "years_ago,effective_size" + ",low,high" * bool(self.band)
        return "\n".join([header, *(",".join(f"{value:.10g}" for value in line) for line in lines), ""])


class _Variants(NamedTuple):
    emission: Values
    rarer: Array  # the frequency of the rarer allele
    sites: list[tuple[str, int]]  # the chromosome, and the stretch of it
    linked: int  # how many go with the one before


def learn(cohort: Cohort, generation_time: float, error_rate: float = 0.0, map: Map = map) -> Learned:
    """Maximise the likelihood of drift, summed over variants from all along the panel."""
    years, most = np.array([date.years_ago for date in cohort.dates]), np.bincount(cohort.group, cohort.ploidy)
    if np.ptp(years) < 2 * generation_time:
        raise InputError(
            f"the specimens span {np.ptp(years):.3g} years, under two generations, which is too short to show drift. "
            "Check the dates' unit and the generation time."
        )
    flat = Analysis(samples=(Sample(0, 1, 0),), history=History.constant(1), generation_time=1, reference_size=1)
    # Each date goes whole to its nearest knot. Shared between two, its noise would pass for too little drift.
    knots = choose_knots(flat, years, most, _KNOTS)
    shares = np.eye(len(knots), dtype=np.float32)[np.abs(years[:, None] - knots).argmin(axis=1)]
    knots = (most * years) @ shares / (most @ shares)
    steps = np.diff(knots) / generation_time
    x = transitions.nodes(min(cells_for(2 * most @ shares, steps / 1e5), _MOST_CELLS))
    wanted = min(_MOST_VARIANTS, _MOST_PRODUCTS / len(knots) / len(x) ** 2, max(_MOST_CALLS / len(cohort.group), 3000))

    with threadpool_limits(1, "blas"):
        read = partial(_read, cohort, shares, x, error_rate)
        parts = [part for some in _grouped(_spread(cohort, int(wanted))) for part in map(read, some)]
        rarer = np.concatenate([part.rarer for part in parts])
        if (varying := int((rarer > 0).sum())) < FEWEST_VARIANTS:
            raise InputError(
                f"{cohort.source.name}: {counted(varying, 'autosomal variant')} with both alleles and calls on two "
                f"dates {'is' if varying == 1 else 'are'} too few to learn a history from. It takes "
                f"{FEWEST_VARIANTS} or more, and some thousands from across the genome for a good one."
            )
        epoch = np.arange(len(steps)) * min(_EPOCHS, len(steps), varying // FEWEST_VARIANTS) // len(steps)
        well_sampled = int(np.sum(np.cumsum((most @ shares)[:0:-1]) >= _FEWEST_OLDER))
        epoch = epoch.clip(max=epoch[max(well_sampled - 1, 0)])
        drift = Drift([part.emission for part in parts], steps[:, None] * np.eye(epoch[-1] + 1)[epoch], map)
        sites, linked = [site for part in parts for site in part.sites], sum(part.linked for part in parts)
        return _fitted(drift, knots, rarer, _blocks(sites, linked > varying / 50))


def _fitted(drift: Drift, knots: Array, rarer: Array, blocks: Values | None) -> Learned:
    used, weights = np.ones(len(rarer), bool), np.full(COMPONENTS, 1 / COMPONENTS)
    single = replace(drift, generations=drift.generations.sum(axis=1, keepdims=True))
    guesses = [np.append(tau / drift.generations.sum(), weights) for tau in (0.001, 0.005, 0.025, 0.125, 0.6)]
    parameters, slopes = single.best(max(guesses, key=lambda guess: single.slopes(guess).value.sum()), used)
    notes = []
    if blocks is None:
        drift = single
        notes.append(
            "There are no intervals, and one size stands for all times: the variants are linked, and do not reach "
            f"across the {FEWEST_BLOCKS} stretches of {BLOCK_BASES // 10**6} Mb that resampling needs. Linked variants "
            "drift together, so this size could be far off. Give more of the genome."
        )
    else:
        parameters = np.append(np.full(drift.epochs, parameters[0]), parameters[1:])
        parameters, slopes = drift.best(parameters, used)
        used = _unselected(slopes.selection, rarer)
        parameters, slopes = drift.best(parameters, used)
        drift, parameters = _simplified(drift, parameters, slopes.scores[used], blocks[used])
    used = _unselected(slopes.selection, rarer)
    parameters, slopes = drift.best(parameters, used)
    if not used.all():
        notes.append(f"Left out, as their trend looks like selection: {counted(int((~used).sum()), 'variant')}.")

    rates, scores = parameters[: drift.epochs], slopes.scores[used] - slopes.scores[used].mean(axis=0)
    influence = _influence(scores, drift.curvature(parameters, slopes, used), parameters, drift.epochs)
    error = np.sqrt((influence**2).sum(axis=0))
    if (faint := rates < error / 2).any():
        rates = np.maximum(rates, error / 2)
    edges = [_rounded(knots[k], 6) for k in (*(drift.generations > 0).argmax(axis=0), -1)]
    sizes = [_size(rate) for rate in rates]
    band = []
    if blocks is not None:
        sums = np.array([np.bincount(blocks[used], column) for column in influence.T]).T
        counts = np.random.default_rng(0).multinomial(len(sums), np.full(len(sums), 1 / len(sums)), _RESAMPLES)
        slow, fast = rates + np.quantile((counts - 1) @ sums, [0.05, 0.95], axis=0)
        faint |= slow <= 0
        for k, size in enumerate(sizes):
            high = _size(rates[k] / _NO_LIMIT if faint[k] else slow[k])
            band.append((edges[k], edges[k + 1], min(_size(fast[k]), size), max(high, size)))
    notes += [
        f"From {edges[k + 1]:,.0f} to {edges[k]:,.0f} years ago drift is too slight to measure, so the size has no "
        "upper limit. The one given is about the largest that these data could tell from no drift at all."
        for k in np.flatnonzero(faint)
    ]
    history = History(tuple(map(Epoch, [*edges[1:-1], None], sizes, sizes)))
    return Learned(history, tuple(band), int(used.sum()), tuple(notes))


def _spread(cohort: Cohort, wanted: int) -> Iterator[Chunk]:
    """About so many variants, in runs from all along the file. With many specimens, a run is slow to find."""
    run = max(wanted * len(cohort.group) // 1_000_000, 16)
    if cohort.total and cohort.total > wanted:
        for start in np.linspace(0, cohort.total - run, max(wanted // run, 1)).astype(int).tolist():
            yield next(cohort.chunks(run, start))
        return
    taken = 0
    for chunk in cohort.chunks(run):
        if taken <= wanted * chunk.progress:
            taken += chunk.count
            yield chunk


def _grouped(chunks: Iterator[Chunk]) -> Iterator[list[list[Chunk]]]:
    """Tasks of about `_WIDTH` variants, a few at a time, so that the raw file is never all in memory."""
    tasks = ([first, *islice(chunks, _WIDTH // first.count - 1 if first.count < _WIDTH else 0)] for first in chunks)
    return ([first, *islice(tasks, 7)] for first in tasks)


def _read(cohort: Cohort, shares: Values, x: Array, error_rate: float, chunks: list[Chunk]) -> _Variants:
    tables, rarer, sites, linked = [], [], [], 0
    for block in (chunk.decode() for chunk in chunks):
        calls, (chromosomes, derived) = calls_of(block, cohort.group), block.totals()
        fit = np.count_nonzero(calls.called() @ shares, axis=1) > 1
        fit &= [v.place is not None and not not_an_autosome(v.chromosome, bool(cohort.total)) for v in block.variants]
        rows = np.flatnonzero(fit)
        linked += int(_linked(block, rows).sum())
        tables.append(emissions(calls.take(rows), shares, x, error_rate))
        rarer.append(np.minimum(derived, chromosomes - derived)[rows] / chromosomes[rows])
        sites += [(block.variants[row].chromosome, (block.variants[row].place or 0) // BLOCK_BASES) for row in rows]
    emission = np.ascontiguousarray(np.concatenate(tables, axis=2))
    return _Variants(emission, np.concatenate(rarer), sites, linked)


def _linked(block: Block, rows: Values) -> Values:
    """Whether each of these variants, but the first, has alleles that go with those of the one before."""
    sizes, copies = block.chromosomes[rows].astype(np.float32), block.copies[rows].astype(np.float32)
    if block.soft is not None and block.likelihoods is not None:
        weights = block.likelihoods[rows]
        sizes, copies = sizes + block.soft[rows], copies + weights @ [0, 1, 2] / (weights.sum(axis=2) + 1e-30)
    both = (sizes[1:] > 0) & (sizes[:-1] > 0)
    count, share = both.sum(axis=1), copies / np.maximum(sizes, 1)
    a, b = (
        both * (x - (x * both).sum(axis=1, keepdims=True) / count.clip(1)[:, None]) for x in (share[1:], share[:-1])
    )
    r2 = (a * b).sum(axis=1) ** 2 / ((a * a).sum(axis=1) * (b * b).sum(axis=1) + 1e-9)
    return np.asarray((r2 > 0.3) & (count * r2 > 15))


def _blocks(sites: list[tuple[str, int]], linked: bool) -> Values | None:
    """Each variant's block. With few stretches of the genome, runs of unlinked variants serve."""
    numbers = {site: number for number, site in enumerate(dict.fromkeys(sites))}
    if len(numbers) >= FEWEST_BLOCKS:
        return np.array([numbers[site] for site in sites])
    return None if linked else np.arange(len(sites)) * 100 // len(sites)


def _unselected(trend: Array, rarer: Array) -> Values:
    """Whether each variant's trend is ordinary among those of like frequency. Selection would pass for drift."""
    ordinary, common = np.ones(len(trend), bool), np.flatnonzero(rarer >= 0.03)
    if len(common) >= FEWEST_VARIANTS:
        for alike in np.array_split(common[np.argsort(rarer[common])], min(len(common) // FEWEST_VARIANTS, 12)):
            size = np.abs(trend[alike])
            ordinary[alike] = size <= _OUTLYING * np.median(size) / ndtri(0.75)
    return ordinary


def _simplified(drift: Drift, parameters: Array, scores: Array, blocks: Values) -> tuple[Drift, Array]:
    """Join neighbouring epochs, the most alike first, until all that remain differ beyond doubt."""
    count, influence = drift.epochs, _influence(scores, drift.information(scores), parameters, drift.epochs)
    centred = influence - influence.mean(axis=0)
    linkage = np.mean([np.sum(np.bincount(blocks, column) ** 2) / np.sum(column**2) for column in centred.T])
    rates, precision = parameters[:count] + influence.sum(axis=0), np.linalg.pinv(influence.T @ influence)
    precision /= max(linkage, 1)
    members = np.eye(count)
    while members.shape[1] > 1:
        covariance = np.linalg.pinv(members.T @ precision @ members)
        contrast = np.diff(np.eye(len(covariance)), axis=0)
        gaps = contrast @ (covariance @ members.T @ precision @ rates).clip(0)
        squares = gaps**2 / np.maximum(np.diag(contrast @ covariance @ contrast.T), 1e-300)
        if squares[pair := int(squares.argmin())] > _DISTINCT:
            break
        members[:, pair] += members[:, pair + 1]
        members = np.delete(members, pair + 1, axis=1)
    lengths = drift.generations.sum(axis=0)
    joined = (lengths * parameters[:count]) @ members / (lengths @ members)
    return replace(drift, generations=drift.generations @ members), np.append(joined, parameters[count:])


def _influence(scores: Array, curvature: Array, parameters: Array, epochs: int) -> Array:
    """(variant, epoch): how far each variant moves each rate, by one Newton step. Weights at 0 stay there."""
    free = (np.arange(len(parameters)) < epochs) | (parameters > 0.002)
    scale = np.linalg.norm(scores[:, free], axis=0)
    inverse = np.linalg.pinv(curvature[np.ix_(free, free)] / np.outer(scale, scale))
    return (scores[:, free] / scale @ inverse / scale)[:, :epochs]


def _size(rate: float) -> float:
    return _rounded(min(max(0.5 / rate, 10), 1e9), 3)


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
