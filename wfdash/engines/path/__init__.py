"""The path sampler: Markov chain Monte Carlo on (α, the allele's age, its frequency path)."""

from wfdash.engines.path.sampler import Sampler
from wfdash.engines.path.stepper import Stepper

__all__ = ["Sampler", "Stepper"]
