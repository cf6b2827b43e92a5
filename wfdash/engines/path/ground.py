"""What chains run on: the target on one mesh, with the memory for its guides."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.random import Generator

from wfdash.engines.grid import marginals
from wfdash.engines.grid.mesh import Resolution, selection_rate
from wfdash.engines.grid.surface import Surface
from wfdash.engines.path import atlas, chain, clock, guide, jump
from wfdash.engines.path.chain import Chain, Record, Target
from wfdash.engines.path.state import TOP, Prior
from wfdash.engines.problem import Index, Problem
from wfdash.model import InputError

_JUMPS = {1.0: 0.94, 0.4: 0.06}  # shares of the posterior of α raised to these powers
_STARTS = {0.25: 1.0}


class Ground:
    """Chains borrow the guides' memory while they run, so there is as much of it as there are threads."""

    def __init__(self, problem: Problem, surface: Surface, resolution: Resolution):
        self.problem, self.surface, self.resolution = problem, surface, resolution
        self.lattice = guide.lattice(problem, resolution)
        self.steps = self.lattice.steps
        corners = problem.bound * np.array([[-1.0 if math.isnan(problem.dominance) else problem.dominance, 1.0]])
        self.top_rate = float(selection_rate(corners)[0])
        self.target = Target(
            problem.data,
            Prior(problem.standing, problem.dominance, problem.prior_scale, problem.bound),
            clock.ladder(self.steps, self.top_rate),
            atlas.build(surface, _JUMPS),
            marginals.shown_knots(self.steps),
        )
        self._spare: list[jump.Batch] = []

    @contextmanager
    def _batch(self) -> Iterator[jump.Batch]:
        try:
            batch = self._spare.pop()
        except IndexError:
            batch = jump.empty(self.problem, self.lattice)
        yield batch
        self._spare.append(batch)

    def release(self) -> None:
        self._spare.clear()

    def run(self, one: Chain, rng: Generator, schedule: Index, gain: float = 0.0, **changes: object) -> Record:
        rows, target = int(np.count_nonzero(schedule == chain.RECORD)), self.target._replace(**changes)  # type: ignore[arg-type]
        record = Record(np.zeros((rows, 5)), np.empty((rows, len(target.shown)), np.uint16))
        with self._batch() as batch:
            chain.run(target, batch, one, rng, schedule, gain, record)
        return record

    def new_chain(self) -> Chain:
        span, width = (
            self.steps.knot[self.steps.date >= 0][-1] or self.steps.knot[-1],
            self.problem.data.size.sum() ** -0.5,
        )
        return chain.new_chain(self.target.clock, np.array([15, span / 20, 3 * width, 3 * width, 10, 1, 1]))

    def start(self, rng: Generator) -> Chain:
        """A chain with α from a posterior flattened to twice its width, and a guided path."""
        one = self.new_chain()
        for shares in (_STARTS, _STARTS, *[_JUMPS] * 20):
            self.run(one, rng, np.array([chain.PREPARE, chain.JUMP], np.int64), atlas=atlas.build(self.surface, shares))
            if one.current.place[TOP] >= 0:
                one.counts[:] = 0
                return one
        raise too_abrupt()

    def local_moves(self) -> list[int]:
        """Those of the paper's moves that apply to this analysis."""
        data, moves = self.problem.data, [chain.FIRST if self.problem.standing else chain.AGE, chain.SELECTION]
        if len(self.steps.rho):
            moves += [chain.INTERIOR, chain.LATEST]
            if data.derived[0] == 0 or data.ancestral[0] == 0:
                moves.append(chain.FATE)
        return sorted(moves)


def too_abrupt() -> InputError:
    return InputError(
        "these counts change faster than drift, or any selection within the bounds, can explain. Check the counts, "
        "the dates and the generation time, or raise alpha_bound.",
        section="samples",
    )
