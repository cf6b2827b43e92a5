"""Everything that a fit needs."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from wfdash.model import defaults
from wfdash.model.errors import InputError, number, set_number
from wfdash.model.history import History
from wfdash.model.limits import MAX_DATES, MAX_SAMPLES, MAX_SIZE, MAX_TEXT, MAX_YEARS, MIN_SIZE
from wfdash.model.samples import Sample
from wfdash.model.settings import Model
from wfdash.model.units import Units


@dataclass(frozen=True, slots=True, kw_only=True)
class Truth:
    """What simulated samples were drawn from. `path` holds (years ago, frequency) pairs, oldest first."""

    s1: float
    s2: float
    age_years: float | None = None
    path: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        set_number(self, "s1", -1, 1e3)
        set_number(self, "s2", -1, 1e3)
        set_number(self, "age_years", 0, MAX_YEARS, optional=True)
        pairs = isinstance(self.path, list | tuple) and all(
            isinstance(point, list | tuple) and len(point) == 2 for point in self.path
        )
        if not pairs or len(self.path) > MAX_SAMPLES:
            raise InputError(f"path must list up to {MAX_SAMPLES:,} [years ago, frequency] pairs.", field="path")
        path = tuple((number(t, "path", 0, MAX_YEARS), number(x, "path", 0, 1)) for t, x in self.path)
        object.__setattr__(self, "path", path)


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """Samples, a history and a model. `reference_size` is N0; `source` credits the data. Neither it, `name` nor
    `truth` affects a fit."""

    samples: tuple[Sample, ...]
    history: History
    generation_time: float
    reference_size: float
    model: Model = field(default_factory=Model)
    name: str = "Untitled analysis"
    source: str = ""
    truth: Truth | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "samples", tuple(self.samples))
        set_number(self, "generation_time", 1e-6, 1e4)
        set_number(self, "reference_size", MIN_SIZE, MAX_SIZE)
        for key in ("name", "source"):
            if not isinstance(text := getattr(self, key), str) or len(text) > MAX_TEXT:
                raise InputError(f"{key} must be text of at most {MAX_TEXT:,} characters.", field=key)
        if not self.samples:
            raise InputError("there are no samples. Add at least one.", section="samples")
        if len(self.samples) > MAX_SAMPLES or len(self.dates) > MAX_DATES:
            raise InputError(
                f"{len(self.samples):,} samples on {len(self.dates):,} dates are more than the limit of "
                f"{MAX_SAMPLES:,} on {MAX_DATES:,}. Round the dates and pool the samples.",
                section="samples",
            )

    @property
    def units(self) -> Units:
        return Units(self.generation_time, self.reference_size)

    @cached_property
    def dates(self) -> tuple[float, ...]:
        """The distinct sample dates in years ago, youngest first."""
        return tuple(sorted({sample.years_ago for sample in self.samples}))

    @cached_property
    def alpha_bound(self) -> float:
        """The bound in force: the model's, or else one derived from the samples."""
        return self.model.alpha_bound or defaults.alpha_bound(self.samples, self.units)

    @cached_property
    def max_age_years(self) -> float:
        """The age limit in force: the model's, or else one derived from the samples."""
        return self.model.max_age_years or defaults.max_age_years(self.samples, self.units)

    @cached_property
    def carrier(self) -> Sample | None:
        """The sample that a new mutation must be older than, or None if the allele is never seen.

        It is the oldest certain carrier. Where every call is uncertain, the specimen with the best evidence for
        the allele is taken to carry it: without one carrier the posterior of the age is improper.
        """
        if certain := [sample for sample in self.samples if sample.is_carrier]:
            return max(certain, key=lambda sample: sample.years_ago)
        doubts = {s: s.likelihoods[0] / max(s.likelihoods) for s in self.samples if s.likelihoods}
        best = min(doubts, key=lambda sample: (doubts[sample], sample.years_ago), default=None)
        return best if best is not None and doubts[best] < 1 else None

    def swapped(self) -> "Analysis":
        """The same analysis with the other allele taken as derived."""
        return replace(self, samples=tuple(sample.swapped() for sample in self.samples), truth=None)

    def check_fittable(self) -> None:
        """Raise if the samples and the model, each valid alone, have no posterior together."""
        if self.model.origin == "standing":
            return
        if self.carrier is None:
            raise InputError(
                "the derived allele is never seen, so it has no age. Swap the alleles, or set the origin to a "
                "standing variant.",
                section="samples",
                field="derived",
            )
        if self.max_age_years <= self.carrier.years_ago:
            raise InputError(
                f"the age limit of {self.max_age_years:,.10g} years is not older than the oldest carrier, "
                f"{self.carrier.years_ago:,.10g} years ago. Raise max_age_years.",
                section="model",
                field="max_age_years",
            )
