"""A table's dates, in any spelling and unit, as years ago."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from wfdash.io.intake import HISTORY_UNITS, TIME_UNITS, Answer, Intake, Offer, Question, quote
from wfdash.io.readers.text.date_cells import WrittenDate, is_unit, read_points
from wfdash.io.readers.text.headers import has, is_radiocarbon, sample_role, unit_in, words
from wfdash.io.readers.text.numbers import is_missing, rough
from wfdash.io.readers.text.sheet import Row
from wfdash.io.readers.text.table import WHEN, Table

PRESENT = 1950
PHRASES = TIME_UNITS | {"mya": "millions of years ago", "b2k": "years before 2000"}
PHRASES |= {"kgen": "thousands of generations ago", "4n": "units of 4·N₀ generations"}
NO_UNIT = "No unit of time is stated, so dates are taken to be years ago."
_CALENDAR = {"ce": (PRESENT, -1), "bce": (PRESENT - 1, 1), "bp": (0, 1), "b2k": (-50, 1)}  # there is no year 0
_YEARS = {**_CALENDAR, "years": (0, 1), "kya": (0, 1e3), "mya": (0, 1e6)}  # years ago at 0, and in each unit
_GENERATIONS = {"generations": 1, "elapsed": -1, "kgen": 1000}
_REMARK = re.compile(r"\b(?:ages?|dates?|times?) (?:(?:are|is|given|expressed) )*in ((?:\w+ ?){1,4})")


class Date(NamedTuple):
    """`span` is (youngest, oldest), if the date is a range."""

    years_ago: float
    span: tuple[float, float] | None = None


def table_dates(table: Table, rows: Sequence[Row], roles: Sequence[str], choice: str = "time_unit") -> list[Date]:
    """Each row's date, from one column, from the two ends of a range, or from a best estimate and its range.

    Some of a row's cells may be missing, but not all. `choice` is the one that overrules the unit.
    """
    columns, units = zip(*(_column(table, rows, role, choice) for role in roles), strict=True)
    used, intake, dates = set[str]().union(*units), table.intake, []
    for cells in zip(*columns, strict=True):
        every = [end for cell in cells for end in cell]
        best = cells[0] if len(cells) == len(WHEN) and cells[0] else every
        dates.append(((min(best) + max(best)) / 2, min(every), max(every)))
    latest = min(dates)[0]
    shift = latest if "elapsed" in used or (used & _CALENDAR.keys() and -250 <= latest < 0) else 0
    if latest < shift:
        with table.at(rows[dates.index(min(dates))]):
            raise Question("the date lies in the future. Correct it, or the unit of time.", choice)
    if used & {"ce", "bce", "b2k"} or (shift and "elapsed" not in used):
        intake.assume(f"Years ago are counted from {PRESENT - shift:.6g}{', the latest sample' if shift else ''}.")
    if any(young < old for _, young, old in dates) and choice == "time_unit":
        middle = "the date given with it" if len(roles) == len(WHEN) else "its midpoint"
        intake.assume(f"A range of dates is kept. The fit uses {middle}, unless the model has uncertain dates.")
    return [
        Date(_tidy(middle - shift), (_tidy(max(young - shift, 0)), _tidy(old - shift)) if young < old else None)
        for middle, young, old in dates
    ]


def to_years(value: float, unit: str, intake: Intake) -> float:
    if unit in _YEARS:
        return _tidy(_YEARS[unit][0] + _YEARS[unit][1] * value)
    if unit in _GENERATIONS:
        return _tidy(value * _GENERATIONS[unit] * intake.scale("generation_time"))
    return _tidy(intake.units.to_years(value * (2 if unit == "4n" else 1)))


def _tidy(years: float) -> float:
    return float(f"{years:.12g}") + 0.0


def _column(table: Table, rows: Sequence[Row], role: str, choice: str) -> tuple[list[list[float]], set[str]]:
    """The years ago of each cell's ends, and the units that they were in."""
    beside, cells = _unit_column(table, table.columns[role]), []
    for row in rows:
        text, suffix = table.cell(row, role), "" if beside is None else row.cell(beside)
        with table.at(row, role):
            whole = f"{text} {suffix}" if text[-1:].isdigit() and not is_missing(suffix) else text
            cells.append([] if is_missing(text) else read_points(whole))
    points = [point for cell in cells for point in cell]
    unit, years = _unit(table, role, points, choice), []
    bare = [point.number for point in points if point.unit is None and re.search("[1-9]", point.number)]
    negative = bare and unit not in ("ce", "elapsed") and all(number.startswith("-") for number in bare)
    if negative := negative and (unit not in ("bp", "b2k") or min(map(rough, bare)) <= -100):
        table.intake.assume("Negative times are taken to lie in the past.")
    for row, cell in zip(rows, cells, strict=True):
        with table.at(row, role):
            years.append([end for point in cell for end in _ends(table, point, unit, -1 if negative else 1)])
    return years, {point.unit or unit for point in points}


