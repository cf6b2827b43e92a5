from functools import cache
from pathlib import Path

import pytest

from wfdash.engines import solve
from wfdash.io.load import load_analysis


@cache
def _solved(case):
    return solve(load_analysis(Path(__file__).parents[1] / "data" / "reference" / f"{case}.json"))


@pytest.fixture
def solved():
    """Gives the grid's posterior of a reference case."""
    return _solved
