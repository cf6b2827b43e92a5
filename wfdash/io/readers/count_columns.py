"""Which columns of a table count the alleles."""

from wfdash.io.intake import Question, quote
from wfdash.io.readers.counts import FRACTION, GENOTYPE_COUNTS, Form, is_count, read_count
from wfdash.io.readers.genotypes import find_locus_column
from wfdash.io.readers.headers import has, words
from wfdash.io.readers.sheet import Row
from wfdash.io.readers.table import Table

_BOTH_ALLELES = ("derived", "ancestral")
_SIZE_AND_ALLELES = ("chromosomes", *_BOTH_ALLELES)
_FORMS = (  # the sets of columns that give counts, the most direct first
    ("chromosomes", "derived"),
    _BOTH_ALLELES,
    GENOTYPE_COUNTS,
    ("chromosomes", "ancestral"),
    ("individuals", "derived"),
    ("individuals", "het", "hom-derived"),
    ("genotype", "second-allele"),
    ("genotype",),
    ("chromosomes", "frequency"),
    ("individuals", "frequency"),
)


def count_columns(table: Table) -> Form:
    """The first form that the table has. A column that the user named, or one that holds numbers, is preferred."""
    chosen = {role for role, name in table.intake.choices.columns.items() if name}
    if table.is_usable("het") and table.is_usable("derived") and not ("derived" in chosen or table.has("hom-derived")):
        _settle_homozygotes(table)
    present = [form for form in _FORMS if all(role in table.columns or role in table.rivals for role in form)]
    if present:
        form = max(present, key=lambda form: (len(chosen.intersection(form)), _are_usable(table, form)))
        table.has(*form)
        if form == _FORMS[0] and "chromosomes" not in chosen and table.is_usable("ancestral"):
            return _reconciled(table)
        return form
    for role in ("derived", "frequency"):
        if table.has(role) and any(FRACTION.fullmatch(table.cell(row, role)) for row in table.rows):
            return (role,)
    if "genotype" not in table.intake.choices.columns and find_locus_column(table):
        return ("genotype",)
    if table.has("het", "hom-derived"):
        raise table.ask("individuals", "the counts of two genotypes need the third's, or the number of individuals")
    if table.has("frequency"):
        why = "a frequency needs its sample size, which says how sure it is. Add a column of chromosomes"
        raise table.ask("chromosomes", why)
    raise table.ask("chromosomes" if table.has("derived") else "derived")


def _are_usable(table: Table, form: Form) -> bool:
    return all(role in table.rivals or table.is_usable(role) for role in form)


def _settle_homozygotes(table: Table) -> None:
    """Beside heterozygotes, "ancestral" and "derived" are the homozygotes, unless they add up as alleles do."""
    name = quote(table.name("derived"))
    if not table.is_usable("ancestral"):
        why = f"beside a column of heterozygotes, {name} could count copies or homozygotes. Say which."
        raise table.doubt("derived", why, "hom-derived")
    sums = _sizes_and_alleles(table) if table.is_usable("chromosomes") else []
    if not sums or not all(derived + ancestral in (size, 2 * size) for _, (size, derived, ancestral) in sums):
        table.intake.assume(f"Beside heterozygotes, {name} is taken to count homozygotes.", "columns.derived")
        table.columns |= {f"hom-{role}": table.columns.pop(role) for role in _BOTH_ALLELES}


def _sizes_and_alleles(table: Table) -> list[tuple[Row, list[float]]]:
    rows = [row for row in table.rows if all(is_count(table.cell(row, role)) for role in _SIZE_AND_ALLELES)]
    return [(row, [read_count(table, row, role) for role in _SIZE_AND_ALLELES]) for row in rows]


def _reconciled(table: Table) -> Form:
    """Beside the counts of both alleles, a sample size may count chromosomes or individuals."""
    counts = _sizes_and_alleles(table)
    odd = [row for row, (size, derived, ancestral) in counts if abs(derived + ancestral - size) > 0.11]
    if odd and all(derived + ancestral == 2 * size for _, (size, derived, ancestral) in counts):
        return _BOTH_ALLELES
    if odd and not has("refs?|references?", words(table.name("ancestral"))):  # which may number the citations
        size, derived, ancestral = (quote(table.name(role)) for role in _SIZE_AND_ALLELES)
        raise Question(
            f"{table.sheet.place(odd[0])}: {derived} and {ancestral} do not add up to {size}. Correct the row, or say "
            "which column to rely on.",
            "columns.ancestral",
        )
    return _FORMS[0]
