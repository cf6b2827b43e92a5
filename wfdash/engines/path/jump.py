"""The guided jump: an independence move on α, the age and the whole path.

The backward equation is solved for sixteen α at once. The first is the chain's own, and the others are its next
fifteen proposals. The solution only steers: a jump is accepted by the exact ratio of path weight to proposal density.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from wfdash.engines import bins, lanes
from wfdash.engines.grid import equation
from wfdash.engines.grid.mesh import Mesh
from wfdash.engines.jit import inner
from wfdash.engines.path import atlas as atlases
from wfdash.engines.path import steering
from wfdash.engines.path.clock import Ticks
from wfdash.engines.path.state import AGE, ALPHA1, ALPHA2, TOP, Path, cell, log_samples, point, put
from wfdash.engines.path.weight import absorbed, distance, log_transition, point_at
from wfdash.engines.problem import Data
from wfdash.results.posterior import Array


class Guide(NamedTuple):
    """Room for one thread's solutions."""

    mesh: Mesh
    work: equation.Workspace
    log_density: Array  # of each lane's α as a proposal
    edge: Array  # of the bins from which a path's start is drawn: in time, or in y for a standing variant
    log_mass: Array
    cumulative: Array
    log_square: Array


def empty_guide(mesh: Mesh) -> Guide:
    rows, cells = np.cumsum(1 + (mesh.date >= 0), dtype=np.int64) - 1, len(mesh.x) - 1
    work = equation.workspace(mesh, np.column_stack([rows - (mesh.date >= 0), rows]))
    edge = np.concatenate([[0], np.arange(1.5, cells - 1), [cells]]) * np.pi / cells if mesh.standing else mesh.knot
    log_square = 2 * np.log(np.maximum(np.arange(cells + 1), 1))
    return Guide(mesh, work, np.empty(lanes.WIDTH), edge, np.empty(len(edge) - 1), np.empty(len(edge)), log_square)


@inner
def prepare(guide: Guide, atlas: atlases.Atlas, rng: Generator, current: Path) -> None:
    alpha = guide.work.alpha
    alpha[0, 0], alpha[1, 0] = current.value[ALPHA1], current.value[ALPHA2]
    guide.log_density[0] = atlases.log_density(atlas, alpha[0, 0], alpha[1, 0])
    for lane in range(1, lanes.WIDTH):
        alpha[0, lane], alpha[1, lane], guide.log_density[lane] = atlases.draw(atlas, rng)
    equation.backward(guide.mesh, guide.work)


@inner
def _start(guide: Guide, lane: int, ticks: Ticks, path: Path, rng: Generator, fresh: bool) -> float:
    """The origin, or a standing variant's first frequency. Returns its log prior over its proposal density."""
    standing = guide.mesh.standing
    for k in range(len(guide.log_mass)):
        guide.log_mass[k] = guide.work.origin[k + standing, lane]
    log_total = bins.accumulate(guide.log_mass, guide.cumulative)
    if not math.isfinite(log_total):
        return -math.inf
    if fresh:
        value = bins.quantile(guide.edge, guide.log_mass, guide.cumulative, rng.random())
        path.value[AGE] = ticks.time[-1] if standing else value
        path.place[TOP] = len(ticks.time) - 1 if standing else bins.locate(ticks.time, value) + 1
        put(path, path.place[TOP], point_at(value if standing else 0.0, False))
    top = path.place[TOP]
    value = path.node[top, 0] if standing else path.value[AGE]
    prior = math.log(math.sin(value) / 2) if standing else ticks.log_birth[top - 1]
    return prior + log_total - bins.log_density(guide.edge, guide.log_mass, value)


@inner
def walk(guide: Guide, lane: int, data: Data, ticks: Ticks, path: Path, rng: Generator, fresh: bool) -> float:
    """Draw a path for a lane's α if `fresh`, or else retrace the one there. Return log(weight / proposal density).

    Over fresh paths, the mean of that ratio is the likelihood of α.
    """
    total = _start(guide, lane, ticks, path, rng, fresh)
    if not total > -math.inf:
        return -math.inf
    top, knot, row = path.place[TOP], guide.mesh.knot, guide.work.row
    older = point(path, top)
    for n in range(top - 1, -1, -1):
        if absorbed(older) and n + 1 < top:
            put(path, n, older)
            continue
        k, piece = ticks.step[n], cell(ticks, path, n)
        part = (ticks.time[n] - knot[k]) / (knot[k + 1] - knot[k])
        outlook = steering.Outlook(guide.work.log_u, lane, row[k, 1], row[k + 1, 0], part, guide.log_square)
        aim = steering.aim(outlook, piece, older)
        if fresh:
            end = steering.draw(rng, aim)
            if not end < math.pi:
                return -math.inf
            put(path, n, point_at(end, aim.high))
        younger = point(path, n)
        total += log_transition(piece, older, younger) - steering.log_density(aim, distance(younger, aim.high))
        older = younger
    return total + log_samples(data, ticks, path, 0, top + guide.mesh.standing)
