"""The guided jump: an independence move on selection, the age, a few dates, the witnesses and the whole path.

Guides are solved for sixteen lanes at once. The first is the chain's own, and the others are its next proposals.
A guide only steers: a jump is accepted by the exact ratio of path weight to proposal density.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from wfdash.engines import lanes
from wfdash.engines.arrays import Array, Index
from wfdash.engines.bins import locate
from wfdash.engines.observation import Data
from wfdash.engines.path import guide, proposal, seen, start, steering
from wfdash.engines.path.clock import Clock, level_of, ticks_of
from wfdash.engines.path.state import (
    AGE,
    ALPHA1,
    ALPHA2,
    ANCESTRAL_WITNESS,
    CHANGE,
    DERIVED_WITNESS,
    LEVEL,
    LOG_SEEN,
    TOP,
    Path,
    cell,
    log_prior,
    point,
    put,
    witnesses,
)
from wfdash.engines.path.weight import absorbed, distance, log_transition, point_at
from wfdash.engines.path.witness import Rows, frequency_at, log_row
from wfdash.engines.problem import Prior, Problem
from wfdash.engines.slots import Slots, slot_at
from wfdash.jit import inner

_MOST_LOOSE = 6


class Batch(NamedTuple):
    """Room for one thread's jumps."""

    lattice: guide.Lattice
    guides: guide.Guide
    slot: Index  # (lane, row)
    loose: Index  # the rows whose dates differ between lanes, then -1
    witness: Index  # (lane, allele)
    log_density: Array  # of each lane's selection and witnesses as a proposal
    bins: start.Bins
    seen: seen.Seen


def empty(problem: Problem, lattice: guide.Lattice, chance: seen.Seen) -> Batch:
    shapes = (lanes.WIDTH, len(problem.data.size)), _MOST_LOOSE, (lanes.WIDTH, 2)
    slot, loose, witness = (np.empty(shape, np.int64) for shape in shapes)
    chance.log_chance[:] = 0
    bins = start.empty(problem, lattice)
    return Batch(lattice, guide.empty(lattice), slot, loose, witness, np.empty(lanes.WIDTH), bins, chance)


@inner
def spread(batch: Batch, path: Path) -> None:
    """Give every lane a path's selection, dates and witnesses."""
    selection = batch.guides.selection
    for lane in range(lanes.WIDTH):
        selection[0, lane], selection[1, lane] = path.value[ALPHA1], path.value[ALPHA2]
        selection[2, lane] = path.value[CHANGE]
        batch.witness[lane, 0], batch.witness[lane, 1] = witnesses(path)
        for row in range(len(path.slot)):
            batch.slot[lane, row] = path.slot[row]


@inner
def prepare(batch: Batch, proposer: proposal.Proposer, slots: Slots, data: Data, rng: Generator, current: Path) -> None:
    """Draw the proposals, and solve for their guides."""
    spread(batch, current)
    selection, value = batch.guides.selection, current.value
    batch.log_density[0] = proposal.log_density(proposer, value[ALPHA1], value[ALPHA2], value[CHANGE])
    for lane in range(1, lanes.WIDTH):
        selection[0, lane], selection[1, lane], selection[2, lane], batch.log_density[lane] = proposal.draw(
            proposer, rng
        )
    proposal.draw_loose(proposer, rng, batch.loose)
    if batch.loose[0] >= 0:
        _draw_dates(batch.slot, batch.loose, slots, rng)
    if len(proposer.witness) and rng.random() < 0.5:
        _draw_witnesses(batch.witness, batch.log_density, proposer.witness, rng)
    guide.observe(batch.lattice, batch.guides, data, batch.slot, batch.witness)
    guide.solve(batch.lattice, batch.guides)


@inner
def _draw_dates(slot: Index, loose: Index, slots: Slots, rng: Generator) -> None:
    """From their prior, at times within a window that lies at random over the present date. Any date in the window
    would have been as likely to place it there, so it drops out of the ratio."""
    share = 0.05 * 5000 ** rng.random()  # of a range
    for row in loose:
        if row >= 0:
            first, last = slots.first[row], slots.last[row]
            if share < 1:
                more = 1 + int(share * (last - first))
                first = slot[0, row] - int(rng.random() * (more + 1))
                first, last = max(first, slots.first[row]), min(first + more, last)
            for lane in range(1, lanes.WIDTH):
                slot[lane, row] = slot_at(slots, row, first, last, rng.random())


