"""The ancient samples of CLUES2: generations ago, then the likelihood of each number of derived copies."""

import math
from collections.abc import Sequence

from wfdash.io.intake import Intake
from wfdash.io.readers.counts.bare import bare_table, numeric_columns
from wfdash.io.readers.counts.counts import Count, to_samples
from wfdash.io.readers.specimens.dates import table_dates
from wfdash.io.readers.text.sheet import Sheet
from wfdash.model import InputError, Sample
from wfdash.results.wording import counted


def is_samples(sheet: Sheet) -> bool:
    """Rows of time, 1 and 0 alone could as well count one chromosome each."""
    columns = numeric_columns(sheet)[1:]
    if len(columns) not in (2, 3) or _is_like_sr(columns) or (len(columns) == 2 and set(columns[0]) == {1}):
        return False
    rows = list(zip(*columns, strict=True))
    fractions = all(0 <= value <= 1 for row in rows for value in row) and any(
        value % 1 for row in rows for value in row
    )
    return fractions or sum(max(row) <= 0 or _are_probabilities(row) for row in rows) >= 0.9 * len(rows)


def read_samples(sheet: Sheet, intake: Intake) -> list[Sample]:
    roles = [f"{copies} derived" for copies in range(len(numeric_columns(sheet)) - 1)]
    table = bare_table(sheet, {"date": "generations ago"} | {role: f"likelihood of {role}" for role in roles}, intake)
    kind, counts = "haplotype" if len(roles) == 2 else "genotype", {}
    intake.understood.append(
        f"CLUES2 {kind} likelihoods of {counted(len(table.rows), 'specimen')}: generations ago, then natural logs or "
        "probabilities, from the ancestral to the derived. They are used as likelihoods, not rounded to calls."
    )
    for row in table.rows:
        with table.at(row):
            values = [table.numbers.read(cell, infinite=True) for cell in row.cells[1:]]
            plain = _are_probabilities(values)
            if math.isinf(max(values)) or (max(values) > 0 <= min(values) and not plain):
                raise InputError("give probabilities that add up to 1, or natural logarithms of which one is finite.")
        if min(values) < max(values):
            counts[row.number] = Count.uncertain(values if plain else [math.exp(v - max(values)) for v in values])
    table.drop(lambda row: row.number not in counts, f"as every {kind} is equally likely")
    return to_samples(table, table.rows, table_dates(table, table.rows, ["date"]), list(counts.values()))


def _are_probabilities(values: Sequence[float]) -> bool:
    return min(values) >= 0 and abs(sum(values) - 1) <= 0.02  # as three values rounded to two places may be off


def _is_like_sr(columns: list[list[float]]) -> bool:
    """An sr population file also has two columns that are seldom positive: growth rates, and times in order."""
    rates, times = columns[0], columns[-1]
    ordered = len(set(times)) == len(times) and sorted(times) in (times, times[::-1]) and min(times) < 0 >= max(times)
    return len(columns) == 2 and ordered and -math.inf not in rates and (-math.inf in times or not any(rates))
