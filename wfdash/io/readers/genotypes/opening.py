"""Opening a panel with its table of specimens. That is the slow part, so it is kept for as long as the files are."""

from threading import Lock
from typing import NamedTuple
from weakref import WeakKeyDictionary

from wfdash.io.intake import Choices, Intake, Question
from wfdash.io.readers.genotypes.block import Genotypes
from wfdash.io.readers.genotypes.companions import is_companion
from wfdash.io.readers.genotypes.matrix import Matrix, is_matrix
from wfdash.io.readers.genotypes.survey import CallCounts, survey
from wfdash.io.readers.genotypes.vcf import Vcf, is_vcf
from wfdash.io.readers.specimens.ploidy import marked_ploidy
from wfdash.io.readers.specimens.roster import Roster, read_roster
from wfdash.io.source import Source
from wfdash.results.wording import counted

_OF_THE_TABLE = ("time_unit", "sheet", "decimal_mark", "skip_unreadable", "columns")
_KEPT = 2  # ways to read one table


class Opened(NamedTuple):
    """All that is known of a panel before any specimen is chosen."""

    genotypes: Genotypes
    roster: Roster
    survey: CallCounts


def is_genotypes(source: Source) -> bool:
    return is_vcf(source) or is_matrix(source) or is_companion(source)


_opened: WeakKeyDictionary[Source, list[tuple[Source, Intake, Opened]]] = WeakKeyDictionary()  # by the table
_lock = Lock()


def open_panel(source: Source, dates_file: Source | None, intake: Intake) -> Opened:
    """It is opened with an intake of its own, whose findings are passed on each time."""
    if dates_file is None:
        return _open(source, None, intake)
    own = Intake(Choices(**{name: getattr(intake.choices, name) for name in _OF_THE_TABLE}), intake.overrule)
    with _lock:
        kept = _opened.setdefault(dates_file, [])
    for known, findings, opened in kept:
        if known is source and (findings.choices, findings.overrule) == (own.choices, own.overrule):
            _pass_on(findings, intake)
            return opened
    try:
        opened = _open(source, dates_file, own)
    finally:
        if not own.scales:
            _pass_on(own, intake)
    if own.scales:  # its dates are in generations, so they hang on other choices too
        return _open(source, dates_file, intake)
    with _lock:
        _opened[dates_file] = [*kept[1 - _KEPT :], (source, own, opened)]
    return opened


def _pass_on(findings: Intake, intake: Intake) -> None:
    intake.understood += findings.understood
    intake.notes += [note for note in findings.notes if note not in intake.notes]
    intake.layouts += findings.layouts
    intake.offers |= findings.offers


def _open(source: Source, dates_file: Source | None, intake: Intake) -> Opened:
    if is_companion(source) and not (is_vcf(source) or is_matrix(source)):
        raise Question("this list goes with a .geno or .bed file. Give that file, with its two lists beside it.")
    genotypes = Matrix(source) if is_matrix(source) and not is_vcf(source) else Vcf(source)
    variants = f" and {counted(genotypes.total, 'variant')}" if genotypes.total else ""
    intake.understood.append(f"{genotypes.kind} of {counted(len(genotypes.names), 'specimen')}{variants}.")
    if isinstance(genotypes, Matrix) and genotypes.doubt:
        intake.assume(genotypes.doubt)
    if dates_file is None:
        kind = genotypes.kind[0].lower() + genotypes.kind[1:]
        raise Question(f"{kind} has no dates. Give a table with the name and the date of each specimen.", "dates")
    roster = read_roster(dates_file, genotypes.names, genotypes.labels, intake)
    told = all(ploidy or marked_ploidy(name) for ploidy, name in zip(roster.ploidy, roster.names, strict=True))
    return Opened(genotypes, roster, survey(genotypes, briefly=told))
