"""One chain of the real sampler, a move at a time, for watching."""

import math
from typing import NamedTuple

import numpy as np

from wfdash.engines import problem as problems
from wfdash.engines.path import chain, preparation
from wfdash.engines.path.chain import MOVES
from wfdash.engines.path.preparation import Moves
from wfdash.engines.path.state import LEVEL, TOP, Path
from wfdash.engines.work import Work
from wfdash.model import Analysis, InputError
from wfdash.results.posterior import Array

_TRIES = 200


class State(NamedTuple):
    """A path runs from the latest sample back to the origin, or to the oldest sample if `age_years` is None."""

    alpha1: float
    alpha2: float
    age_years: float | None
    years_ago: Array
    frequency: Array


class Step(NamedTuple):
    """`piece` is the part of the proposed path that is new. `probability` is the chance that the move had."""

    move: str
    current: State
    proposed: State
    piece: slice
    probability: float
    accepted: bool


class Stepper:
    """A chain with its moves already tuned. `moves` names them, in the order in which `step` takes them."""

    def __init__(self, analysis: Analysis, *, seed: int = 1, moves: Moves = "guided"):
        self.analysis = analysis
        for_pilot, for_chain = np.random.SeedSequence(seed).spawn(2)
        pilot = preparation.prepare(analysis, preparation.check_moves(moves), for_pilot, Work())
        self._ground, self._rng = pilot.ground, np.random.default_rng(for_chain)
        self._chain = self._ground.start(self._rng)
        local = self._ground.local_moves()
        for gain in (0.6, 0.3, 0.1):
            self._run([chain.PREPARE, chain.JUMP, chain.JUMP, *local * 30], gain)
        self._chain.counts[:] = 0
        self.moves = tuple(MOVES[move] for move in local + [chain.JUMP] * (moves == "guided"))
        self._taken = 0

    @property
    def state(self) -> State:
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
        for _ in range(_TRIES):  # until the move finds a place on the path where it applies
            self._run([chain.PREPARE, code] if code == chain.JUMP else [code])
            start, stop, log_ratio, accepted = self._chain.last.tolist()
            if not math.isnan(log_ratio):
                break
        piece, proposal = slice(int(start), int(stop)), self._chain.proposed
        nodes[piece] = proposal.node[piece]
        if log_ratio > -math.inf:
            return Step(move, current, self._state(proposal, nodes), piece, math.exp(min(log_ratio, 0)), bool(accepted))
        if code == chain.SELECTION:
            alpha1, alpha2, _ = proposal.value.tolist()
            return Step(move, current, current._replace(alpha1=alpha1, alpha2=alpha2), slice(0, 0), 0.0, False)
        return Step(move, current, current, slice(0, 0), 0.0, False)  # what was proposed is no path at all

    def _run(self, schedule: list[int], gain: float = 0.0) -> None:
        self._ground.run(self._chain, self._rng, np.array(schedule, np.int64), gain)

    def _state(self, path: Path, nodes: Array) -> State:
        clock, (alpha1, alpha2, age), count = self._ground.target.clock, path.value.tolist(), path.place[TOP] + 1
        years = problems.to_years(
            self.analysis, np.minimum(clock.ticks.time[clock.first[path.place[LEVEL]] :][:count], age)
        )
        standing = self.analysis.model.origin == "standing"
        return State(alpha1, alpha2, None if standing else float(years[-1]), years, nodes[:count, 1].copy())
