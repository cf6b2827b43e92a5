import numpy as np
import pytest

from tests.fits import SMALL
from wfdash.engines import Stepper
from wfdash.model import InputError


def same(one, other):
    return one[:3] == other[:3] and np.array_equal(one.frequency, other.frequency)


def test_a_step_shows_what_the_chain_then_does():
    stepper = Stepper(SMALL)
    steps = [stepper.step() for _ in range(600)]
    for step, following in zip(steps, steps[1:], strict=False):  # noqa: RUF007
        assert same(following.current, step.proposed if step.accepted else step.current)
    for move in stepper.moves:
        chances, verdicts = np.array([(step.probability, step.accepted) for step in steps if step.move == move]).T
        assert abs(verdicts.sum() - chances.sum()) < 4 * np.sqrt(chances @ (1 - chances))
        assert stepper.acceptance[move] == (verdicts.sum(), len(verdicts))


def test_an_interior_move_changes_its_piece_alone():
    stepper = Stepper(SMALL, moves="paper")
    for step in (stepper.step("path interior") for _ in range(20)):
        changed = np.flatnonzero(step.current.frequency != step.proposed.frequency)
        assert changed.tolist() == list(range(step.piece.start, step.piece.stop))
    with pytest.raises(InputError, match="guided jump"):
        stepper.step("guided jump")
