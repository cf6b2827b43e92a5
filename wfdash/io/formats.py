"""Telling a file's format from what it holds, and handing it to that format's reader."""

from dataclasses import replace
from typing import Literal

import numpy as np

from wfdash.io import demes_file
from wfdash.io.intake import PLOIDIES, Answer, Intake, Question
from wfdash.io.load import is_run, read_analysis, seems_json
from wfdash.io.readers.counts import clues, diplolocus, sample_table, sr
from wfdash.io.readers.genotypes import is_genotypes, locus
from wfdash.io.readers.histories import history_table, relate
from wfdash.io.readers.specimens import annotation, date_table
from wfdash.io.readers.text.sheet import Sheet
from wfdash.io.readers.text.workbook import open_sheet, sheets
from wfdash.io.source import Source
from wfdash.model import History, InputError, Sample, by_date

Purpose = Literal["samples", "dates", "history"]
_NOT_SAMPLES = "this is a history, not samples. Give it as the history, beside a file of samples."


def read_samples(source: Source, dates: Source | None, intake: Intake) -> list[Sample]:
    if is_genotypes(source):
        return locus.read_samples(source, dates, intake)
    if demes_file.is_history(source) or relate.is_history(source):
        raise Question(_NOT_SAMPLES, "history")
    sheet = open_sheet(source, intake, _holds_samples)
    try:
        return _read_sheet(sheet, dates, intake)
    except Question as question:
        question.answers = [_with_outcome(answer, sheet, dates, intake) for answer in question.answers]
        raise


def _with_outcome(answer: Answer, sheet: Sheet, dates: Source | None, intake: Intake) -> Answer:
    """The answer with what it would give, unless that is another question."""
    columns = {**intake.choices.columns, **answer.choices.get("columns", {})}
    choices = replace(intake.choices, **{**answer.choices, "columns": columns})
    try:
        samples = _read_sheet(sheet, dates, Intake(choices, intake.overrule, scales=dict(intake.scales)))
    except InputError:
        return answer
    totals = by_date(sample.swapped() if choices.swap else sample for sample in samples)[::-1]
    sums = [np.sum(half, axis=0) for half in (totals[: len(totals) // 2], totals[len(totals) // 2 :]) if half]
    halves = [f"{k / n:.0%} of {n:,.0f}{' chromosomes' * (half == 0)}" for half, (_, n, k) in enumerate(sums)]
    span = " to ".join(dict.fromkeys(f"{round(date):,}" for date, *_ in totals[:1] + totals[-1:]))
    return answer._replace(label=f"{answer.label} ({span} years ago; derived in {', then '.join(halves)})")


def _read_sheet(sheet: Sheet, dates: Source | None, intake: Intake) -> list[Sample]:
    if diplolocus.is_samples(sheet):
        return _with_own_ploidy(diplolocus.read_samples(sheet, dates, intake), intake)
    if not any(role in sample_table.ROLES for role in intake.choices.columns):
        if tool := next((tool for tool in (clues, sr) if tool.is_samples(sheet)), None):
            if dates:
                raise Question(f"this file has its own dates, so {dates.base_name} cannot be used. Give none.", "dates")
            return _with_own_ploidy(tool.read_samples(sheet, intake), intake)
        if sr.is_history(sheet) and any(row.cells[-1].startswith("-") for row in sheet.data):
            sr.read_history(sheet, intake)
            raise Question(_NOT_SAMPLES, "history")
        if history_table.names_effective_sizes(sheet):
            raise Question(_NOT_SAMPLES, "history")
    return sample_table.read(sheet, dates, intake)


def _with_own_ploidy(samples: list[Sample], intake: Intake) -> list[Sample]:
    """Another tool's file counts chromosomes, so a ploidy can be chosen only if it is that of every row."""
    chosen = intake.choices.ploidy
    if chosen and any(sample.chromosomes != PLOIDIES.index(chosen) + 1 for sample in samples):
        raise Question(f"this file counts its own chromosomes, so it cannot be made {chosen}. Choose none.", "ploidy")
    return samples


def read_history(source: Source, intake: Intake) -> History:
    with source.blamed():
        if is_analysis(source):
            intake.understood.append(f"The history of the analysis file {source.base_name}.")
            return read_analysis(source).history
        if demes_file.is_history(source):
            return demes_file.read_history(source, intake)
        if relate.is_history(source):
            return relate.read_history(source, intake)
        sheet = open_sheet(source, intake, _holds_history)
        if sr.is_history(sheet):
            return sr.read_history(sheet, intake)
        if _holds_samples(sheet) and not _holds_history(sheet) and "size" not in intake.choices.columns:
            raise Question("these seem to be samples, not a history. Give a table of times and sizes.", "history")
        return history_table.read_history(sheet, intake)


def is_analysis(source: Source) -> bool:
    with source.blamed():
        return seems_json(source) and not demes_file.is_history(source)


def purpose_of(source: Source) -> Purpose | None:
    """What a file seems to be for, if that can be told."""
    try:
        if is_run(source) or is_analysis(source) or is_genotypes(source):
            return "samples"
        if demes_file.is_history(source) or relate.is_history(source):
            return "history"
        if annotation.is_annotation(source):
            return "dates"
        found = sheets(source)
        if any(map(_holds_samples, found)):
            return "samples"
        if any(map(_holds_history, found)):
            return "history"
        return "dates" if any(map(date_table.is_dates, found)) else None
    except InputError:
        return None


def _holds_samples(sheet: Sheet) -> bool:
    other_tools = diplolocus.is_samples(sheet) or clues.is_samples(sheet) or sr.is_samples(sheet)
    return other_tools or sample_table.names_samples(sheet)


def _holds_history(sheet: Sheet) -> bool:
    return sr.is_history(sheet) or history_table.names_a_history(sheet)
