"""One sweep of one chain. Read `sweep` first. To add a move, give it a row in MOVES and a line in `_propose`."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from wfdash.engines.arrays import Array, Index
from wfdash.engines.observation import log_emission
from wfdash.engines.path import jump, moves, seen
from wfdash.engines.path.clock import Clock, level_of, ticks_of
from wfdash.engines.path.proposal import Proposer
from wfdash.engines.path.state import (
    ALPHA1,
    ALPHA2,
    ANCESTRAL_WITNESS,
    DERIVED_WITNESS,
    LEVEL,
    LOG_SEEN,
    TOP,
    Path,
    Proposal,
    copy,
)
from wfdash.engines.path.witness import Rows, draw_witnesses, frequency_at, link
from wfdash.engines.problem import Prior, Problem
from wfdash.engines.slots import Slots
from wfdash.jit import inner, kernel

FULL_SCALE = 65535  # a recorded y of π
LOG_LIKELIHOOD, IMPORTANCE = 4, 5  # a record's columns after the model's PARAMETERS


class Target(NamedTuple):
    """What all chains share."""

    prior: Prior
    slots: Slots
    knot: Index  # of each slot
    clock: Clock
    proposer: Proposer
    shown: Index  # the knots at which a path is recorded


class Chain(NamedTuple):
    current: Path  # its TOP is -1 until a first jump succeeds
    proposed: Path
    rows: Rows
    scratch: Array
    scale: Array  # of each move
    counts: Index  # (move, 2): accepted, proposed
    last: Array  # the latest Proposal, and 1 if it was accepted


class Routine(NamedTuple):
    """What a sweep holds. It records a draw after each jump, or at its end if it has none."""

    jumps: int
    moves: Index
    rounds: int = 1  # of those moves
    cover: bool = True  # whether the interior move is repeated until it has covered the path about once


class Record(NamedTuple):
    value: Array  # (draw, column); IMPORTANCE is that of the jump just proposed
    y: NDArray[np.uint16]


@inner
def sweep(
    target: Target, batch: jump.Batch, chain: Chain, rng: Generator, routine: Routine, gain: float, record: Record
) -> None:
    """Sweep until `record` is full. `gain` is how fast the moves' sizes adapt; it must be 0 after warm-up."""
    current, rows, draws = chain.current, chain.rows, max(routine.jumps, 1)
    link(rows, current.slot)
    for first in range(0, len(record.value), draws):
        # 1. Which rows are the first to hold each allele truly.
        _read_frequencies(target, rows, current)
        current.place[DERIVED_WITNESS], current.place[ANCESTRAL_WITNESS] = draw_witnesses(rows, rng)

        # 2. Guided jumps, which propose everything afresh. Lane 0 weighs the current path.
        held = -math.inf
        for lane in range(routine.jumps + 1 if routine.jumps else 0):
            if lane == 0:
                jump.prepare(batch, target.proposer, target.slots, rows.data, rng, current)
                if target.prior.seen:
                    seen.solve(batch.seen, batch.guides.selection, batch.slot, rows.data.size)
            offered = jump.walk(batch, lane, target.prior, rows, target.clock, chain.proposed if lane else current, rng)
            whole = chain.proposed.place[TOP] + 1 if offered > -math.inf else 0
            if lane == 0 or _decide(chain, rng, JUMP, Proposal(0, whole, offered - held), 0.0):
                held = offered
            if lane > 0:
                _record(target, chain, record, first + lane - 1, offered)

        # 3. Local moves, each of which changes one thing given the rest.
        for _ in range(routine.rounds if current.place[TOP] >= 0 else 0):
            for move in routine.moves:
                covering = move == INTERIOR and routine.cover
                for _ in range(1 + int(current.place[TOP] / (2 + chain.scale[move])) if covering else 1):
                    _decide(chain, rng, move, _propose(target, batch, chain, rng, move), gain)
        if not routine.jumps:
            _record(target, chain, record, first, math.nan)


@kernel
def run(
    target: Target, batch: jump.Batch, chain: Chain, rng: Generator, routine: Routine, gain: float, record: Record
) -> None:
    """`sweep`, for Python. As a kernel itself, it would count references to every array at every move."""
    sweep(target, batch, chain, rng, routine, gain, record)


class Move(NamedTuple):
    name: str
    applies: Callable[[Problem], bool]
    size: Callable[[Problem], float] = lambda _: 1.0  # to start from
    goal: float = 0.0  # the acceptance to which the size is tuned, if it is


def _has_path(problem: Problem) -> bool:
    return len(problem.timeline.rho) > 0


def _dates_vary(problem: Problem) -> bool:
    return bool((problem.slots.first < problem.slots.last).any())


def _may_end(problem: Problem) -> bool:
    """Whether the allele may have been lost or fixed by the latest date."""
    data = problem.data
    doubt = data.derived[0] == 0 or data.ancestral[0] == 0 or data.error_rate > 0 or _dates_vary(problem)
    return bool(doubt and _has_path(problem))


def _span(problem: Problem) -> float:
    return float(problem.timeline.edge[problem.timeline.slot >= 0][-1] or problem.timeline.edge[-1])


