"""The backward equation for u(x, t) = P(later samples | X_t = x), and the forward equation, which is its transpose.

At any knot, the likelihood is the forward solution times the backward, plus the mass of younger mutations. So when
selection starts or stops, one pass with selection meets a neutral pass from the other end at every time of the change.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wfdash.engines import lanes
from wfdash.engines.arrays import Array, Index
from wfdash.engines.grid.mesh import Mesh
from wfdash.engines.grid.step import TINY, Workspace, factor, step_backward, step_forward
from wfdash.engines.lanes import Lanes, load, maximum, splat, store
from wfdash.jit import inner, kernel

LEAD, MEET, KEEP, WEIGH = range(4)


class Taps(NamedTuple):
    """What a pass does at chosen knots, by its `role`.

    LEAD leaves its first lane in `lead`, and MEET multiplies by that; both write their log scale or product to `met`.
    KEEP leaves log u, up to a constant. WEIGH, a forward pass, multiplies by u and adds each lane's posterior of X to
    `marginal`: `born` of it where the allele exists, and the rest of its `weight` at 0.
    """

    role: int
    row: Index  # of each knot, or -1
    lead: Array  # (row, layer, node)
    met: Array  # (batch, row, lane)
    log_u: NDArray[np.float32]  # (row, layer, node, lane)
    born: Array  # (row, lane)
    weight: Array  # (1, lane)
    marginal: Array  # (row, node)


def taps(mesh: Mesh, knots: Index, role: int) -> Taps:
    """Room for LEAD and then MEET, which need a `met` too, or for KEEP and then WEIGH."""
    row = np.full(len(mesh.knot), -1, np.int64)
    row[knots] = np.arange(len(knots))
    meetings, kept = (len(knots), 0) if role == LEAD else (0, len(knots))
    shape = 1 + bool(len(mesh.unseen)), len(mesh.x)
    lead, met, log_u = np.empty((meetings, *shape)), lanes.empty(1, 0), lanes.empty(kept, *shape, dtype=np.float32)
    return Taps(role, row, lead, met, log_u, lanes.empty(kept), lanes.empty(1), np.zeros((kept, len(mesh.x))))


def origins(mesh: Mesh, batches: int) -> Array:
    """For the log likelihood by where the path starts: a step for a new mutation, a node for a standing variant."""
    return lanes.empty(batches, len(mesh.x) if mesh.standing else len(mesh.rho))


@inner
def _observe(mesh: Mesh, u: Array, date: int, forward: bool) -> Lanes:
    """Multiply by a date's likelihood, rescale to a maximum of 1, and return the log of the scale."""
    top = splat(1e-300)
    for j in range(u.shape[1]):
        whole, value = mesh.whole[date, j], load(u[0], j)
        if len(u) == 1:
            value *= whole
        else:  # a true copy takes a path from layer 0 to layer 1
            unseen, other = mesh.unseen[date, j], load(u[1], j)
            crossing = (value if forward else other) * (whole - unseen)
            value, other = value * unseen, other * whole
            if forward:
                other += crossing
            else:
                value += crossing
            store(u[1], j, other)
            top = maximum(top, maximum(other, 0.0 - other))
        store(u[0], j, value)
        top = maximum(top, maximum(value, 0.0 - value))
    inverse = 1.0 / top
    for j in range(len(u) * u.shape[1]):
        store(u, j, load(u, j) * inverse)
    return lanes.log(top) + mesh.log_scale[date]


@inner
def _log(value: Lanes) -> Lanes:
    """Where u is all but 0 it ripples below 0. Clipping u itself would add mass, so only what is read off it is
    made positive, and in a way that leaves no pit for interpolation to fall into."""
    return lanes.log(maximum(value, value * -0.01))


