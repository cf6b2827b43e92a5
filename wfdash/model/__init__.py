"""Frozen values that check themselves when built. All times are years ago, and all sizes count diploids."""

from wfdash.model.analysis import Analysis, Truth
from wfdash.model.errors import InputError
from wfdash.model.history import Epoch, History
from wfdash.model.samples import Sample, by_date
from wfdash.model.settings import Model
from wfdash.model.units import Units

__all__ = ["Analysis", "Epoch", "History", "InputError", "Model", "Sample", "Truth", "Units", "by_date"]
