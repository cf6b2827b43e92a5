"""Posteriors that several folders of tests share. Each is computed once."""

from functools import cache
from pathlib import Path

import wfdash
from wfdash.engines import solve

DATA = Path(__file__).parent / "data"
SMALL = wfdash.Analysis(
    name="Small",
    samples=[wfdash.Sample(3000, 20, 1), wfdash.Sample(1500, 20, 8), wfdash.Sample(0, 20, 15)],
    history=wfdash.History.constant(2000),
    generation_time=5,
    reference_size=2000,
)


@cache
def solved(case):
    """The grid's posterior of a reference case."""
    return solve(wfdash.load(DATA / "reference" / f"{case}.json"))


@cache
def sampled():
    """A converged and checked run of SMALL."""
    return wfdash.fit(SMALL, ess=200, chains=2)
