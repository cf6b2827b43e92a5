"""The editable table of samples."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

from wfdash.examples import EXAMPLES, example
from wfdash.io.importing import Imported
from wfdash.io.pasting import read_pasted
from wfdash.io.provenance import swap_alleles
from wfdash.model import Provenance
from wfdash.ui.fit.table import EditableTable
from wfdash.ui.parts.entries import LABELS, typed
from wfdash.ui.tab.draft import Draft, SampleRow, parse, read_date, sample_rows


class SamplesTable(EditableTable):
    section = "samples"
    noun = "sample"
    columns: ClassVar = {field: LABELS[field] for field in SampleRow._fields[:3]}
    _replaced: tuple[Draft, Sequence[SampleRow]] | None = None  # before and after a removal or a paste

    def rows(self) -> Sequence[SampleRow]:
        return self.state.draft.samples

    def replace(self, rows: Sequence[SampleRow]) -> None:
        self._replaced = self.state.draft, tuple(rows)
        self.state.set_samples(rows)

    def cells(self, index: int) -> dict[str, dict[str, Any]]:
        row = self.rows()[index]
        cells: dict[str, dict[str, Any]] = {field: {"value": typed(getattr(row, field))} for field in self.columns}
        cells["years_ago"] = {"value": _date(row), "text": True}  # A phone's keypad for numbers has no dash.
        if row.likelihoods:
            cells["derived"]["title"] = "An expected count. The fit uses this specimen's genotype likelihoods."
        return cells

    def extras(self) -> dict[str, Any]:
        provenance = self.state.draft.provenance
        return {
            "can_swap": self.state.analysis is not None,
            "can_restore": self._replaced is not None and self._replaced[1] == self.rows(),
            "ranged": any(sample.date_range for sample in self.state.samples),
            "allele": _allele(provenance) if provenance else "",
            "doubted": provenance is not None and provenance.authority == "file order",
        }

    def on_edit(self, row: str, field: str, value: str) -> None:
        if int(row) < len(self.rows()):
            self.state.edit_sample(int(row), field, value)

    def on_add(self) -> None:
        self.state.add_sample()
        self.on_visit(len(self.rows()) - 1)

    def on_paste(self, row: str, field: str, text: str | None) -> None:
        """Plain numbers spread right and down from the cell, as in a spreadsheet. Anything else is a whole table."""
        if text is None:
            return super().on_paste(row, field, text)
        first, fields = int(row), SampleRow._fields[SampleRow._fields.index(field) : len(self.columns)]
        lines = [line.rstrip().split("\t") for line in text.splitlines() if line.strip()]
        plain = all(len(line) <= len(fields) and all(map(_is_plain, fields, line)) for line in lines)
        if not (lines and plain and first < len(self.rows())):
            return self._read_table(text)
        rows = [*self.rows(), *[SampleRow()] * (first + len(lines) - len(self.rows()))]
        for index, line in enumerate(lines, first):
            cells: dict[str, Any] = dict(zip(fields, line, strict=False))
            dated = {"date_range": None} if "years_ago" in cells else {}
            counted = {"likelihoods": None} if cells.keys() - {"years_ago"} else {}
            rows[index] = rows[index]._replace(**cells, **dated, **counted)
        self.replace(rows)

    def on_restore(self) -> None:
        if self._replaced:
            self.state.set_samples(self._replaced[0].samples, provenance=self._replaced[0].provenance)
            self.focus('[data-action="add"]')

    def on_swap(self) -> None:
        if self.state.analysis:
            swapped = Draft.of(swap_alleles(self.state.analysis))
            self.state.load(replace(swapped, suggested=self.state.draft.suggested, preset=self.state.draft.preset))

    def _read_table(self, text: str) -> None:
        state = self.state
        faulty = {mistake.field for mistake in state.errors}
        years, size = (
            None if key in faulty else parse(state.draft.settings[key]) for key in ("generation_time", "reference_size")
        )

        def refuse(cause: str) -> None:
            state.notify(f"{cause} Nothing was changed. The Import view can ask which column is which.", "error")

        state.submit("paste", lambda _: read_pasted(text, years, size), self._take_table, refuse)

    def _take_table(self, pasted: Imported) -> None:
        """Over an example it starts a new analysis, since the example's name, species and model are not the user's."""
        state, rows = self.state, sample_rows(pasted.analysis.samples)
        said = [*pasted.understood, *pasted.notes]
        if any(state.samples == example(name).samples for name in EXAMPLES):
            state.load(replace(Draft.new(), samples=rows, provenance=pasted.analysis.provenance))
            said.append("This is a new analysis: choose its species.")
        else:
            self._replaced = self.state.draft, rows
            state.set_samples(rows, provenance=pasted.analysis.provenance)
        state.notify(" ".join(said), "warning" if pasted.notes else "info")


def _date(row: SampleRow) -> str:
    """With its range, as that would be typed."""
    date, ends = parse(row.years_ago), row.date_range or (0,)
    youngest, oldest = ends[0], ends[-1]
    if not (youngest < oldest and isinstance(date, int | float) and youngest <= date <= oldest):
        return typed(row.years_ago)
    span = f"{typed(youngest)}–{typed(oldest)}"
    return span if date == (youngest + oldest) / 2 else f"{typed(date)} ({span})"


def _is_plain(field: str, text: str) -> bool:
    return not isinstance(read_date(text)[0] if field == "years_ago" else parse(text), str)


def _allele(provenance: Provenance) -> str:
    derived, ancestral = provenance.derived, provenance.ancestral
    which = f"Derived allele: {derived or 'the one counted'}"
    return {
        "user": f"{which}, as you chose.",
        "ancestral field": f"{which}, as the file calls {ancestral or 'the other'} ancestral.",
        "file order": f"{which}, only by the file's order. Check it.",
    }[provenance.authority]
