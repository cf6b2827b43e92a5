"""The sample and population files of `sr`, the program of Schraiber, Evans and Slatkin. The past is negative."""

import math

from wfdash.io.intake import TIME_UNITS, Intake, Offer, Question, located
from wfdash.io.readers.counts.bare import bare_table, numeric_columns
from wfdash.io.readers.counts.counts import Count, to_samples
from wfdash.io.readers.specimens.dates import table_dates, to_years
from wfdash.io.readers.text.sheet import Sheet
from wfdash.model import Epoch, History, InputError, Sample
from wfdash.results.wording import counted

_SAMPLES = {"derived": "derived copies", "chromosomes": "chromosomes", "from": "oldest time", "to": "youngest time"}
_HISTORY = {"size": "size at the older end", "rate": "growth rate", "time": "time of the older end"}
_LARGEST_RELATIVE = 200  # a history whose smallest size is below this gives sizes as multiples of N0


def is_samples(sheet: Sheet) -> bool:
    if len(columns := numeric_columns(sheet)) != len(_SAMPLES):
        return False
    derived, sizes, oldest, youngest = columns
    if min(derived + sizes) >= 0 >= max(oldest + youngest) and min(oldest) < 0:
        return True
    timed = min(oldest) < 0 or all(a >= b for a, b in zip(oldest, youngest, strict=True))
    return timed and max(sizes) > 0 and sum(0 <= k <= n for k, n in zip(derived, sizes, strict=True)) > len(sizes) / 2


def read_samples(sheet: Sheet, intake: Intake) -> list[Sample]:
    table = bare_table(sheet, _SAMPLES, intake)
    intake.understood.append(f"An sr sample file of {counted(len(table.rows), 'row')}: {', '.join(table.names)}.")
    if max(map(max, numeric_columns(sheet)[2:])) > 0 and intake.choices.time_unit is None:
        intake.offers["time_unit"] = Offer((), None)
        raise Question(
            "this looks like an sr sample file, in which the past is negative, but some times are positive. Make "
            "them negative, or choose the unit of time to count them back from the present.",
            "time_unit",
        )
    counts = [Count(table.number(row, "chromosomes"), table.number(row, "derived")) for row in table.rows]
    return to_samples(table, table.rows, table_dates(table, table.rows, ["from", "to"]), counts)


def is_history(sheet: Sheet) -> bool:
    columns = numeric_columns(sheet)
    return len(columns) == len(_HISTORY) and (min(columns[2]) < 0 or math.inf in columns[2] or not any(columns[1]))


def read_history(sheet: Sheet, intake: Intake) -> History:
    table = bare_table(sheet, _HISTORY, intake)
    values = [
        (
            -table.number(row, "time", infinite=True),
            table.number(row, "size"),
            table.number(row, "rate"),
            sheet.place(row),
        )
        for row in table.rows
    ]
    values.sort()
    times = [time for time, *_ in values]
    _check_times(times, [place for *_, place in values])
    relative = min(size for _, size, _, _ in values) < _LARGEST_RELATIVE and max(v[1] for v in values) < 1000
    unit = _history_unit(relative, times, intake)
    intake.understood.append(
        f"An sr population file of {counted(len(values), 'epoch')}, with times in {TIME_UNITS[unit]}."
    )
    if relative:
        intake.assume("The history's sizes are taken to be multiples of N₀.")
    epochs, end = [], 0.0
    for time, size, rate, place in values:
        with located(place):
            size *= intake.scale("reference_size") if relative else 1
            if math.isinf(time):
                if rate:
                    raise InputError("the oldest epoch has no start, so it cannot grow. Make its growth rate 0.")
                epochs.append(Epoch(None, _tidy(size), _tidy(size)))
                break
            # The rate is per unit of diffusion time in a scaled file, and per generation in any other.
            length = time - end
            if unit not in ("diffusion", "generations") and rate:
                length = to_years(length, unit, intake) / intake.scale("generation_time")
            if abs(rate * length) > 25:
                raise Question(f"a growth rate of {rate:g} is far too steep. Check the unit of time.", "history_unit")
            epochs.append(Epoch(to_years(time, unit, intake), _tidy(size), _tidy(size * math.exp(rate * length))))
            end = time
    return History(tuple(epochs))


def _tidy(size: float) -> float:
    return float(f"{size:.10g}")


def _check_times(times: list[float], places: list[str]) -> None:
    faults = []
    if times[0] == 0:
        faults.append(f"the epoch of {places[0]} has no length, as its time is 0")
    elif times[0] < 0:
        faults.append(f"the time of {places[0]} is positive")
    faults += [f"{places[i]} repeats a time" for i in range(1, len(times)) if times[i] == times[i - 1]][:1]
    if times[-1] != math.inf:
        faults.append("no row reaches -Inf")
    if faults:
        remedy = "Make the times negative and distinct, and end with a row whose time is -Inf"
        if times[0] == 0:
            remedy = "If yours are the younger ends, move each time up one row, and write -Inf in the last"
        raise InputError(
            f"{', and '.join(faults)}. In an sr population file the third column is the time of each epoch's older "
            f"end, and the oldest epoch goes back to -Inf. {remedy}."
        )


def _history_unit(relative: bool, times: list[float], intake: Intake) -> str:
    """`sr` reads sizes and times both scaled or both unscaled, but users mix them."""
    guess = "diffusion" if relative else intake.choices.time_unit
    unit = intake.choices.history_unit or (guess if guess in ("diffusion", "generations") else "years")
    if not intake.choices.history_unit and len(times) > 1:
        if (times[0] < 1 and unit == "years") or (times[0] > 100 and unit == "diffusion"):
            intake.offers["history_unit"] = Offer((), None)
            why = f"the sizes look like {'multiples of N₀' if relative else 'individuals'}, but the times do not look"
            raise Question(f"{why} like {TIME_UNITS[unit]}. Choose the history's unit of time.", "history_unit")
        intake.assume(f"The history's times are taken to be in {TIME_UNITS[unit]}.", "history_unit")
    intake.offers["history_unit"] = Offer((), unit)
    return unit
