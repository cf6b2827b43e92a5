"""A history from a table: steps of time and size, or epochs with a start and two sizes."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from wfdash.io.intake import Intake, located, quote
from wfdash.io.readers.specimens.dates import table_dates
from wfdash.io.readers.text.date_cells import is_date
from wfdash.io.readers.text.header_row import header_of, upright
from wfdash.io.readers.text.headers import has, history_role, words
from wfdash.io.readers.text.numbers import is_missing, is_number
from wfdash.io.readers.text.sheet import Row, Sheet
from wfdash.io.readers.text.table import Table, find_table
from wfdash.model import Epoch, History, InputError
from wfdash.results.wording import counted

ROLES = ("time", "size", "start-size", "end-size", "time-from", "time-to", "deme")
_SMALLEST_LIKELY = 10
_FACTORS = {"thousands?|x? ?1 ?000s?": 1e3, "millions?": 1e6} | {f"x? ?(10 |1e){k}": 10.0**k for k in range(2, 8)}


def names_a_history(sheet: Sheet) -> bool:
    """Whether its header has a time and a size, and nothing that counts alleles."""
    sheet = upright(sheet, _is_complete)
    if not _is_complete(sheet):
        return False
    names = [words(cell) for cell in sheet.rows[header_of(sheet, history_role)[0]].cells]
    if "n" in names and len(names) > 2 and not any(has("n ?e|size", name) for name in names):
        return False  # more likely a sample's size, beside counts under some other name
    counts = "derived|der|alt|k|d|x$|chromosomes|sample|genotype|frequency|freq|ancestral|count"
    return {"x", "y"} <= set(names) or not any(has(counts, name) for name in names)


def names_effective_sizes(sheet: Sheet) -> bool:
    """Whether the size is surely a population's: a plain "N" or "size" may be a sample's."""
    names = (words(cell) for row in sheet.rows[:5] for cell in row.cells[:20])
    return names_a_history(sheet) and any(has("n ?e|population size", name) for name in names)


def read_history(sheet: Sheet, intake: Intake) -> History:
    table = find_table(upright(sheet, _is_complete), history_role, ROLES, intake, _suits)
    _check_columns(table)
    if len(table.names) == 2 and table.has("time", "deme") and all(map(is_number, table.values(table.columns["deme"]))):
        table.columns["size"] = table.columns.pop("deme")  # "population" gave its size, not its name
    if not table.has_header and len(table.names) == 2 and not table.columns:
        table.columns |= {"time": 0, "size": 1}
        intake.assume("With no header, the history's columns are taken to be time and size.", "columns.time")
    if table.has("deme"):
        deme = intake.pick("deme", list(dict.fromkeys(table.cell(row, "deme") for row in table.rows)), "populations")
        table.rows = [row for row in table.rows if table.cell(row, "deme") == deme]
    sizes = ("start-size", "end-size") if table.has("start-size", "end-size") else ("size",)
    if not table.has(*sizes):
        raise table.ask("size")
    when = ("time",) if table.has("time") else tuple(role for role in ("time-from", "time-to") if table.has(role))
    if not when:
        raise table.ask("time")
    if has("q0 \\d+|mle", words(table.name(sizes[0]))) and words(table.name(when[0])) == "time":
        intake.understood.append("HapNe's table, which has generations and haploid sizes.")
        table.captions[table.columns[when[0]]] += " generations"
        table.captions[table.columns[sizes[0]]] += " haploid"
    table.drop(lambda row: len(row.cells) == 1 and not is_date(row.cells[0]), "as a remark")
    rows = table.rows
    intake.understood.append(f"A history of {counted(len(rows), 'row')}: {table.describe(when + sizes)}.")
    if max(_size(table, row, sizes[0]) for row in rows) < _SMALLEST_LIKELY:
        raise InputError(
            f"every size is under {_SMALLEST_LIKELY}, too few to be individuals. Put their scale in the name of "
            f'{quote(table.name(sizes[0]))}, as in "Ne (thousands)", "log10 Ne" or "Relative size".'
        )
    times = [_times(table, rows, role) for role in when]
    if len(when) == 1 and len(sizes) == 1 and max(times[0]) < math.inf:
        intake.assume("Each size in the history is taken to hold from its time back to the next.")
        return step_history(_steps(table, rows, times[0]), intake)
    if len(when) == 1:
        if math.inf in times[0] and sorted(times[0]) not in (times[0], times[0][::-1]):
            with table.at(rows[times[0].index(math.inf)]):
                raise InputError("the row has no time, which only the oldest may lack. Fill it in, or sort the rows.")
        intake.assume("Each time in the history is taken to be its epoch's older end.")
    return _epochs(table, rows, times, sizes)


def step_history(steps: Sequence[tuple[float, float, str]], intake: Intake) -> History:
    """Each step is (years ago of its younger end, size, its place in the file), youngest first."""
    if begins := steps[0][0]:
        intake.assume(f"The history begins {counted(begins, 'year')} ago, and its first size is taken to hold since.")
    epochs = []
    for (_, size, place), older in zip(steps, [*steps[1:], None], strict=True):
        if older is None or older[1] != size:
            with located(place):
                epochs.append(Epoch(older and older[0], size, size))
    return History(tuple(epochs))


def _is_complete(sheet: Sheet) -> bool:
    roles = header_of(sheet, history_role)[1]
    return bool(roles & {"size", "start-size"}) and bool(roles & {"time", "time-from", "time-to"})


def _check_columns(table: Table) -> None:
    """Columns that would change the history if they were passed over."""
    for column, name in enumerate(table.names):
        if has("time boundary", words(name)):
            raise InputError(
                "MSMC scales its times and rates by the mutation rate. Convert them to years and population sizes."
            )
        if has("growth", words(name)) and any(re.search("[1-9]", cell) for cell in table.values(column)):
            raise InputError(
                f"{quote(name)} is a growth rate, whose unit and direction a table does not state. Give each epoch "
                "a start_size and an end_size instead."
            )


def _suits(role: str, cells: list[str]) -> bool:
    return role == "deme" or sum(map(is_date, cells)) > len(cells) / 2


def _times(table: Table, rows: list[Row], role: str) -> list[float]:
    """Years ago. An empty or infinite time is the start of the oldest epoch."""
    cells = [table.cell(row, role) for row in rows]
    endless = [is_missing(cell) or cell.lstrip("+-").casefold() in ("inf", "infinity", "∞") for cell in cells]
    finite = [row for row, skip in zip(rows, endless, strict=True) if not skip]
    dates = iter(table_dates(table, finite, [role], "history_unit") if finite else [])
    return [math.inf if skip else next(dates).years_ago for skip in endless]


def _size(table: Table, row: Row, role: str) -> float:
    """Diploids, from whatever scale the column's name states."""
    name, intake = words(table.captions[table.columns[role]]), table.intake
    factor = next((factor for pattern, factor in _FACTORS.items() if has(pattern, name)), 1.0)
    base = 10 if has("log ?10", name) else math.e if has("ln", name) else None
    if has("log", name) and not base:
        raise InputError(f"{quote(table.name(role))} does not say which logarithm it is. Name it log10 or ln.")
    if has("relative|rho|n ?e? n ?0", name):
        factor = intake.scale("reference_size")
    size = table.number(row, role, large=factor == 1 and not base)
    if base or factor != 1:
        intake.assume(f"The history's sizes are converted from the scale that {quote(table.name(role))} states.")
        size = float(f"{factor * (base ** min(size, 99) if base else size):.10g}")
    if has("haploid|2 ?ne?", name):
        intake.assume("The history's sizes are haploid, so they are halved.")
        return size / 2
    return size


