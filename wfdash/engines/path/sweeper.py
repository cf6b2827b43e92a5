"""The sweep's Python side: the target on one mesh, the memory for its guides, and new chains."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.random import Generator

from wfdash.engines.grid import marginals, mesh
from wfdash.engines.grid.mesh import Resolution, selection_rate
from wfdash.engines.path import clock, guide, jump, proposal, seen, sweep
from wfdash.engines.path.proposal import Proposer
from wfdash.engines.path.state import TOP, empty_path
from wfdash.engines.path.survey import Survey
from wfdash.engines.path.sweep import MOVES, Chain, Record, Routine, Target
from wfdash.engines.path.witness import new_rows
from wfdash.model import InputError

NO_MOVES = np.empty(0, np.int64)
ONE_JUMP = Routine(1, NO_MOVES)


class Sweeper:
    """Chains borrow the guides' memory while they run, so there is as much of it as there are threads."""

    def __init__(self, survey: Survey, resolution: Resolution):
        problem, prior = survey.problem, survey.problem.prior
        self.problem, self.survey, self.resolution = problem, survey, resolution
        self.lattice = guide.lattice(problem, resolution)
        self.steps = self.lattice.steps
        corners = prior.bound * np.array([[-1.0 if math.isnan(prior.dominance) else prior.dominance, 1.0]])
        self.top_rate = float(selection_rate(corners)[0])
        ladder, shown = clock.ladder(self.steps, prior, self.top_rate), marginals.shown_knots(problem, self.steps)
        self.target = Target(prior, problem.slots, self.lattice.knot, ladder, self.proposer(survey.shares), shown)
        self.local_moves = np.array([i for i, move in enumerate(MOVES) if move.applies(problem)], np.int64)
        self._spare: list[jump.Batch] = []

    def proposer(self, shares: dict[float, float]) -> Proposer:
        """For jumps from the posterior of α raised to these powers, in these shares."""
        return proposal.build(self.survey.surface, shares, self.survey.change, self.problem)

    @contextmanager
    def _batch(self) -> Iterator[jump.Batch]:
        try:
            batch = self._spare.pop()
        except IndexError:
            steps, unread = self.survey.unread
            chance = seen.empty(unread, mesh.knots_of_slots(self.problem, steps))
            batch = jump.empty(self.problem, self.lattice, chance)
        yield batch
        self._spare.append(batch)

    def release(self) -> None:
        self._spare.clear()

    def run(
        self,
        chain: Chain,
        rng: Generator,
        routine: Routine,
        sweeps: int = 1,
        gain: float = 0.0,
        proposer: Proposer | None = None,
    ) -> Record:
        draws, target = sweeps * max(routine.jumps, 1), self.target._replace(proposer=proposer or self.target.proposer)
        record = Record(np.zeros((draws, sweep.IMPORTANCE + 1)), np.empty((draws, len(target.shown)), np.uint16))
        with self._batch() as batch:
            sweep.run(target, batch, chain, rng, routine, gain, record)
        return record

    def new_chain(self) -> Chain:
        """One with no path yet. It accepts the first jump that succeeds."""
        problem, slots = self.problem, self.problem.slots
        current, proposed = (empty_path(self.target.clock, slots.recorded) for _ in range(2))
        current.place[TOP] = -1
        rows, scratch = (
            new_rows(problem.data, problem.prior.standing, len(slots.years_ago)),
            np.empty((2, len(current.node))),
        )
        scale, counts = np.array([move.size(problem) for move in MOVES], float), np.zeros((len(MOVES), 2), np.int64)
        return Chain(current, proposed, rows, scratch, scale, counts, np.zeros(4))

    def start(self, rng: Generator, flattened: Proposer) -> Chain:
        """A chain with α from a flattened posterior, if it will, and a guided path."""
        chain = self.new_chain()
        for proposer in (flattened, flattened, *[None] * 20):
            self.run(chain, rng, ONE_JUMP, proposer=proposer)
            if chain.current.place[TOP] >= 0:
                chain.counts[:] = 0
                return chain
        raise too_abrupt()


def too_abrupt() -> InputError:
    return InputError(
        "these counts change faster than drift, or any selection within the bounds, can explain. Check the counts, "
        "the dates and the generation time, or raise alpha_bound.",
        section="samples",
    )
