"""Run an engine to the end on all cores, for the command line and for Python."""

import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from tqdm import tqdm

from wfdash import engines
from wfdash.machine import all_cores
from wfdash.model import Analysis, InputError
from wfdash.results.posterior import Posterior


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a fit. `posterior` holds what had been computed."""

    def __init__(self, posterior: Posterior):
        super().__init__()
        self.posterior = posterior


def run_grid(analysis: Analysis) -> Posterior:
    """A coarse solution comes first: it is what Ctrl-C keeps, and it loads the kernels outside the timed work."""
    coarse = _solve(analysis, preview=True)
    try:
        return _solve(analysis)
    except KeyboardInterrupt:
        raise Interrupted(replace(coarse, status="stopped")) from None


def run_sampler(analysis: Analysis, progress: bool, **options: Any) -> Posterior:
    """Sample, then check the answer against the grid's."""
    sampler = engines.Sampler(analysis, **options)
    try:
        _advance(sampler, progress)
    except KeyboardInterrupt:
        if (partial := sampler.posterior()) is None or not partial.draws["alpha2"].size:
            raise
        raise Interrupted(partial if sampler.done else replace(partial, status="stopped")) from None
    posterior = sampler.posterior()
    assert posterior is not None
    try:
        return engines.checked(posterior, _solve(analysis))
    except InputError as error:
        return replace(posterior, notes=(*posterior.notes, f"No self-check was possible: {error}"))
    except KeyboardInterrupt:
        raise Interrupted(replace(posterior, notes=(*posterior.notes, "The self-check was interrupted."))) from None


def _solve(analysis: Analysis, preview: bool = False) -> Posterior:
    with all_cores() as pool:
        return engines.solve(analysis, preview=preview, map=pool.map)


def _advance(sampler: engines.Sampler, progress: bool) -> None:
    """Rounds run in a thread of their own, so that Ctrl-C lets the one under way finish and leaves the draws whole."""
    layout = "{desc} {percentage:3.0f}%|{bar}| {n:,}/{total:,} effective draws, {elapsed}"
    total = round(sampler.target_ess)
    with tqdm(
        desc="Compiling", total=total, bar_format=layout, disable=not progress, leave=False, file=sys.stderr
    ) as bar:
        engines.compile_kernels()
        bar.set_description_str("Sampling")
        with all_cores() as pool, ThreadPoolExecutor(1) as driver:
            while not sampler.done:
                driver.submit(sampler.advance, map=pool.map).result()
                bar.update(min(int(sampler.progress), total) - bar.n)
