"""Dates in any spelling, as years ago."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

from wfdash.io.intake import TIME_UNITS, Intake, Offer, Question, located, quote
from wfdash.io.readers.headers import has, unit_in, words
from wfdash.io.readers.numbers import DIGITS, Exact, Numbers, is_missing, is_number
from wfdash.io.readers.sheet import Row
from wfdash.io.readers.table import Table
from wfdash.model import InputError

PRESENT = 1950
_PHRASES = TIME_UNITS | {"mya": "millions of years ago", "b2k": "years before 2000"}
_CALENDAR = ("ce", "bce", "bp", "b2k")
_ERA = r"(?:a\.?d\.?|c\.?e\.?)"
_UNIT = r"(?!to\b)[a-z](?:(?! to\b)[a-z. ]|(?<=b)2(?=k))*"
_POINT = rf"(?:(?:cal\.? ?)?({_ERA}) ?)?([-+]?{DIGITS}) ?({_UNIT})?"
_ROUGHLY = r"(?:c|ca|circa|about|approx)\.? ?|[~≈] ?"
_ERROR = rf"(?:±|\+/?-) ?({DIGITS}) ?({_UNIT})?"
_DATE = re.compile(rf"(?:{_ROUGHLY})?{_POINT} ?(?:{_ERROR}|(?:-|to|\.\.) ?{_POINT})?")
_UNIT_WORDS = r"cal|calibrated|uncal|years?|yrs?|ago|before|present|of|old"
_NOW = re.compile(r"present([ -]day)?|modern|today|now|contemporary|extant")


class Date(NamedTuple):
    """`span` is (youngest, oldest), if the date is a range."""

    years_ago: float
    span: tuple[float, float] | None = None


class Heading(NamedTuple):
    """A column of dates: its name, the unit that it states, and the choice that overrules that."""

    name: str = ""
    unit: str | None = None
    choice: str = "time_unit"


class _Point(NamedTuple):
    number: str
    unit: str | None
    error: str | None = None


def is_date(cell: str) -> bool:
    return _points(cell) is not None


def table_dates(table: Table, rows: Sequence[Row], roles: Sequence[str], choice: str = "time_unit") -> list[Date]:
    """Each row's date, from one column, from the two ends of a range, or from all three."""
    captions = [table.captions[table.columns[role]].split("\n") for role in roles]
    stated = [unit_in(own) or unit_in(above) for own, above in captions]
    headings = [
        Heading(table.name(role), unit or next(filter(None, stated), None), choice)
        for role, unit in zip(roles, stated, strict=True)
    ]
    cells = [(table.sheet.place(row), [table.cell(row, role) for role in roles]) for row in rows]
    return read_dates(cells, headings, table.numbers, table.intake)


def read_dates(
    rows: Sequence[tuple[str, Sequence[str]]], headings: Sequence[Heading], numbers: Numbers, intake: Intake
) -> list[Date]:
    """Each row is its place in the file and a cell for each heading. Of three, the first is the best estimate.

    Some of a row's cells may be missing, but not all.
    """
    parsed = [
        [_parse(place, cell, heading) for cell, heading in zip(cells, headings, strict=True)] for place, cells in rows
    ]
    columns = [[point for row in parsed for point in row[column]] for column in range(len(headings))]
    units = [_column_unit(heading, points, intake) for heading, points in zip(headings, columns, strict=True)]
    signs = [_sign(unit, points, intake) for unit, points in zip(units, columns, strict=True)]
    used = {point.unit or unit for unit, points in zip(units, columns, strict=True) for point in points}
    dates = []
    for (place, _), row in zip(rows, parsed, strict=True):
        with located(place):
            ends = [
                [end for point in points for end in _years(point, unit, sign, numbers, intake)]
                for points, unit, sign in zip(row, units, signs, strict=True)
            ]
        every = [end for cell in ends for end in cell]
        best = ends[0] if len(ends) == 3 and ends[0] else every
        dates.append(((min(best) + max(best)) / 2, min(every), max(every)))
    shift = min(middle for middle, _, _ in dates)
    if "elapsed" not in used and (shift >= 0 or not used.intersection(_CALENDAR) or shift < -250):
        if shift < 0:
            place = rows[[middle for middle, _, _ in dates].index(shift)][0]
            raise Question(
                f"{place}: the date lies in the future. Correct it, or the unit of time.", headings[0].choice
            )
        shift = 0
    if used.intersection(("ce", "bce", "b2k")) or (shift and "elapsed" not in used):
        intake.assume(f"Years ago are counted from {PRESENT - shift:.6g}{', the latest sample' if shift else ''}.")
    if any(young < old for _, young, old in dates) and headings[0].choice == "time_unit":
        middle = "the date given with it" if len(headings) == 3 else "its midpoint"
        intake.assume(f"A range of dates is kept and drawn, but the fit uses {middle}.")
    return [
        Date(_tidy(middle - shift), (_tidy(max(young - shift, 0)), _tidy(old - shift)) if young < old else None)
        for middle, young, old in dates
    ]


def to_years(value: float, unit: str, intake: Intake) -> float:
    """There is no year 0, so 1 BCE is 1950 years before 1950."""
    match unit:
        case "diffusion":
            return _tidy(intake.units.to_years(value))
        case "generations" | "elapsed":
            return _tidy(value * intake.scale("generation_time") * (-1 if unit == "elapsed" else 1))
        case "ce":
            return PRESENT - value
        case "bce":
            return PRESENT - 1 + value
        case "b2k":
            return value - 50
    return _tidy(value * {"kya": 1e3, "mya": 1e6}.get(unit, 1))


def _tidy(years: float) -> float:
    return float(f"{years:.12g}") + 0.0


