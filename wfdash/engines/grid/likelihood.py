"""The log likelihood of many α, sixteen to a solve."""

from functools import lru_cache, partial

import numpy as np

from wfdash.engines.grid import equation, mesh
from wfdash.engines.grid.mesh import Mesh, Resolution
from wfdash.engines.lanes import WIDTH
from wfdash.engines.problem import Problem
from wfdash.engines.work import Work
from wfdash.results.posterior import Array

_TASK = 4e5  # cells × steps, summed over the batches of one task: some milliseconds


class Likelihood:
    """Of one problem, at any resolution. It keeps the parts of the latest meshes."""

    def __init__(self, problem: Problem, work: Work):
        self.problem, self.work = problem, work
        self.spent = 0  # cells × steps × α
        self._nodes = lru_cache(2)(partial(mesh.lay_nodes, problem.data))
        self._steps = lru_cache(2)(partial(mesh.lay_steps, problem))

    def mesh(self, resolution: Resolution) -> Mesh:
        x, emission, log_scale = self._nodes(resolution.cells)
        return Mesh(x, emission, log_scale, *self._steps(resolution._replace(cells=0)), self.problem.standing)

    def __call__(self, resolution: Resolution, alpha: Array) -> Array:
        grid = self.mesh(resolution)
        self.spent += resolution.cells * len(grid.knot) * max(len(alpha), WIDTH)

        def task(lanes: Array) -> Array:
            space = equation.workspace(grid)
            origins = np.empty((len(lanes), *space.origin.shape))
            for batch, origin in zip(lanes, origins, strict=True):
                space.alpha[:] = batch
                equation.solve_backward(grid, space)
                origin[:] = space.origin
            return log_total(origins).ravel()

        return np.concatenate(list(self.work.map(task, batches(alpha, grid))))[: len(alpha)]


def batches(alpha: Array, grid: Mesh) -> list[Array]:
    """Rows of (α₁, α₂) as tasks of shape (batch, 2, lane), padded by repeating rows."""
    lanes = np.resize(alpha, (-(-len(alpha) // WIDTH), WIDTH, 2)).transpose(0, 2, 1)
    size = max(1, min(int(_TASK / (len(grid.x) * len(grid.knot))), -(-len(lanes) // 2) if len(lanes) > 3 else 3))
    return [lanes[start : start + size] for start in range(0, len(lanes), size)]


def log_total(origin: Array) -> Array:
    """Each lane's log likelihood, from its parts."""
    top = origin.max(axis=-2)
    return np.asarray(top + np.log(np.exp(origin - top[..., None, :]).sum(axis=-2)))