@inner
def _tap(taps: Taps, work: Workspace, batch: int, row: int, log_scale: Lanes) -> None:
    u, layers, nodes = work.u, len(work.u), work.u.shape[1]
    total = splat(1e-305)
    if taps.role == LEAD:
        for layer in range(layers):
            for j in range(nodes):
                taps.lead[row, layer, j] = u[layer, j, 0]
        store(taps.met[batch], row, log_scale)
    elif taps.role == MEET:
        for layer in range(layers):
            for j in range(nodes):
                total += load(u, layer * nodes + j) * taps.lead[row, layer, j]
        store(taps.met[batch], row, _log(total) + log_scale)
    elif taps.role == KEEP:
        for j in range(layers * nodes):
            store(taps.log_u, row * layers * nodes + j, _log(load(u, j)))
    else:
        z = work.scratch
        for j in range(nodes):
            mass = splat(0.0)
            for layer in range(layers):
                later = lanes.exp(load(taps.log_u, (row * layers + layer) * nodes + j))
                mass += maximum(load(u, layer * nodes + j), 0.0) * maximum(later - 2e-300, 0.0)
            store(z, j, mass)
            total += mass
        share = load(taps.born, row) / total
        for j in range(nodes):
            store(z, j, load(z, j) * share)
        store(z, 0, load(z, 0) + load(taps.weight, 0) - load(taps.born, row))
        for j in range(nodes):
            for lane in range(lanes.WIDTH):
                taps.marginal[row, j] += z[j, lane]


@inner
def _uniform_mass(x: Array, j: int) -> float:
    """Node j's share of the uniform distribution. The absorbing ends get none, as the allele segregates."""
    return (x[j + 1] - x[j - 1]) / 2 if 0 < j < len(x) - 1 else 0.0


@kernel
def solve(mesh: Mesh, work: Workspace, taps: Taps, selections: Array, forward: bool, until: int, origin: Array) -> None:
    """For each batch of `selections`, a pass from one end of time to the knot `until`. A backward one fills `origin`
    as far as it gets. Many batches go in one call, since a thread must queue for the GIL after each."""
    u, steps, nodes = work.u, len(mesh.rho), len(mesh.x)
    for batch in range(len(selections)):
        for i in range(3):
            store(work.selection, i, load(selections[batch], i))
        for j in range(len(u) * nodes):
            if forward:
                store(u, j, _uniform_mass(mesh.x, j) if mesh.standing else TINY)
            else:
                store(u, j, 1.0 * (j >= (len(u) - 1) * nodes))
        log_scale = splat(mesh.log_birth[steps - 1] if forward and not mesh.standing else 0.0)
        way = -1 if forward else 1
        for k in range(steps if forward else 0, until + way, way):
            # A knot's own samples belong to u, not to the forward solution. At the age limit, `log_birth` has them.
            if forward and taps.row[k] >= 0:
                _tap(taps, work, batch, taps.row[k], log_scale)
            if mesh.date[k] >= 0 and (k < steps or mesh.standing):
                log_scale += _observe(mesh, u, mesh.date[k], forward)
            if not forward and taps.row[k] >= 0:
                _tap(taps, work, batch, taps.row[k], log_scale)
            if k == until:
                break
            step = k - forward
            factor(mesh, work, step, step - way)
            entering = mesh.length[step] / mesh.x[1]  # the entrance law is ∂u/∂x at 0
            for layer in range(1 + (step < mesh.layered)):
                births = layer == 0 and not mesh.standing
                if forward:
                    inflow = lanes.exp(mesh.log_birth[step] - log_scale)
                    step_forward(
                        work, u[layer], inflow * (entering if births and mesh.log_birth[step] > -math.inf else 0.0)
                    )
                else:
                    near_0 = step_backward(work, u[layer])
                    if births:
                        store(origin[batch], step, _log(near_0 * entering) + log_scale + mesh.log_birth[step])
        if mesh.standing and not forward:
            for j in range(nodes):
                store(origin[batch], j, _log(load(u, j) * _uniform_mass(mesh.x, j)) + log_scale)


@kernel
def add_up(origin: Array, total: Array) -> None:
    """The log likelihood of each batch, from its parts."""
    for batch in range(len(origin)):
        top, parts = splat(-1e300), splat(0.0)
        for row in range(origin.shape[1]):
            top = maximum(load(origin[batch], row), top)
        for row in range(origin.shape[1]):
            parts += lanes.exp(load(origin[batch], row) - top)
        store(total, batch, top + lanes.log(parts))
