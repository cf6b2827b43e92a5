"""One chain of the real sampler, a move at a time, for watching."""

import math
from typing import NamedTuple

import numpy as np

from wfdash.engines.arrays import Array
from wfdash.engines.path import preparation, sweep
from wfdash.engines.path.preparation import Moves
from wfdash.engines.path.state import AGE, ALPHA1, ALPHA2, CHANGE, LEVEL, TOP, Path
from wfdash.engines.path.sweep import Routine
from wfdash.engines.path.sweeper import ONE_JUMP
from wfdash.engines.work import Work
from wfdash.model import Analysis, InputError

MOVES = tuple(move.name for move in sweep.MOVES)
_TRIES = 200


class Snapshot(NamedTuple):
    """A path runs from the latest sample back to the origin, or to the oldest sample if `age_years` is None."""

    alpha1: float
    alpha2: float
    age_years: float | None
    years_ago: Array
    frequency: Array
    change_years: float | None = None  # if selection starts or stops


class Step(NamedTuple):
    """`piece` is the part of the proposed path that is new. `probability` is the chance that the move had."""

    move: str
    current: Snapshot
    proposed: Snapshot
    piece: slice
    probability: float
    accepted: bool


class Stepper:
    """A chain with its moves already tuned. `moves` names them, in the order in which `step` takes them."""

    def __init__(self, analysis: Analysis, *, seed: int = 1, moves: Moves = "guided"):
        self.analysis = analysis
        for_pilot, for_chain = np.random.SeedSequence(seed).spawn(2)
        pilot = preparation.prepare(analysis, preparation.check_moves(moves), for_pilot, Work())
        self._sweeper, self._rng = pilot.sweeper, np.random.default_rng(for_chain)
        self._chain = self._sweeper.start(self._rng, self._sweeper.proposer({0.25: 1.0}))
        local = self._sweeper.local_moves
        for gain in (0.6, 0.3, 0.1):
            self._sweeper.run(self._chain, self._rng, Routine(2, local, 30, cover=False), gain=gain)
        self._chain.counts[:] = 0
        self.moves = tuple(MOVES[move] for move in local.tolist() + [sweep.JUMP] * (moves == "guided"))
        self._taken = 0

    @property
    def state(self) -> Snapshot:
        return self._state(self._chain.current, self._chain.current.node)

    @property
    def acceptance(self) -> dict[str, tuple[int, int]]:
        """Each move's (accepted, proposed)."""
        return {move: tuple(self._chain.counts[MOVES.index(move)].tolist()) for move in self.moves}

    def step(self, move: str | None = None) -> Step:
        if move is None:
            move, self._taken = self.moves[self._taken % len(self.moves)], self._taken + 1
        if move not in self.moves:
            raise InputError(f"move must be one of {', '.join(self.moves)}, not {move!r}.", field="move")
        current, nodes, code = self.state, self._chain.current.node.copy(), MOVES.index(move)
        routine = ONE_JUMP if code == sweep.JUMP else Routine(0, np.array([code], np.int64), cover=False)
        for _ in range(_TRIES):  # until the move finds a place on the path where it applies
            self._sweeper.run(self._chain, self._rng, routine)
            start, stop, log_ratio, accepted = self._chain.last.tolist()
            if not math.isnan(log_ratio):
                break
        piece, proposal = slice(int(start), int(stop)), self._chain.proposed
        nodes[piece] = proposal.node[piece]
        if log_ratio > -math.inf:
            return Step(move, current, self._state(proposal, nodes), piece, math.exp(min(log_ratio, 0)), bool(accepted))
        if code == sweep.SELECTION:
            alpha1, alpha2 = proposal.value[[ALPHA1, ALPHA2]].tolist()
            return Step(move, current, current._replace(alpha1=alpha1, alpha2=alpha2), slice(0, 0), 0.0, False)
        return Step(move, current, current, slice(0, 0), 0.0, False)  # what was proposed is no path at all

    def _state(self, path: Path, nodes: Array) -> Snapshot:
        problem, clock, count = self._sweeper.problem, self._sweeper.target.clock, path.place[TOP] + 1
        years = problem.to_years(
            np.minimum(clock.ticks.time[clock.first[path.place[LEVEL]] :][:count], path.value[AGE])
        )
        alpha1, alpha2 = path.value[[ALPHA1, ALPHA2]].tolist()
        age = None if problem.prior.standing else float(years[-1])
        change = None if self.analysis.model.timing == "constant" else float(problem.to_years(path.value[CHANGE]))
        return Snapshot(alpha1, alpha2, age, years, nodes[:count, 1].copy(), change)
