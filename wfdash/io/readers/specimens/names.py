"""Finding a panel's specimens in a table, which may spell their names another way."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from functools import lru_cache

from wfdash.io.intake import listed, quote
from wfdash.io.readers.text.table import Table
from wfdash.results.wording import counted

# What an alignment's file name adds, and the marks of the Allen Ancient DNA Resource for the kind of data.
_ADDED = re.compile(r"^.*[/\\]|(?:[._](?:sorted|sort|rmdup|dedup|merged|trimmed|bam|cram)|\.(?:[ads]g|ho|tw|by))+$")
_KIND = re.compile(r"(?<=.)(?:\.(?:AG|SG|DG|HO|TW|BY|AA|EC|WGC))+$")


def person_of(name: str) -> str:
    """The name without the suffixes that tell one person's kinds of data apart."""
    return _KIND.sub("", name)


def match_names(table: Table, names: Sequence[str]) -> list[str | None]:
    """Give the role of specimen to the column that holds the most of the names, and return them as it spells them."""
    given = table.columns.get("specimen")
    columns = range(min(len(table.names), 200)) if given is None else [given]
    for column in columns[:3]:
        if {row.cell(column) for row in table.rows}.issuperset(names):
            table.columns["specimen"] = column
            return list(names)
    cells = {column: {row.cell(column) for row in table.rows} - {""} for column in columns}
    exact = [column for column in columns if len(cells[column].intersection(names)) > len(names) / 2]
    matches = {column: _match(names, cells[column]) for column in exact or columns}
    best = max(matches, key=lambda column: sum(1 + (name == cell) for name, cell in matches[column].items()))
    if not (found := matches[best]):
        raise table.ask("specimen", f"no column holds the names of the panel's specimens, such as {listed(names, 3)}")
    table.columns["specimen"] = best
    if loose := [name for name, cell in found.items() if name != cell]:
        example = f"{quote(loose[0])} as {quote(found[loose[0]])}"
        table.intake.assume(f"Found under another spelling: {counted(len(loose), 'specimen')}, such as {example}.")
    return [found.get(name) for name in names]


def _match(names: Sequence[str], cells: Collection[str]) -> dict[str, str]:
    """A name that is not there as it stands takes a cell only if neither could be matched with another person's."""
    found = {name: name for name in names if name in cells}
    if len(found) == len(names):
        return found
    free: dict[str, list[str]] = defaultdict(list)
    for cell in cells:
        if cell not in found and len(cell) < 200 and " " not in cell:
            for spelling in {cell.casefold(), _ADDED.sub("", cell.casefold())}:
                free[spelling].append(cell)
    options = {
        name: next((free[spelling] for spelling in _spellings(name) if spelling in free), [])
        for name in names
        if name not in found
    }
    claims = Counter(cell for cell, _ in {(cell, person_of(name)) for name, cells in options.items() for cell in cells})
    return found | {name: fit[0] for name, fit in options.items() if len(fit) == 1 and claims[fit[0]] == 1}


@lru_cache(maxsize=1 << 15)
def _spellings(name: str) -> list[str]:
    """The closest first. PLINK puts a family's name and "_" before each specimen's."""
    parts = _ADDED.sub("", name[:200].casefold()).split("_")
    return [name.casefold(), *filter(None, ("_".join(parts[start:]) for start in range(len(parts))))]
