"""Data sets from the very prior that their fit uses, by way of the discrete Wright-Fisher process."""

from dataclasses import replace

import numpy as np

from wfdash.model import Analysis, Epoch, History, Model, Sample, Truth
from wfdash.model.simulate import even_design
from wfdash.model.wright_fisher import evolve

# Growth after a bottleneck. The bound on α keeps |s| within 0.015, where the diffusion holds.
TEMPLATE = Analysis(
    samples=even_design(8, 5600, 40),
    history=History((Epoch(2000, 1200, 6000), Epoch(3600, 700, 700), Epoch(None, 3000, 3000))),
    generation_time=5,
    reference_size=2000,
    model=Model(prior_scale=25, alpha_bound=60, max_age_years=10_000),
)


def draw_analysis(origin: str, seed: int) -> Analysis:
    """Samples with their truth, whose path is given at the sample dates.

    A mutation's prior is on (α, age) times the entrance law, which is the chance of a path from frequency x₀ over x₀.
    So α, the age and the path are rejected together when the allele is never seen. And as a single copy has
    x₀ = 1/2N, ages are drawn in proportion to the age prior times N.
    """
    rng = np.random.default_rng([origin == "mutation", seed])
    template = replace(TEMPLATE, model=replace(TEMPLATE.model, origin=origin))
    step, dates = template.generation_time, np.array([sample.years_ago for sample in template.samples])
    sampled = np.array([sample.chromosomes for sample in template.samples], dtype=int)
    years = np.arange(template.max_age_years if origin == "mutation" else dates[0], -step / 2, -step)
    sizes = template.history.size_at(years)
    chromosomes, at = np.round(2 * sizes).astype(np.int64), np.searchsorted(-years, -dates)
    weight = np.cumsum(sizes * (sizes if template.model.age_prior == "size" else 1))
    widest = np.arctan(template.alpha_bound / template.model.prior_scale)
    while True:
        s1, s2 = template.units.to_s(template.model.prior_scale * np.tan(rng.uniform(-widest, widest, 2)))
        start = int(np.searchsorted(weight, rng.uniform(0, weight[-1]))) if origin == "mutation" else 0
        path = np.zeros(years.size)
        path[start] = 1 / chromosomes[start] if origin == "mutation" else rng.uniform()
        last = start + evolve(rng, path[start:], chromosomes[start:], s1, s2)
        path[last:] = path[last]
        derived = rng.binomial(sampled, path[at])
        if origin == "standing" or derived.any():
            break
    age = years[start] + step * rng.uniform(0, 0.5) if origin == "mutation" else None
    truth = Truth(s1=s1, s2=s2, age_years=age, path=tuple(zip(dates.tolist(), path[at].tolist(), strict=True)))
    samples = tuple(map(Sample, dates.tolist(), sampled.tolist(), derived.tolist()))
    return replace(template, samples=samples, truth=truth)
