"""Draws in bounded memory."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


class Store:
    """One draw in `thinning` of each chain. When it fills, every other draw goes, and the thinning doubles."""

    def __init__(self, capacity: int):
        self.capacity = capacity  # over all chains
        self.thinning, self.seen = 1, 0
        self._blocks: list[NDArray[Any]] = []

    def add(self, block: NDArray[Any]) -> None:
        """`block` is (chain, draw, column)."""
        self._blocks.append(np.ascontiguousarray(block[:, -self.seen % self.thinning :: self.thinning]))
        self.seen += block.shape[1]
        while len(block) * -(-self.seen // self.thinning) > max(self.capacity, len(block)):
            self._blocks, self.thinning = [self.draws[:, ::2].copy()], 2 * self.thinning
        if len(self._blocks) > 256:
            self._blocks = [self.draws]

    @property
    def draws(self) -> NDArray[Any]:
        if len(self._blocks) > 1:
            self._blocks = [np.concatenate(self._blocks, axis=1)]
        return self._blocks[0]