def _parse(place: str, cell: str, heading: Heading) -> list[_Point]:
    if is_missing(cell):
        return []
    if (points := _points(cell)) is None:
        where = f"{place}, {quote(heading.name)}" if heading.name else place
        raise InputError(
            f"{where}: {quote(cell)} is not a date. Write it like 3700, 3.7 kya, 1750 BCE or 3600-3800 BP."
        )
    return points


def _points(cell: str) -> list[_Point] | None:
    """One point, or the two ends of a range."""
    if is_number(cell):
        return [_Point(cell, None)]
    text = re.sub(r"(?<=.) ?[(\[](?!(?:cal ?)?(?:bce?|ce|ad|bp)[)\]]).*", "", cell[:200].casefold())
    text = re.sub(r"[()\[\]]", "", text)
    if _NOW.fullmatch(text):
        return [_Point("0", "years")]
    if day := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)([t ][\d:]+z?)?", text):
        try:
            elapsed = datetime.date(int(day[1]), int(day[2]), int(day[3])).timetuple().tm_yday - 1
        except ValueError:
            return None
        return [_Point(Exact(round(int(day[1]) + elapsed / 365.25, 4)), "ce")]
    if not (match := _DATE.fullmatch(text)) or re.search(r"\d\.\d\d?\.\d", text):
        return None
    era, number, unit, error, error_unit, last_era, last, last_unit = match.groups()
    spelled = [era or unit or error_unit, last_era or last_unit]
    if not all(_is_unit(name) for name in spelled if name):
        return None
    first_unit, second_unit = (unit_in(name) if name else None for name in spelled)
    if last is None:
        return [_Point(number, first_unit, error)]
    return [_Point(number, first_unit or second_unit), _Point(last, second_unit or first_unit)]


def _is_unit(name: str) -> bool:
    rest = re.sub(rf"\b({_UNIT_WORDS})\b", "", words(name)).split()
    return unit_in(name) is not None and (all(map(unit_in, rest)) or all(len(word) == 1 for word in rest))


def _column_unit(heading: Heading, points: Sequence[_Point], intake: Intake) -> str:
    """The unit of the numbers that carry none."""
    choice, stated, name = heading.choice, heading.unit, quote(heading.name)
    bare = [point.number for point in points if point.unit is None and point.number != "0"]
    if not bare:
        return "years"
    chosen = getattr(intake.choices, choice)
    intake.offers.setdefault(choice, Offer((), None))
    if has("uncal|uncalibrated|c ?14|14 ?c|radiocarbon", text := words(heading.name)) and not has("cal", text):
        intake.assume(f"{name} seems to hold radiocarbon years. They are used as they are, without calibration.")
    if stated == "years" and any(point.unit in ("ce", "bce") for point in points):
        stated = None
    if chosen and stated and stated != chosen:
        # "years" is said in contrast to generations, and "diffusion" of the files that have no header.
        loose = chosen == "diffusion" or (chosen == "years" and stated not in ("generations", "diffusion"))
        if loose and not intake.overrule:
            intake.assume(f"{name} states its own unit, {_PHRASES[stated]}, which is kept.")
            chosen = stated
        else:
            intake.assume(f"{name} is read in {_PHRASES[chosen]}, as chosen, although it says {_PHRASES[stated]}.")
    unit = chosen or stated or _unstated_unit(heading, points, bare, intake)
    if not chosen and unit == "generations" and choice == "time_unit" and not has("ago|bp|before|back", text):
        intake.assume(f"{name} is taken to count generations back from the present, not forwards.", choice)
    intake.offers[choice] = Offer((), intake.offers[choice].taken or unit)
    return unit


def _unstated_unit(heading: Heading, points: Sequence[_Point], bare: Sequence[str], intake: Intake) -> str:
    name = quote(heading.name) if heading.name else "the file"
    if heading.choice == "history_unit":
        if (unit := intake.choices.time_unit) not in ("years", "kya", "generations", "diffusion"):
            raise Question(f"{name} does not say whether times are in years or generations. Choose.", heading.choice)
        intake.assume(f"The history's times are taken to be in {_PHRASES[unit]}, like the samples'.", heading.choice)
        return unit
    if {point.unit for point in points} - {None, "years", "bp"}:
        raise Question(f"{quote(bare[0])} has no unit, though other dates have. Add it, or choose it.", heading.choice)
    calendar_like = all(number.startswith("-") or _whole(number) <= 2100 for number in bare)
    if has("year|dates?|datum|fecha", words(heading.name)) and calendar_like:
        raise Question(f"{name} could hold calendar years or years ago. Choose the unit of time.", heading.choice)
    intake.assume(f"No unit of time is stated, so dates are taken to be {_PHRASES['years']}.", heading.choice)
    return "years"


def _whole(number: str) -> float:
    return float(re.sub(r"[ ',]|\.(?=\d{3}$)", "", number).partition(".")[0].partition("e")[0] or 0)


def _sign(unit: str, points: Sequence[_Point], intake: Intake) -> int:
    """-1 if the past is negative."""
    bare = [point.number for point in points if point.unit is None and re.search("[1-9]", point.number)]
    if unit in ("ce", "elapsed") or not bare or not all(number.startswith("-") for number in bare):
        return 1
    if unit in ("bp", "b2k") and all(_whole(number) > -100 for number in bare):
        return 1
    intake.assume("Negative times are taken to lie in the past.")
    return -1


def _years(point: _Point, unit: str, sign: int, numbers: Numbers, intake: Intake) -> list[float]:
    unit = point.unit or unit
    large = unit not in ("kya", "mya", "diffusion")
    value = numbers.read(point.number, large=large) * (1 if point.unit else sign)
    error = numbers.read(point.error, large=large) if point.error else 0
    return [to_years(value - error, unit, intake), to_years(value + error, unit, intake)]
