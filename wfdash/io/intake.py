"""What passes between a user and the readers: choices going in; findings, assumptions and questions coming out."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

from wfdash.model import Analysis, InputError, Provenance, Units
from wfdash.model.errors import number, set_number
from wfdash.model.limits import MAX_SIZE, MIN_SIZE
from wfdash.results.wording import counted

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from wfdash.io.readers.specimens.roster import Roster

TIME_UNITS = {
    "years": "years ago",
    "bp": "years before 1950",
    "kya": "thousands of years ago",
    "ce": "calendar years CE",
    "bce": "calendar years BCE",
    "generations": "generations ago",
    "elapsed": "generations since the start",
    "diffusion": "units of 2·N₀ generations",
}
HISTORY_UNITS = ("years", "kya", "generations", "diffusion")
PLOIDIES = ("haploid", "diploid")
DECIMAL_MARKS = ("point", "comma")
COLUMN_ROLES = {
    "date": "Date",
    "chromosomes": "Chromosomes",
    "derived": "Derived copies",
    "ancestral": "Ancestral copies",
    "individuals": "Individuals",
    "frequency": "Frequency",
    "derived-reads": "Derived reads",
    "ancestral-reads": "Ancestral reads",
    "depth": "Read depth",
    "genotype": "Genotype",
    "second-allele": "Second allele",
    "ploidy": "Ploidy",
    "hom-ancestral": "Ancestral homozygotes",
    "het": "Heterozygotes",
    "hom-derived": "Derived homozygotes",
    "from": "Range start",
    "to": "Range end",
    "locus": "Locus",
    "specimen": "Specimen",
    "time": "Time",
    "time-from": "Epoch from",
    "time-to": "Epoch to",
    "size": "Population size",
    "start-size": "Size at the older end",
    "end-size": "Size at the younger end",
    "deme": "Population",
}
RANGES = {"years_ago": (0, inf), "latitude": (-90, 90), "longitude": (-180, 180)}
FILTERS = (*RANGES, "where")
DEFAULTS = {"generation_time": 25.0, "reference_size": 10_000.0}


@dataclass(frozen=True, kw_only=True)
class Choices:
    """A user's answers. None leaves a matter to the file.

    `columns` maps one of COLUMN_ROLES to a column's name or its number from 1; "" says that there is no such column.

    The FILTERS choose among a panel's specimens: `years_ago` is (youngest, oldest), `latitude` is (south, north) and
    `longitude` (west, east) in degrees, and `where` has conditions on their table, such as "Country=Spain|France".
    """

    generation_time: float | None = None
    reference_size: float | None = None
    time_unit: str | None = None
    history_unit: str | None = None
    locus: str | None = None
    deme: str | None = None
    sheet: str | None = None
    derived_allele: str | None = None
    ploidy: str | None = None
    decimal_mark: str | None = None
    swap: bool = False
    skip_unreadable: bool = False
    columns: Mapping[str, str | int] = field(default_factory=dict)
    years_ago: tuple[float, float] | None = None
    latitude: tuple[float, float] | None = None
    longitude: tuple[float, float] | None = None
    where: Sequence[str] = ()

    def __post_init__(self) -> None:
        where = [self.where] if isinstance(self.where, str) else self.where
        if not isinstance(where, list | tuple) or not all(isinstance(condition, str) for condition in where):
            raise InputError('where must list conditions, such as ["Country=Spain"].', field="where")
        object.__setattr__(self, "where", tuple(where))
        for name, limits in RANGES.items():
            if (ends := getattr(self, name)) is not None:
                if not isinstance(ends, list | tuple) or len(ends) != 2:
                    raise InputError(f"{name} must be two numbers, the ends of a range.", field=name)
                low, high = (number(end, name, *limits) for end in ends)
                ends = (low, high) if name == "longitude" else (min(low, high), max(low, high))
                object.__setattr__(self, name, ends)
        set_number(self, "generation_time", 1e-6, 1e4, optional=True)
        set_number(self, "reference_size", MIN_SIZE, MAX_SIZE, optional=True)
        for name, value, allowed in (
            ("time_unit", self.time_unit, TIME_UNITS),
            ("history_unit", self.history_unit, HISTORY_UNITS),
            ("ploidy", self.ploidy, PLOIDIES),
            ("decimal_mark", self.decimal_mark, DECIMAL_MARKS),
            *(("a column's role", role, COLUMN_ROLES) for role in self.columns),
        ):
            if value is not None and value not in allowed:
                raise InputError(f"{name} must be one of {', '.join(allowed)}, not {quote(value)}.", field=name)


class Answer(NamedTuple):
    """One way to read the files: what it would give, and the fields of Choices that select it.

    A "columns" among the `choices` is added to the columns already chosen.
    """

    label: str
    choices: Mapping[str, Any]


class Question(InputError):
    """The files leave something open. `choice` names what settles it: a field of Choices, "dates" or "history".

    Where a few readings are plausible, `answers` shows each.
    """

    def __init__(self, message: str, choice: str = "", answers: Sequence[Answer] = ()):
        super().__init__(message)
        self.choice, self.answers = choice, answers


class Note(str):
    """An assumption, and the `choice` that overrules it."""

    choice: str

    def __new__(cls, text: str, choice: str = "") -> "Note":
        note = super().__new__(cls, text)
        note.choice = choice
        return note


class Offer(NamedTuple):
    """What a choice could be for these files, and what it was taken to be."""

    options: Sequence[str]
    taken: str | None


class Layout(NamedTuple):
    """The top of a table, the roles that its columns could have, and the column that each role was given.

    `doubted` are the columns that a question is about.
    """

    names: Sequence[str]
    rows: Sequence[Sequence[str]]
    roles: Sequence[str]
    columns: Mapping[str, int]
    doubted: Sequence[int] = ()


class Census(NamedTuple):
    """A panel's specimens: those that could be used, and those that `passed` the filters."""

    roster: "Roster"
    usable: "NDArray[np.bool_]"
    passed: "NDArray[np.bool_]"


