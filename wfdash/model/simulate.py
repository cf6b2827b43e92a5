"""Samples with a known truth. A template analysis gives the history, the units and the sampling design."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wfdash.model.analysis import Analysis, Truth
from wfdash.model.errors import InputError, number
from wfdash.model.limits import MAX_DATES, MAX_YEARS
from wfdash.model.samples import Sample, by_date
from wfdash.model.trajectories import Array, Fan, Population, Scenario, generator

_SAMPLINGS = 500


def design(years_ago: Sequence[float], chromosomes: float) -> tuple[Sample, ...]:
    """Samples of one size on the given dates, with no derived copies yet."""
    return tuple(Sample(date, chromosomes, 0) for date in sorted(years_ago, reverse=True))


def even_design(dates: int, oldest: float, chromosomes: float) -> tuple[Sample, ...]:
    """`dates` evenly spaced samples from `oldest` years ago to the present, in whole years unless they lie close."""
    count = int(number(dates, "the number of dates", 1, MAX_DATES))
    years_ago = np.linspace(0, number(oldest, "the oldest date", 0, MAX_YEARS), count)
    return design(years_ago.round(0 if oldest >= 20 * count else 3).tolist(), chromosomes)


def sample_from(template: Analysis, fan: Fan, index: int, seed: int = 1) -> Analysis:
    """Binomial samples from one trajectory of a fan, on the template's dates."""
    samples = _draw_samples(template, fan.years_ago, fan.frequency[index], generator(seed).spawn(index + 1)[index])
    return _with_truth(template, fan.scenario, samples, fan.years_ago, fan.frequency[index])


def simulate(template: Analysis, scenario: Scenario, seed: int = 1) -> Analysis:
    """Samples from one trajectory. For a new mutation, both are drawn again until a sample holds the allele."""
    population = Population(template, scenario, rng := generator(seed))
    alive_at: float | None = template.dates[0]
    if scenario.keep_lost:  # a mutation that is lost before any sample can never be seen
        alive_at = scenario.age_years and max(date for date in template.dates if date < scenario.age_years)
    for _ in range(_SAMPLINGS):
        path = population.trajectory(alive_at)
        samples = _draw_samples(template, population.years_ago, path, rng)
        if scenario.age_years is None or any(sample.derived for sample in samples):
            return _with_truth(template, scenario, samples, population.years_ago, path)
    raise InputError(
        f"the allele stayed too rare to be sampled in {_SAMPLINGS} tries. Make it older or more favoured, or sample "
        "more chromosomes."
    )


def _draw_samples(template: Analysis, years_ago: Array, path: Array, rng: np.random.Generator) -> tuple[Sample, ...]:
    dates, sizes, _ = np.array(by_date(template.samples))[::-1].T
    sizes = np.maximum(np.round(sizes), 1).astype(np.int64)
    derived = rng.binomial(sizes, np.interp(dates, years_ago[::-1], path[::-1], right=0))
    return tuple(map(Sample, dates.tolist(), sizes.tolist(), np.asarray(derived).tolist()))


def _with_truth(
    template: Analysis, scenario: Scenario, samples: tuple[Sample, ...], years_ago: Array, path: Array
) -> Analysis:
    """The template's priors, with room for the truth. Neither the name nor the source gives the truth away."""
    dominance = template.model.dominance
    if dominance is not None and not np.isclose(scenario.s1, dominance * scenario.s2):
        dominance = None
    model = replace(template.model, dominance=dominance, origin="mutation" if scenario.age_years else "standing")
    handling = "kept" if scenario.keep_lost else "discarded and drawn again"
    analysis = replace(
        template,
        samples=samples,
        model=model,
        name="Simulated samples",
        source=f"Discrete Wright-Fisher simulation. Trajectories that lost the allele were {handling}.",
        truth=Truth(
            s1=scenario.s1,
            s2=scenario.s2,
            age_years=scenario.age_years,
            path=tuple(zip(years_ago.round(3).tolist(), path.round(9).tolist(), strict=True)),
        ),
    )
    alpha = template.units.to_alpha(max(abs(scenario.s1), abs(scenario.s2)))
    if 1.25 * alpha > analysis.alpha_bound:
        model = replace(model, alpha_bound=_room_for(alpha, analysis.alpha_bound))
    if scenario.age_years and 1.25 * scenario.age_years > analysis.max_age_years:
        model = replace(model, max_age_years=_room_for(scenario.age_years, analysis.max_age_years))
    return replace(analysis, model=model)


def _room_for(truth: float, bound: float) -> float:
    """The bound, doubled until it is at least twice the truth."""
    return float(bound * 2 ** np.ceil(np.log2(2 * truth / bound)))
