"""The discrete Wright-Fisher process: selection, then a binomial draw of the next generation's chromosomes."""

import numpy as np
from numpy.typing import NDArray

from wfdash.jit import kernel

ALWAYS = (0, 2**62)


@kernel
def evolve(
    rng: np.random.Generator,
    path: NDArray[np.float64],
    chromosomes: NDArray[np.int64],
    s1: float,
    s2: float,
    acting: tuple[int, int] = ALWAYS,
) -> int:
    """Fill `path` onward from `path[0]`, generation g having `chromosomes[g]`.

    Selection acts in generations `acting[0]` up to, but not including, `acting[1]`. It stops once the
    allele is lost or fixed, and returns the last generation that it filled.
    """
    x, generation = path[0], 0
    while 0 < x < 1 and generation < path.size - 1:
        one, two = (1 + s1, 1 + s2) if acting[0] <= generation < acting[1] else (1.0, 1.0)
        generation += 1
        derived = x * (x * two + (1 - x) * one)
        ancestral = (1 - x) * (x * one + 1 - x)
        x = rng.binomial(chromosomes[generation], derived / (derived + ancestral)) / chromosomes[generation]
        path[generation] = x
    return generation


@kernel
def evolve_until_alive(
    rng: np.random.Generator,
    path: NDArray[np.float64],
    chromosomes: NDArray[np.int64],
    s1: float,
    s2: float,
    acting: tuple[int, int],
    alive_at: int,
    budget: int,
) -> tuple[bool, int, int]:
    """Fill all of `path` with the first trajectory that still holds the allele in generation `alive_at`.

    It starts no more once `budget` generations are spent. It returns whether it found one, the trajectories that it
    tried, and the generations that it spent.
    """
    tried = spent = 0
    while spent < budget:
        last = evolve(rng, path, chromosomes, s1, s2, acting)
        tried, spent = tried + 1, spent + last + 1
        if path[last] > 0 or last > alive_at:
            path[last:] = path[last]
            return True, tried, spent
    return False, tried, spent