def _width(problem: Problem) -> float:
    return float(3 * problem.data.size.sum() ** -0.5)


MOVES = (
    Move("path interior", _has_path, lambda _: 15, 0.72),
    Move("allele age", lambda problem: not problem.prior.standing, lambda problem: _span(problem) / 20, 0.35),
    Move("first frequency", lambda problem: problem.prior.standing, _width, 0.35),
    Move("latest frequency", _has_path, _width, 0.35),
    Move("loss or fixation", _may_end, lambda _: 10, 0.3),
    Move("sample dates", _dates_vary),
    Move("selection", lambda _: True),
    Move(
        "time of change", lambda problem: problem.prior.youngest < problem.prior.oldest, lambda p: _span(p) / 20, 0.35
    ),
    Move("guided jump", lambda _: False),
)
INTERIOR, AGE, FIRST, LATEST, FATE, DATES, SELECTION, CHANGE, JUMP = range(len(MOVES))
_GOALS = tuple(move.goal for move in MOVES)


@inner
def _propose(target: Target, batch: jump.Batch, chain: Chain, rng: Generator, move: int) -> Proposal:
    old, new, scale = chain.current, chain.proposed, chain.scale[move]
    level = old.place[LEVEL]
    trial = moves.Trial(chain.rows, ticks_of(target.clock, level), old, new, chain.scratch)
    copy(old, new, 0, 0)
    if move == INTERIOR:
        return moves.interior(trial, rng, scale)
    if move == AGE:
        return moves.age(trial, rng, scale)
    if move == FIRST or move == LATEST:  # noqa: SIM109
        return moves.end_frequency(trial, rng, scale, move == FIRST)
    if move == FATE:
        return moves.fate(trial, rng, scale)

    # The rest change the chance that the allele is seen.
    for row in range(len(old.slot)):
        new.slot[row] = old.slot[row]
    if move == DATES:
        ratio = moves.dates(trial, rng, target.slots, target.knot, target.clock.node_of[level])
    elif move == SELECTION:
        ratio = moves.selection(trial, rng, target.prior)
    else:
        ratio = moves.change(trial, rng, scale, target.prior)
    if level_of(target.clock, new.value[ALPHA1], new.value[ALPHA2]) != level:
        ratio = -math.inf  # only a jump can take a path to another level
    if target.prior.seen and ratio > -math.inf:
        jump.spread(batch, new)
        seen.solve(batch.seen, batch.guides.selection, batch.slot, chain.rows.data.size)
        new.value[LOG_SEEN] = batch.seen.log_chance[0, 0]
    return Proposal(0, 0, ratio + old.value[LOG_SEEN] - new.value[LOG_SEEN])


@inner
def _decide(chain: Chain, rng: Generator, move: int, proposal: Proposal, gain: float) -> bool:
    accepted = -rng.standard_exponential() < proposal.log_ratio
    chain.last[0], chain.last[1], chain.last[2], chain.last[3] = proposal[0], proposal[1], proposal[2], accepted
    if not math.isnan(proposal.log_ratio):
        chain.counts[move, 0] += accepted
        chain.counts[move, 1] += 1
        if gain > 0 and _GOALS[move] > 0:
            chance = math.exp(min(proposal.log_ratio, 0.0))
            scale = chain.scale[move] * math.exp(gain * (chance - _GOALS[move]))
            in_nodes = move in (INTERIOR, FATE)
            chain.scale[move] = max(1.0, min(scale, chain.current.place[TOP])) if in_nodes else scale
    if accepted:
        copy(chain.proposed, chain.current, proposal.start, proposal.stop)
        if move in (DATES, JUMP):
            for row in range(len(chain.current.slot)):
                chain.current.slot[row] = chain.proposed.slot[row]
            link(chain.rows, chain.current.slot)
    return accepted


@inner
def _read_frequencies(target: Target, rows: Rows, path: Path) -> None:
    for row in range(len(path.slot) if path.place[TOP] >= 0 else 0):
        n = target.clock.node_of[path.place[LEVEL], target.knot[path.slot[row]]]
        rows.frequency[row, 0], rows.frequency[row, 1] = frequency_at(rows, path, n)


@inner
def _record(target: Target, chain: Chain, record: Record, draw: int, importance: float) -> None:
    path, rows = chain.current, chain.rows
    record.value[draw, IMPORTANCE] = importance
    if path.place[TOP] < 0:
        return
    for i in range(LOG_LIKELIHOOD):
        record.value[draw, i] = path.value[i]
    for i in range(len(target.shown)):
        y = path.node[min(target.clock.node_of[path.place[LEVEL], target.shown[i]], path.place[TOP]), 0]
        scaled = int(y * (FULL_SCALE / math.pi) + 0.5)
        record.y[draw, i] = max(1, min(scaled, FULL_SCALE - 1)) if 0 < y < math.pi else scaled
    _read_frequencies(target, rows, path)
    total = rows.data.log_constant
    for row in range(len(path.slot)):
        total += log_emission(rows.data, row, rows.frequency[row, 0], rows.frequency[row, 1])
    record.value[draw, LOG_LIKELIHOOD] = total
