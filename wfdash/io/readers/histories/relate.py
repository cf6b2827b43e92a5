"""Relate's .coal file: the groups, each epoch's start in generations, and coalescence rates for each pair of groups."""

import math
import re

from wfdash.io.intake import Intake, Offer, quote
from wfdash.io.readers.histories.history_table import step_history
from wfdash.io.readers.specimens.dates import to_years
from wfdash.io.readers.text.numbers import is_number
from wfdash.io.source import Source
from wfdash.model import History, InputError
from wfdash.results.wording import counted


def is_history(source: Source) -> bool:
    lines = _lines(source.opening)[:3]
    if source.name.lower().removesuffix(".gz").endswith(".coal"):
        return True
    if len(lines) < 3 or lines[2][1][:2] != ["0", "0"]:
        return False
    return len(lines[1][1]) > 2 and all(map(is_number, lines[1][1])) and len(lines[2][1]) > len(lines[1][1])


def read_history(source: Source, intake: Intake) -> History:
    lines = _lines(source.text())
    if len(lines) < 3:
        raise InputError("a .coal file has a line of groups, a line of epochs, and lines of rates. Some are missing.")
    groups, starts = lines[0][1], _numbers(*lines[1])
    if starts != sorted(starts) or not all(0 <= start < math.inf for start in starts):
        raise InputError(f"line {lines[1][0]}: the epochs must start at rising numbers of generations.")
    within = {
        groups[int(cells[0])]: (number, cells[2:])
        for number, cells in lines[2:]
        if cells[1:2] == cells[:1] and cells[0] in map(str, range(len(groups)))
    }
    if not within:
        raise InputError('no line gives the rates within a group. Such a line starts with its number twice, as "0 0".')
    group = intake.pick("deme", list(within), "populations")
    number, rates = within[group][0], _numbers(*within[group])
    if len(rates) not in (len(starts), len(starts) - 1):
        raise InputError(f"line {number} has {len(rates)} rates for {len(starts)} epochs. Give one for each.")
    known = {start: rate for start, rate in zip(starts, rates, strict=False) if 5e-11 <= rate <= 0.5}
    if not known or any(rate < 0 for rate in rates):
        raise InputError(f"line {number}: coalescence rates must lie between 0 and 0.5. Check the file.")
    if len(known) < len(rates):
        lacking = counted(len(rates) - len(known), "epoch")
        intake.assume(f"The history has no usable rate for {lacking}, where a neighbour's size is taken.")
    intake.understood.append(f"Relate's coalescence rates for {quote(group)}, as diploid sizes of 1/(2·rate).")
    if intake.choices.history_unit == "generations":
        intake.offers["history_unit"] = Offer((), "generations")
    steps = [(to_years(start, "generations", intake), 0.5 / rate, f"line {number}") for start, rate in known.items()]
    return step_history(steps, intake)


def _lines(text: str) -> list[tuple[int, list[str]]]:
    return [(number, line.split()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


def _numbers(number: int, cells: list[str]) -> list[float]:
    for cell in cells:
        if not re.fullmatch(r"(?i)[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|nan|inf)", cell):
            raise InputError(f"line {number}: {quote(cell)} is not a number. Correct it.")
    return [float(cell) for cell in cells]
