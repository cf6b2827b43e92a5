"""Run an engine to the end on all cores, for the command line and for Python."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from tqdm import tqdm

from wfdash import engines
from wfdash.model import Analysis, InputError
from wfdash.results.posterior import Posterior


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a fit. `posterior` holds what had been computed."""

    def __init__(self, posterior: Posterior):
        super().__init__()
        self.posterior = posterior


def run_grid(analysis: Analysis) -> Posterior:
    with ThreadPoolExecutor(cores()) as pool:
        return engines.solve(analysis, map=pool.map)


def run_sampler(analysis: Analysis, progress: bool, **options: Any) -> Posterior:
    """Sample, then check the answer against the grid's."""
    sampler = engines.Sampler(analysis, **options)
    try:
        _advance(sampler, progress)
    except KeyboardInterrupt:
        if (partial := sampler.posterior()) is None:
            raise
        raise Interrupted(partial if sampler.done else replace(partial, status="stopped")) from None
    posterior = sampler.posterior()
    assert posterior is not None
    try:
        return engines.checked(posterior, run_grid(analysis))
    except InputError as error:
        return replace(posterior, notes=(*posterior.notes, f"No self-check was possible: {error}"))
    except KeyboardInterrupt:
        raise Interrupted(replace(posterior, notes=(*posterior.notes, "The self-check was interrupted."))) from None


def _advance(sampler: Any, progress: bool) -> None:
    """Rounds run in a thread of their own, so that Ctrl-C lets the one under way finish and leaves the draws whole."""
    layout = "{desc} {percentage:3.0f}%|{bar}| {n:,}/{total:,} effective draws, {elapsed}"
    total = round(sampler.target_ess)
    with tqdm(
        desc="Compiling", total=total, bar_format=layout, disable=not progress, leave=False, file=sys.stderr
    ) as bar:
        engines.compile_kernels()
        bar.set_description_str("Sampling")
        with ThreadPoolExecutor(cores()) as pool, ThreadPoolExecutor(1) as driver:
            while not sampler.done:
                driver.submit(sampler.advance, map=pool.map).result()
                bar.update(min(int(sampler.progress), total) - bar.n)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