@inner
def _draw_witnesses(witness: Index, log_density: Array, cumulative: Array, rng: Generator) -> None:
    rows = len(cumulative) // 2 - 1
    for lane in range(lanes.WIDTH):
        gap = locate(cumulative, rng.random()) - rows if lane else witness[0, 0] - witness[0, 1]
        witness[lane, 0], witness[lane, 1] = max(gap, 0), max(-gap, 0)
        log_density[lane] += math.log(cumulative[gap + rows + 1] - cumulative[gap + rows])


@inner
def walk(batch: Batch, lane: int, prior: Prior, rows: Rows, clock: Clock, path: Path, rng: Generator) -> float:
    """Draw a path for a lane, or in lane 0 retrace the one there. Return log(posterior / proposal density)."""
    lattice, guides, standing, fresh = batch.lattice, batch.guides, rows.standing, lane > 0
    if not fresh and path.place[TOP] < 0:
        return -math.inf
    if fresh:
        path.value[ALPHA1], path.value[ALPHA2] = guides.selection[0, lane], guides.selection[1, lane]
        path.value[CHANGE], path.value[LOG_SEEN] = guides.selection[2, lane], batch.seen.log_chance[0, lane]
        path.place[LEVEL] = level_of(clock, path.value[ALPHA1], path.value[ALPHA2])
        path.place[DERIVED_WITNESS], path.place[ANCESTRAL_WITNESS] = batch.witness[lane, 0], batch.witness[lane, 1]
        for row in range(len(path.slot)):
            path.slot[row] = batch.slot[lane, row]
    ticks, node_of = ticks_of(clock, path.place[LEVEL]), clock.node_of[path.place[LEVEL]]
    anew = (
        lane < 2 or batch.loose[0] >= 0 or witnesses(path) != (batch.witness[lane - 1, 0], batch.witness[lane - 1, 1])
    )
    oldest = start.fill(batch.bins, lattice, guides, rows, path, lane, anew)
    if not batch.bins.cumulative[-1] > 0:
        return -math.inf
    if fresh:
        value = start.quantile(batch.bins, rng.random())
        path.place[TOP] = node_of[oldest] if standing else locate(ticks.time, value) + 1
        path.value[AGE] = ticks.time[path.place[TOP]] if standing else value
        put(path, path.place[TOP], point_at(value if standing else 0.0, False))
    top, near = path.place[TOP], 0
    older = point(path, top)
    total = math.log(math.sin(older.y) / 2) if standing else ticks.log_age_prior[top - 1]
    total -= start.log_density(batch.bins, older.y if standing else path.value[AGE])

    knot, kept = lattice.steps.knot, lattice.row
    for n in range(top - 1, -1, -1):
        if absorbed(older) and n + 1 < top:
            put(path, n, older)
            continue
        k, piece = ticks.step[n], cell(ticks, path, n)
        part = (ticks.time[n] - knot[k]) / (knot[k + 1] - knot[k])
        low, high = guide.vanishes(guides, lane, k)
        outlook = steering.Outlook(guides.table, lattice.node, lane, kept[k, 1], kept[k + 1, 0], part, low, high)
        aim = steering.aim(outlook, piece, older, near)
        if fresh:
            end = steering.draw(rng, aim)
            if not end < math.pi:
                return -math.inf
            put(path, n, point_at(end, aim.high))
        younger = point(path, n)
        total += log_transition(piece, older, younger) - steering.log_density(aim, distance(younger, aim.high))
        older, near = younger, aim.node
    for row in range(len(path.slot)):
        x, rest = frequency_at(rows, path, node_of[lattice.knot[path.slot[row]]])
        total += log_row(rows.data, witnesses(path), row, x, rest)
    total += log_prior(prior, path.value[ALPHA1], path.value[ALPHA2]) - path.value[LOG_SEEN] - batch.log_density[lane]
    return -math.inf if math.isnan(total) else total
