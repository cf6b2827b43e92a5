"""Two of the real sampler's chains, one with guided jumps and one without, kept level in their number of moves."""

from collections import deque
from typing import Any, NamedTuple

import numpy as np

from wfdash.model import Analysis
from wfdash.results.posterior import Array
from wfdash.ui.work import compiler
from wfdash.ui.work.pool import Job

SAMPLERS = {"paper": "The paper's moves", "guided": "With guided jumps"}
_REMEMBERED = 2000
_TASK = 20  # moves


class Trail(NamedTuple):
    """One chain at one stage: its latest Step, its (accepted, proposed) by move, and its latest values of `traced`."""

    step: Any
    acceptance: dict[str, tuple[int, int]]
    trace: Array


class Stage(NamedTuple):
    """`count` moves from the start. `chains` has the keys of SAMPLERS."""

    analysis: Analysis
    count: int  # type: ignore[assignment]
    chains: dict[str, Trail]


def traced(analysis: Analysis) -> str:
    """The coefficient to follow: α₁, which a path pins most tightly, unless it only follows α₂."""
    return "alpha1" if analysis.model.dominance is None else "alpha2"


class Walk:
    """Only one job at a time may `advance` it."""

    def __init__(self, analysis: Analysis, seed: int):
        self.analysis, self.seed, self._count = analysis, seed, 0
        self._steppers: dict[str, Any] = {}
        self._latest: dict[str, Any] = {}
        self._traces: dict[str, deque[float]] = {kind: deque(maxlen=_REMEMBERED) for kind in SAMPLERS}

    def advance(self, job: Job, count: int, move: str | None) -> Stage:
        """A chain that lacks `move` makes its next in turn."""
        while not compiler.wait_briefly():
            job.check()
        if not self._steppers:
            self._steppers = dict(zip(SAMPLERS, job.map(self._start, SAMPLERS), strict=True))
        for done in range(0, count, _TASK):
            list(job.map(self._walk, SAMPLERS, [min(_TASK, count - done)] * 2, [move] * 2))
        self._count += count
        chains = {
            kind: Trail(self._latest[kind], dict(stepper.acceptance), np.array(self._traces[kind]))
            for kind, stepper in self._steppers.items()
        }
        return Stage(self.analysis, self._count, chains)

    def _start(self, kind: Any) -> Any:
        from wfdash import engines

        return engines.Stepper(self.analysis, seed=self.seed, moves=kind)

    def _walk(self, kind: str, count: int, move: str | None) -> None:
        stepper = self._steppers[kind]
        for _ in range(count):
            step = self._latest[kind] = stepper.step(move if move in stepper.moves else None)
            self._traces[kind].append(getattr(step.proposed if step.accepted else step.current, traced(self.analysis)))
