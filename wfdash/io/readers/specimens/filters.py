"""Choosing specimens by date, by any column of their table, and by a box of latitude and longitude."""

import fnmatch
import operator
import re
from collections.abc import Iterator
from difflib import get_close_matches

import numpy as np
from numpy.typing import NDArray

from wfdash.io.intake import Census, Choices, Intake, Question, listed, quote
from wfdash.io.readers.specimens.roster import Roster
from wfdash.io.readers.text.headers import words
from wfdash.results.wording import counted

_CONDITION = re.compile(r"\s*(.+?)\s*(!=|>=|<=|==?|>|<)\s*(.*?)\s*", re.DOTALL)
_COMPARE = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}
_ALSO = {"country": "political entity"}  # as the Allen resource calls it


def passing(roster: Roster, usable: NDArray[np.bool_], intake: Intake) -> NDArray[np.bool_]:
    """Which of the `usable` specimens pass every filter."""
    intake.census = Census(roster, usable, usable & False)
    passed = usable.copy()
    for choice, meets in _tests(roster, intake.choices):
        passed &= meets
        if not passed.any():
            filters = describe_filters(roster, intake.choices)
            raise Question(f"no specimen passes the filters ({filters}). Widen them.", choice)
    intake.census = Census(roster, usable, passed)
    boxed = intake.choices.latitude or intake.choices.longitude
    if boxed and (unplaced := int((usable & np.isnan(roster.places[0])).sum())):
        intake.assume(f"Left out, with no latitude and longitude in decimal degrees: {counted(unplaced, 'specimen')}.")
    if filters := describe_filters(roster, intake.choices):
        intake.understood.append(f"{passed.sum():,} of {counted(int(usable.sum()), 'specimen')} pass: {filters}.")
    return passed


def describe_filters(roster: Roster, choices: Choices) -> str:
    parts = []
    for name, ends in (
        ("years ago", choices.years_ago),
        ("latitude", choices.latitude),
        ("longitude", choices.longitude),
    ):
        if ends:
            parts.append(f"{name} {ends[0]:.10g} " + ("or more" if ends[1] == np.inf else f"to {ends[1]:.10g}"))
    for condition in choices.where:
        column, sign, value = parse_condition(roster, condition)
        parts.append(f"{roster.columns[column]} {sign} {value}")
    return "; ".join(parts)


def _tests(roster: Roster, choices: Choices) -> Iterator[tuple[str, NDArray[np.bool_]]]:
    for condition in choices.where:
        yield "where", _meets(roster, *parse_condition(roster, condition))
    if choices.years_ago:
        years = np.array([date.years_ago if date else np.nan for date in roster.dates])
        yield "years_ago", (years >= choices.years_ago[0]) & (years <= choices.years_ago[1])
    for choice, axis in (("latitude", 0), ("longitude", 1)):
        if ends := getattr(choices, choice):
            if np.isnan(degrees := roster.places[axis]).all():
                raise Question(
                    "the table of dates has no latitudes and longitudes, in decimal degrees. Add them.", choice
                )
            above, below = degrees >= ends[0], degrees <= ends[1]
            yield choice, above & below if ends[0] <= ends[1] else above | below  # across the date line


def parse_condition(roster: Roster, condition: str) -> tuple[int, str, str]:
    """The number of its column, its sign and its value."""
    known = max((name for name in roster.columns if condition.startswith(name)), key=len, default="")  # may hold a sign
    if not (match := _CONDITION.fullmatch("?" * len(known) + condition[len(known) : 20_000])):
        raise Question(f'{quote(condition)} is not a filter. Write it like "Country=Spain|France".', "where")
    return _column(roster, condition[: match.end(1)].strip()), match[2].replace("==", "="), match[3]


def _column(roster: Roster, name: str) -> int:
    """By its name, or by as much of the name's start as no other shares."""
    if name in roster.columns:
        return roster.columns.index(name)
    names, wanted = [words(column) for column in roster.columns], words(name)
    for text in (wanted, _ALSO.get(wanted, wanted)):
        found = [k for k, other in enumerate(names) if other == text]
        found = found or [k for k, other in enumerate(names) if text and other.startswith(text)]
        found = [k for k in found if k < len(roster.table.names)] or found
        if found[1:]:
            options = listed([roster.columns[k] for k in found])
            raise Question(f"several columns could be {quote(name)}: {options}. Give more of the name.", "where")
        if found:
            return found[0]
    raise Question(f"the table of dates has no column {quote(name)}. It has {listed(roster.columns, 40)}.", "where")


def _meets(roster: Roster, column: int, sign: str, value: str) -> NDArray[np.bool_]:
    name = quote(roster.columns[column])
    if sign in _COMPARE:
        try:
            limit = float(value)
        except ValueError:
            raise Question(f"{name} {sign} needs a number, not {quote(value)}.", "where") from None
        return _COMPARE[sign](roster.numbers(column), limit)
    cells = roster.cells(column)
    values, taken = sorted(set(cells)), set()
    for option in (part.strip() for part in value.split("|")):
        pattern = re.compile(fnmatch.translate(re.sub(r"([\[?])", r"[\1]", option)), re.IGNORECASE)
        if not (fitting := list(filter(pattern.match, values))):  # a slip would otherwise pass for a choice
            close = get_close_matches(option[:60], values[:5000], 3)
            remedy = f"Did you mean {listed(close)}?" if close else f"It has {listed([v for v in values if v])}."
            raise Question(f"no specimen has {quote(option)} under {name}. {remedy}", "where")
        taken.update(fitting)
    return np.array([(cell in taken) == (sign == "=") for cell in cells])
