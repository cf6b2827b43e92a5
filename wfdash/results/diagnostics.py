"""Convergence diagnostics, after Vehtari et al. (2021), as ArviZ computes them."""

import numpy as np

from wfdash.results.posterior import Array, Diagnostic

MAX_RHAT = 1.01


def diagnose(draws: Array) -> Diagnostic:
    """Of (chain, draw). A constant has nothing to converge; a single chain is compared with itself in halves."""
    from arviz_stats.base import array_stats  # slow to load, and only the sampler needs it

    if np.ptp(draws) == 0:
        return Diagnostic(float(draws.size), 1.0)
    if len(draws) == 1:
        draws = draws[0, : draws.size // 2 * 2].reshape(2, -1)
    with np.errstate(divide="ignore", invalid="ignore"):
        ess = min(array_stats.ess(draws, method="bulk"), array_stats.ess(draws, method="tail", prob=(0.05, 0.95)))
        rhat = array_stats.rhat(draws, method="rank")
    return Diagnostic(float(np.nan_to_num(ess)), float(np.nan_to_num(rhat, nan=99, posinf=99)))
