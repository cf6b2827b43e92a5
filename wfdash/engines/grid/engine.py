"""The grid engine: a posterior from the backward equation, with no sampling."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wfdash.engines import problem as problems
from wfdash.engines.grid import marginals
from wfdash.engines.grid.likelihood import Likelihood
from wfdash.engines.grid.refine import Effort, Solution, neutral_log_likelihood, refine
from wfdash.engines.lanes import WIDTH
from wfdash.engines.work import Map, Work
from wfdash.model import Analysis
from wfdash.results.posterior import QUANTILES, Array, Posterior, Status

FULL = Effort(tolerance=0.02, mass_tolerance=3e-4, budget=20_000, max_work=3e6, surveys=9)
PREVIEW = Effort(tolerance=0.15, mass_tolerance=4e-3, budget=900, max_work=1e5, surveys=3)
SCAN = Effort(tolerance=0.03, mass_tolerance=1e-3, budget=4000, max_work=1e6, surveys=8)
_GLANCE = Effort(tolerance=0.15, mass_tolerance=0.02, budget=1500, max_work=1e5, surveys=3)

_USABLE_ERROR = 0.06  # in log likelihood; it moves a quantile by at most about 0.02 in probability
_FLOAT_RANGE = 300.0  # a larger log Bayes factor may have run into the smallest floating-point number


class Evidence(NamedTuple):
    """The posterior of α alone. Quantiles are at QUANTILES; `resolved` is False if the grid could not settle."""

    log_bayes_factor: float
    alpha1: Array
    alpha2: Array
    resolved: bool


def evidence(analysis: Analysis) -> Evidence:
    likelihood = Likelihood(problems.build(analysis), Work())
    solution = refine(likelihood, SCAN)
    alpha1, alpha2 = np.quantile(solution.surface.spread(1024)[0], QUANTILES, axis=0, method="hazen").T
    return Evidence(_log_bayes_factor(likelihood, solution, SCAN)[0], alpha1, alpha2, _resolved(solution))


def solve(analysis: Analysis, *, preview: bool = False, map: Map = map) -> Posterior:
    """The posterior on a mesh of the engine's own choosing. A preview is coarse, and several times quicker."""
    effort, stand_ins, each = (PREVIEW, 32, 128) if preview else (FULL, 256, 32)
    work = Work()
    with work.using(map):
        problem = problems.build(analysis)
        likelihood = Likelihood(problem, work)
        solution = refine(likelihood, effort)
        surface, resolution = solution.surface, solution.resolution
        log_bayes_factor, doubt = _log_bayes_factor(likelihood, solution, effort)
        standing = None if problem.standing or log_bayes_factor < 1 else _as_standing_variant(analysis, work)

        alpha, log_density = surface.spread(stand_ins * each)
        if not preview:
            resolution = marginals.settle(likelihood, resolution, surface.spread(WIDTH)[0], effort)
        grid = likelihood.mesh(resolution)
        knots = marginals.shown_knots(grid)
        mass, ages = marginals.marginals(grid, alpha[each // 2 :: each], knots, each, work)
        draws = {"alpha1": alpha[:, 0], "alpha2": alpha[:, 1]}
        if not problem.standing:
            draws["age_years"] = problems.to_years(analysis, ages)
        draws["log_likelihood"] = surface.log_likelihood(problem, alpha, log_density) + problem.data.log_constant
        years_ago, frequency = problems.on_dates(
            analysis, grid.knot[knots], grid.date[knots], marginals.frequency_quantiles(mass)
        )

    status: Status = "preview" if preview else "converged" if _resolved(solution) else "unresolved"
    return Posterior(
        analysis=analysis,
        engine="grid",
        status=status,
        draws={name: np.ascontiguousarray(values)[None] for name, values in draws.items()},
        years_ago=years_ago,
        frequency=frequency,
        p_lost=float(mass[0, 0]),
        p_fixed=float(mass[0, -1]),
        cpu_seconds=work.cpu_seconds,
        log_bayes_factor=log_bayes_factor,
        standing_log_bayes_factor=standing,
        notes=() if preview else _notes(solution, log_bayes_factor, doubt),
    )


def _as_standing_variant(analysis: Analysis, work: Work) -> float | None:
    """The log Bayes factor, if a quick solve gets it to within about 0.5."""
    likelihood = Likelihood(problems.build(replace(analysis, model=replace(analysis.model, origin="standing"))), work)
    solution = refine(likelihood, _GLANCE)
    log_bayes_factor, doubt = _log_bayes_factor(likelihood, solution, _GLANCE)
    return log_bayes_factor if solution.surface.finished and solution.posterior.error + doubt < 0.5 else None


def _resolved(solution: Solution) -> bool:
    return solution.surface.finished and solution.posterior.error <= _USABLE_ERROR


def _log_bayes_factor(likelihood: Likelihood, solution: Solution, effort: Effort) -> tuple[float, float]:
    neutral, doubt = neutral_log_likelihood(likelihood, solution, effort)
    return solution.surface.log_evidence + solution.posterior.offset - neutral, doubt


def _notes(solution: Solution, log_bayes_factor: float, doubt: float) -> tuple[str, ...]:
    if not _resolved(solution):
        return (
            "The grid cannot resolve this posterior within its limits, so its results may be wrong. That happens "
            "with enormous samples, with very strong selection in a very large population, and with counts that no "
            "selection within the bounds explains.",
        )
    if log_bayes_factor > _FLOAT_RANGE or doubt > 0.1:
        return (
            "The Bayes factor is only rough: without selection these samples are too unlikely to compute precisely.",
        )
    return ()