def _steps(table: Table, rows: list[Row], times: list[float]) -> list[tuple[float, float, str]]:
    """A time may come twice only as the corner of a step, the way that a staircase is drawn."""
    steps = [(time, _size(table, row, "size"), table.sheet.place(row)) for time, row in zip(times, rows, strict=True)]
    steps = sorted(steps[::-1] if times[0] > times[-1] else steps, key=lambda step: step[0])
    for index, (step, older) in enumerate(pairwise(steps)):
        if step[0] == older[0] and step[1] != older[1] and (not index or steps[index - 1][1] != step[1]):
            raise InputError(f"{step[2]} and {older[2]} give two sizes for one time. Keep one.")
    return [step for step, older in zip(steps, [*steps[1:], None], strict=True) if not older or older[0] > step[0]]


def _epochs(table: Table, rows: list[Row], times: list[list[float]], sizes: tuple[str, ...]) -> History:
    """Each row is an epoch that reaches back to the older of its times."""
    spans = sorted((max(ends), min(ends), index) for index, ends in enumerate(zip(*times, strict=True)))
    epochs: list[Epoch] = []
    reached = 0.0
    for start, end, index in spans:
        row = rows[index]
        values = [
            _size(table, row, role) for role in sizes if not is_missing(table.cell(row, role)) or role == sizes[0]
        ]
        with table.at(row):
            if start <= reached:
                raise InputError(
                    "the epoch has no length. With a time left empty or infinite, or with two sizes a row, each "
                    "time is its epoch's older end, and only the oldest has none. Correct the times."
                )
            if len(times) == 2 and epochs and not math.isclose(end, reached):
                raise InputError("the epoch does not end where the next starts. Close the gap or the overlap.")
            epochs.append(Epoch(start if start < math.inf else None, values[0], values[-1]))
        reached = start
    if reached < math.inf:
        table.intake.assume(f"The history's oldest size is taken to hold before {reached:,.10g} years ago too.")
        oldest = epochs[-1]
        epochs[-1:] = [oldest] * (oldest.start_size != oldest.end_size) + [Epoch(None, *[oldest.start_size] * 2)]
    return History(tuple(epochs))