@dataclass
class Intake:
    """One import in progress. What it has gathered outlives a refusal, so that a page can offer the remedy.

    With `overrule`, a chosen unit holds even where a header states another: the user has seen both.
    """

    choices: Choices = field(default_factory=Choices)
    overrule: bool = False
    understood: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    offers: dict[str, Offer] = field(default_factory=dict)
    layouts: list[Layout] = field(default_factory=list)
    scales: dict[str, float] = field(default_factory=dict)
    derived: str = ""  # the allele that was counted, if the file names it
    provenance: Provenance | None = None  # of a panel's locus
    census: Census | None = None

    def assume(self, text: str, choice: str = "") -> None:
        if text not in self.notes:
            self.notes.append(Note(text, choice))

    def take_derived(self, allele: str) -> None:
        self.derived = allele
        self.understood.append(f"The derived allele is {quote(allele)}.")

    def suggest(self, scale: str, value: float, reason: str) -> None:
        """Settle "generation_time" or "reference_size", unless the user or an earlier reader has."""
        if getattr(self.choices, scale) is None and scale not in self.scales:
            self.scales[scale] = value
            what, amount = (
                ("N₀", f"{value:,.10g}") if scale == "reference_size" else ("A generation", counted(value, "year"))
            )
            self.assume(f"{what} is taken to be {amount}, {reason}.", scale)

    def take_scales(self, analysis: Analysis) -> None:
        """Its scales hold unless the user chooses others."""
        self.scales |= {"generation_time": analysis.generation_time, "reference_size": analysis.reference_size}

    def scale(self, scale: str) -> float:
        self.suggest(scale, DEFAULTS[scale], "a common value for humans")
        return getattr(self.choices, scale) or self.scales[scale]

    @property
    def units(self) -> Units:
        return Units(self.scale("generation_time"), self.scale("reference_size"))

    def pick(self, choice: str, options: Sequence[str], plural: str) -> str:
        """The option that the user chose, or the only one."""
        self.offers[choice] = Offer(options, None)
        wanted = getattr(self.choices, choice)
        if wanted is None and len(options) > 1:
            raise Question(f"there are {len(options):,} {plural}: {listed(options)}. Choose one.", choice)
        if wanted is None or wanted in options:
            taken = wanted or options[0]
        elif len(alike := [option for option in options if option.casefold() == str(wanted).casefold()]) == 1:
            taken = alike[0]
        else:
            close = get_close_matches(str(wanted)[:60], options[:5000], 3)
            remedy = f"Did you mean {listed(close)}?" if close else f"Choose from {listed(options)}."
            raise Question(f"{quote(wanted)} is not among the {plural}. {remedy}", choice)
        self.offers[choice] = Offer(options, taken)
        return taken


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a place, such as "line 3", before the message of any InputError."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def quote(value: object) -> str:
    """A user's text, short and on one line."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(value)[:61])
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def listed(items: Sequence[object], most: int = 8) -> str:
    shown = ", ".join(quote(item)[1:-1] for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"
