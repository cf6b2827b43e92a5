"""The ways to write one date: 3700, 3.7 kya, 1750 BCE, 3600-3800 BP, 3700 ± 50, 5th century CE."""

import datetime
import re
from typing import NamedTuple

from wfdash.io.intake import quote
from wfdash.io.readers.text.headers import unit_in, words
from wfdash.io.readers.text.numbers import DIGITS, Exact, is_number
from wfdash.model import InputError

_ERA = r"(?:a\.?d\.?|b\.?c\.?(?:e\.?)?|c\.?e\.?)"
_UNIT = r"(?!to\b)[a-z](?:(?! to\b)[a-z. ]|(?<=b)2(?=k))*"
_POINT = rf"(?:(?:cal\.? ?)?({_ERA}) ?)?([-+]?{DIGITS}) ?({_UNIT})?"
_ROUGHLY = r"(?:c|ca|circa|about|approx)\.? ?|[~≈] ?"
_ERROR = rf"(?:±|\+/?-) ?({DIGITS}) ?({_UNIT})?"
_DATE = re.compile(rf"(?:{_ROUGHLY})?{_POINT} ?(?:{_ERROR}|(?:-|to|\.\.) ?{_POINT})?")
_CENTURY = re.compile(rf"(?:(\d\d?)(?:st|nd|rd|th)? ?- ?)?(\d\d?)(?:st|nd|rd|th) (c|m)[a-z]*\.? ({_ERA})")
_END = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_INTERVAL = re.compile(rf"(?!\(-?[1-9]\d?\d?,\d{{3}}\))[(\[]({_END}), ?({_END})[)\]]")  # as R cuts; (1,200) is -1200
_UNIT_WORDS = r"cal|calibrated|uncal|years?|yrs?|ago|before|present|of|old|chr"
_NOW = re.compile(r"present([ -]day)?|modern|today|now|contemporary|extant")


class WrittenDate(NamedTuple):
    """Numbers stay text, since the decimal mark is settled by the whole table."""

    number: str
    unit: str | None
    error: str | None = None


def is_date(cell: str) -> bool:
    return points_in(cell) is not None


def read_points(cell: str) -> list[WrittenDate]:
    if (points := points_in(cell)) is None:
        raise InputError(f"{quote(cell)} is not a date. Write it like 3700, 3.7 kya, 1750 BCE or 3600-3800 BP.")
    return points


def is_unit(text: str) -> bool:
    rest = re.sub(rf"\b({_UNIT_WORDS})\b", "", words(text)).split()
    return unit_in(text) is not None and (all(map(unit_in, rest)) or all(len(word) == 1 for word in rest))


def points_in(cell: str) -> list[WrittenDate] | None:
    """One point, or the two ends of a range. A remark in brackets, such as a laboratory's number, is passed over."""
    if is_number(cell):
        return [WrittenDate(cell, None)]
    if interval := _INTERVAL.fullmatch(cell):
        return [WrittenDate(Exact(end), None) for end in interval.groups()]
    text = re.sub(r" ?[(\[]([a-z. ]+)[)\]]", lambda m: f" {m[1]}" if is_unit(m[1]) else m[0], cell[:200].casefold())
    text = re.sub(r"(?<=.) ?[(\[].*", "", text).strip()
    if _NOW.fullmatch(text):
        return [WrittenDate("0", "years")]
    if day := re.fullmatch(r"(\d{4}-\d\d-\d\d)([t ][\d:]+z?)?", text):
        return _day(day[1])
    if century := _CENTURY.fullmatch(text):
        ends, length = [int(number) for number in century.group(1, 2) if number], 100 if century[3] == "c" else 1000
        return [
            WrittenDate(str(year), unit_in(century[4])) for year in ((min(ends) - 1) * length + 1, max(ends) * length)
        ]
    if not (match := _DATE.fullmatch(text)) or re.search(r"\d\.\d\d?\.\d", text):
        return None
    era, number, unit, error, error_unit, last_era, last, last_unit = match.groups()
    spelled = [era or unit or error_unit, last_era or last_unit]
    if not all(is_unit(name) for name in spelled if name):
        return None
    first_unit, second_unit = (unit_in(name) if name else None for name in spelled)
    if last is None:
        return [WrittenDate(number, first_unit, error)]
    if {first_unit, second_unit} - {None} == {"ce"} and (number + last).isdecimal() and len(last) < len(number):
        last = number[: -len(last)] + last  # AD 1348-50
    return [WrittenDate(number, first_unit or second_unit), WrittenDate(last, second_unit or first_unit)]


def _day(text: str) -> list[WrittenDate] | None:
    try:
        day = datetime.date.fromisoformat(text)
    except ValueError:
        return None
    return [WrittenDate(Exact(round(day.year + (day.timetuple().tm_yday - 1) / 365.25, 4)), "ce")]