def _ends(table: Table, point: WrittenDate, unit: str, sign: int) -> list[float]:
    unit = point.unit or unit
    large = unit not in ("kya", "mya", "kgen", "diffusion", "4n")
    value = table.numbers.read(point.number, large=large) * (1 if point.unit else sign)
    error = table.numbers.read(point.error, large=large) if point.error else 0
    return [to_years(end, unit, table.intake) for end in {value - error, value + error}]


def _unit(table: Table, role: str, points: Sequence[WrittenDate], choice: str) -> str:
    """The unit of the numbers that carry none: as chosen, or in the header of any of its dates, or in a title."""
    intake, name, chosen = table.intake, quote(table.name(role)), getattr(table.intake.choices, choice)
    own = {point.unit for point in points if point.number != "0"}
    if is_radiocarbon(name):
        intake.assume(f"{name} seems to hold radiocarbon years. They are used as they are, without calibration.")
    captions = (table.captions[table.columns[other]] for other in (role, *WHEN) if other in table.columns)
    stated = next(filter(None, map(unit_in, captions) if None in own else sorted(map(str, own))), None)
    if stated == "years" and own & {"ce", "bce"}:
        stated = None
    if chosen or None in own:
        intake.offers.setdefault(choice, Offer((), None))
    if chosen and stated and chosen not in (stated, *own) and (chosen, stated) != ("years", "bp"):
        # These two are often given for a history's sake, or in contrast to generations.
        loose = chosen == "diffusion" or (chosen == "years" and stated in _YEARS)
        if None not in own or (loose and not intake.overrule):
            raise Question(f"{name} is in {PHRASES[stated]}, not in {PHRASES[chosen]} as chosen. Choose none.", choice)
        intake.assume(f"{name} is read in {PHRASES[chosen]}, as chosen, although it says {PHRASES[stated]}.")
    if None not in own:
        return "years"
    unit = "bp" if (chosen, stated) == ("years", "bp") else chosen or stated or _unstated(table, name, points, choice)
    if not chosen and unit == "generations" and choice == "time_unit" and not has("ago|bp|before|back", words(name)):
        intake.assume(f"{name} is taken to count generations back from the present, not forwards.", choice)
    if not chosen and unit == "ce" and has("bce?", words(name)):
        intake.assume(f"In {name}, negative years are taken to be BCE and positive ones CE.", choice)
    intake.offers[choice] = Offer((), intake.offers[choice].taken or unit)
    return unit


def _unstated(table: Table, name: str, points: Sequence[WrittenDate], choice: str) -> str:
    intake, bare = table.intake, [point.number for point in points if point.unit is None]
    for row in table.sheet.rows[:20] + table.sheet.rows[-10:]:
        if (remark := _REMARK.search(words(" ".join(row.cells[:10])))) and (unit := unit_in(remark[1])):
            intake.assume(f"Times are taken to be in {PHRASES[unit]}, as in {quote(remark[0].strip())}.", choice)
            return unit
    if {point.unit for point in points} - {None, "years", "bp"}:
        raise Question(f"{quote(bare[0])} has no unit, though other dates have. Add it, or choose it.", choice)
    of_history, calendar = choice == "history_unit", has("year|dates?|datum|fecha|cal|calibrated", words(name))
    if calendar and max(map(rough, bare)) <= 2100 and not (of_history and "0" in bare):
        answers = [Answer(f"they are {TIME_UNITS[unit]}", {choice: unit}) for unit in ("years", "ce", "bce")]
        why = f"{name} could hold calendar years or years ago. Choose the unit of time, or put it in the column's name."
        raise Question(why, choice, answers[: 1 if of_history else None])
    if of_history and not calendar:
        if (unit := intake.choices.time_unit) is None or unit not in HISTORY_UNITS:
            raise Question(f"{name} does not say whether times are in years or generations. Choose.", choice)
        intake.assume(f"The history's times are taken to be in {PHRASES[unit]}, like the samples'.", choice)
        return unit
    intake.assume(f"{name} is taken to count years ago." if of_history else NO_UNIT, choice)
    return "years"


def _unit_column(table: Table, dates: int) -> int | None:
    """A column that gives each row's unit or era: the one after the dates, or one named for it."""
    for column in table.unused():
        if column == dates + 1 or has("era|units?|scale", words(table.names[column])):
            role, cells = sample_role(table.names[column]), table.values(column)
            if cells and (not role or role[0] == "date") and all(len(cell) > 1 and is_unit(cell) for cell in cells):
                return column
    return None
