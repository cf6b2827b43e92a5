"""Fitting an analysis, and checking what its answer rests on."""

from dataclasses import replace
from typing import Any, Literal

from wfdash.api.files import File, as_analysis
from wfdash.io.export.options import one_of
from wfdash.machine import all_cores
from wfdash.model import Analysis
from wfdash.results.posterior import Posterior
from wfdash.results.robustness import Robustness
from wfdash.results.summary import summarise_check


def fit(
    analysis: Analysis | File,
    *,
    engine: Literal["path", "grid"] = "path",
    seed: int = 1,
    chains: int = 4,
    ess: float = 1000,
    moves: Literal["guided", "paper"] = "guided",
    time_limit: float = 600,
    progress: bool = False,
    check: bool = False,
) -> Posterior:
    """The posterior of an analysis. After Ctrl-C, the KeyboardInterrupt has what there is of it as `posterior`.

    :param analysis: an Analysis, the path of an analysis file, or an example's name.
    :param engine: "path" samples, and is then held against the grid. "grid" solves the backward equation, and
        ignores the next six parameters.
    :param seed: the same seed gives the same draws.
    :param chains: how many chains to run.
    :param ess: the effective number of draws that every quantity must reach.
    :param moves: "guided" adds guided jumps to the "paper" moves.
    :param time_limit: in seconds. The run then ends with a warning.
    :param progress: whether to show a bar on standard error.
    :param check: whether also to fit what `wfdash.check` fits, so that the reading and the report have its tables.

    >>> import wfdash
    >>> posterior = wfdash.fit("lct-britain", engine="grid")
    >>> round(float(posterior.analysis.units.to_s(posterior.quantiles("alpha2")[2])), 2)
    0.07
    """
    from wfdash import fitting

    analysis = as_analysis(analysis)
    if one_of("engine", engine, ("path", "grid")) == "grid":
        posterior = fitting.run_grid(analysis)
    else:
        posterior = fitting.run_sampler(
            analysis, progress, seed=seed, chains=chains, ess=ess, moves=moves, time_limit=time_limit
        )
    try:
        return with_check(posterior) if check else posterior
    except KeyboardInterrupt:
        raise fitting.Interrupted(posterior) from None


def check(analysis: Analysis | File) -> dict[str, Any]:
    """Grid fits of other kinds of selection, and of the analysis with one assumption changed at a time.

    It returns the object that `wfdash check --json` prints: "models" maps "additive", "free", "starts" and "stops" to
    what `summarise` gives, and "sensitivity" lists the same with a "change" in words.

    :param analysis: an Analysis, the path of an analysis file, or an example's name.

    >>> import wfdash
    >>> samples = [wfdash.Sample(2000, 40, 6), wfdash.Sample(1000, 40, 18), wfdash.Sample(0, 40, 33)]
    >>> analysis = wfdash.Analysis(
    ...     samples=samples, history=wfdash.History.constant(2000), generation_time=10, reference_size=2000
    ... )
    >>> wfdash.check(wfdash.suggest(analysis))["models"]["additive"]["log_bayes_factor"] > 3
    True
    """
    return summarise_check(_robustness(as_analysis(analysis)))


def with_check(posterior: Posterior) -> Posterior:
    """The posterior with the fits of other models and assumptions, which are made now if it lacks them."""
    return replace(posterior, robustness=posterior.robustness or _robustness(posterior.analysis))


def _robustness(analysis: Analysis) -> Robustness:
    from wfdash import checking

    with all_cores() as pool:
        return checking.check(analysis, map=pool.map)
