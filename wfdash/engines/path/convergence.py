"""When to look at the draws, and whether they are enough. Looking is dear, so the sampler looks seldom."""

import math
from collections.abc import Mapping

from wfdash.engines.work import Map
from wfdash.results.diagnostics import MAX_RHAT, diagnose
from wfdash.results.posterior import Array, Diagnostic

FIRST_LOOK = 90  # draws a chain


def diagnostics(parameters: Mapping[str, Array], frequencies: list[Array], map: Map) -> dict[str, Diagnostic]:
    """Those of each parameter, and the worst among the frequencies."""
    found = list(map(diagnose, [*parameters.values(), *frequencies]))
    named, rest = dict(zip(parameters, found, strict=False)), found[len(parameters) :]
    if rest:
        named["frequency"] = Diagnostic(min(each.ess for each in rest), max(each.rhat for each in rest))
    return named


def attained(found: Mapping[str, Diagnostic], target: float) -> float:
    """The share of the way to convergence. R-hat − 1 falls about as one over the number of draws."""
    ess, rhat = min(each.ess for each in found.values()), max(each.rhat for each in found.values())
    return ess / target if rhat < MAX_RHAT else min(ess / target, 0.95 * (MAX_RHAT - 1) / (rhat - 1))


def next_look(draws: int, share: float) -> int:
    """A little past where the target should be met, but with at most six times the draws."""
    return math.ceil(draws * min(max(1.06 / max(share, 1e-9), 1.1), 6))
