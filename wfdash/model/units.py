"""The one place where years become diffusion time, and s becomes α."""

from dataclasses import dataclass
from typing import Any, TypeVar

from numpy.typing import NDArray

Value = TypeVar("Value", float, NDArray[Any])


@dataclass(frozen=True, slots=True)
class Units:
    """Diffusion time counts 2·N0 generations, and α = 2·N0·s."""

    generation_time: float
    reference_size: float

    def to_diffusion(self, years: Value) -> Value:
        return years / (2 * self.reference_size * self.generation_time)

    def to_years(self, time: Value) -> Value:
        return time * (2 * self.reference_size * self.generation_time)

    def to_alpha(self, s: Value) -> Value:
        return s * (2 * self.reference_size)

    def to_s(self, alpha: Value) -> Value:
        return alpha / (2 * self.reference_size)
