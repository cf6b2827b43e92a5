"""The choices that, with the samples and the history, define the posterior."""

from dataclasses import dataclass
from typing import Literal

from wfdash.model.errors import InputError, set_number
from wfdash.model.limits import MAX_ALPHA, MAX_YEARS


@dataclass(frozen=True, slots=True, kw_only=True)
class Model:
    """`dominance` h fixes α₁ = h·α₂; None leaves both free. A bound of None is derived from the samples."""

    origin: Literal["mutation", "standing"] = "mutation"
    dominance: float | None = None
    prior_scale: float = 100.0
    alpha_bound: float | None = None
    max_age_years: float | None = None
    age_prior: Literal["size", "flat"] = "size"

    def __post_init__(self) -> None:
        for field, choices in (("origin", ("mutation", "standing")), ("age_prior", ("size", "flat"))):
            if (value := getattr(self, field)) not in choices:
                raise InputError(f"{field} must be {' or '.join(choices)}, not {repr(value)[:40]}.", field=field)
        set_number(self, "dominance", -100, 100, optional=True)
        set_number(self, "prior_scale", 1e-3, MAX_ALPHA)
        set_number(self, "alpha_bound", 1e-3, MAX_ALPHA, optional=True)
        set_number(self, "max_age_years", 1e-6, MAX_YEARS, optional=True)
