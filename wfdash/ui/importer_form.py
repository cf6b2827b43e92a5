"""The files that a user has given and the choices that say how to read them. The Import and Scan views share it."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any, Generic, NamedTuple, TypeVar

from wfdash.io.formats import purpose_of
from wfdash.io.intake import COLUMN_ROLES, HISTORY_UNITS, TIME_UNITS, Choices, Intake, Offer, quote
from wfdash.io.limits import MAX_FILE_BYTES, MB
from wfdash.io.readers.vcf import is_vcf
from wfdash.io.source import Source
from wfdash.model import InputError
from wfdash.ui.fragment import Fragment
from wfdash.ui.state import State

_PURPOSES = {"samples": "Samples", "dates": "Dates", "history": "History"}
_SCALES = {"generation_time": "Generation time", "reference_size": "Reference size N₀"}
_MENUS = {
    "sheet": "Sheet",
    "derived_allele": "Derived allele",
    "time_unit": "Dates are in",
    "ploidy": "Calls are",
    "decimal_mark": "Decimal mark",
    "deme": "Population",
    "history_unit": "History is in",
}
_SHORT = TIME_UNITS | {"kya": "kya (1,000 years)", "elapsed": "generations elapsed", "diffusion": "2N₀ generations"}
_UNITS = {"time_unit": _SHORT, "history_unit": {unit: _SHORT[unit] for unit in HISTORY_UNITS}}
_OF_HISTORY = ("deme", "history_unit")
_PASTED = "Pasted cells"
_MOST_OPTIONS = 200
_MOST_ARRIVING = 4

T = TypeVar("T")


class Outcome(NamedTuple, Generic[T]):
    """What reading gave: a `result`, or else a `problem` and the choice that would settle it."""

    intake: Intake
    result: T | None = None
    problem: str = ""
    asks: str = ""


Read = Callable[[Intake, dict[str, Source]], T]


class FileForm(Generic[T]):
    """After each change, `reader()` is asked for a function to run in the pool, and `show` is given the outcome.

    `show` gets None first, so that an older outcome is never taken for the newer files'.
    """

    def __init__(
        self,
        state: State,
        key: str,
        reader: Callable[[], Read[T]],
        show: Callable[[Outcome[T] | None], None],
        *,
        prompt: str,
        one_locus: bool,
    ):
        self._state, self._key, self._reader, self._show = state, key, reader, show
        self._prompt, self._one_locus = prompt, one_locus
        self.files: dict[str, Source] = {}
        self.keep = False  # take the history and the settings from the analysis that is open
        self._values: dict[str, Any] = {}
        self._columns: dict[str, str] = {}
        self._last: Outcome[T] = Outcome(Intake())
        self._unsure: Source | None = None  # taken for samples only because nothing else fitted
        self._arriving: set[str] = set()
        self._search = ""
        self.files_pane = Fragment("importer_files.html", self, css="importer.css")
        self.choices_pane = Fragment("importer_choices.html", self, css="importer.css")
        self.columns_pane = Fragment("importer_columns.html", self, css="importer.css")
        self._render()

    def on_upload(self, name: str, content: str | None, **_: Any) -> None:
        if content is None or len(content) > MAX_FILE_BYTES * 4 / 3 + 4:
            self._state.notify(
                f"{quote(name)} is larger than the limit of {MAX_FILE_BYTES // MB} MB. Gzip it, keep the region you "
                "need, or use the command line.",
                "error",
            )
        else:
            self.add(Source(quote(name)[1:-1] if len(name) > 200 else name, base64.b64decode(content)))

    def add(self, source: Source) -> None:
        """Take a file for what it seems to be, in place of any that had that purpose."""
        if len(self._arriving | {source.name}) > _MOST_ARRIVING:
            self._state.notify(
                f"{quote(source.name)} was left out. Give up to {_MOST_ARRIVING} files at once.", "error"
            )
            return
        self._arriving.add(source.name)
        self._show(None)

        def arrived(purpose: str | None) -> None:
            self._arriving.discard(source.name)
            self._place(source, purpose)

        self._state.submit(f"{self._key} {source.name}", lambda _: purpose_of(source), arrived, lambda _: arrived(None))

    def paste(self, text: str) -> None:
        """Pasted cells are one file, which each edit replaces."""
        if text.strip():
            self.add(Source(_PASTED, text.encode("utf-8", "replace")))
            return
        self._state.cancel(f"{self._key} {_PASTED}")
        self._arriving.discard(_PASTED)
        self._drop_pasted()
        self.refresh()

    @property
    def started(self) -> bool:
        return bool(self.files or self._arriving)

    def on_purpose(self, purpose: str, value: str) -> None:
        if purpose in self.files and value in _PURPOSES:
            moved, displaced = self.files.pop(purpose), self.files.get(value)
            self.files |= {value: moved} | ({purpose: displaced} if displaced else {})
            self._forget(purpose, value)
            self.refresh()

    def on_remove(self, purpose: str) -> None:
        self.files.pop(purpose, None)
        self._forget(purpose)
        self.refresh()

    def on_choose(self, field: str, value: Any) -> None:
        if field == "keep":
            self.keep = bool(value)
        elif field in {choice.name for choice in fields(Choices)} - {"columns"}:
            self._values[field] = value
            if field in ("locus", "sheet"):
                self._values.pop("derived_allele", None)
            if field == "sheet":
                self._columns.clear()
        self.refresh()

    def on_search(self, value: str) -> None:
        """A search that leaves one locus, or that spells one's ID, chooses it."""
        self._search = value
        matches = self._matches()
        exact = [locus for locus in matches if locus.split(" ")[0].casefold() == value.strip().casefold()]
        if len(found := exact or matches) == 1 and found[0] != self._values.get("locus"):
            self.on_choose("locus", found[0])
        else:
            self._render()

    def on_column(self, table: str, column: str, value: str) -> None:
        """Give a column a role. Whatever role it had is then left to no column."""
        if int(table) < len(layouts := self._last.intake.layouts):
            held = layouts[int(table)].columns
            self._columns |= {role: "" for role, index in held.items() if index == int(column)}
            if value in COLUMN_ROLES:
                self._columns[value] = str(int(column) + 1)
            self.refresh()

    def refresh(self) -> None:
        """Read the files again."""
        self._show(None)
        if not self.files:
            self._state.cancel(self._key)
            self._last = Outcome(Intake())
        self._render()
        if self.files:
            read, files, values, columns = self._reader(), dict(self.files), dict(self._values), dict(self._columns)
            self._state.submit(
                self._key,
                lambda _: _attempt(read, files, values, columns),
                self._finish,
                lambda problem: self._finish(Outcome(self._last.intake, problem=problem)),
            )

    def _finish(self, outcome: Outcome[T]) -> None:
        # A mistake in a field is found before any file is read, and must not take the other fields away.
        self._last = outcome._replace(intake=self._last.intake) if outcome.asks in _SCALES else outcome
        self._render()
        if not self._arriving:
            self._show(outcome)

    def _drop_pasted(self) -> None:
        for purpose in [purpose for purpose, source in self.files.items() if source.name == _PASTED]:
            del self.files[purpose]
            self._forget(purpose)

    def _place(self, source: Source, purpose: str | None) -> None:
        if source.name == _PASTED:
            self._drop_pasted()
        if purpose is None:
            wanted = not self._one_locus or self._last.asks == "dates" or _is_vcf(self.files.get("samples"))
            purpose = "dates" if wanted and "dates" not in self.files else "samples"
            self._unsure = source
        elif _is_vcf(source) and "dates" not in self.files and self._unsure is self.files.get("samples", False):
            self.files["dates"] = self.files["samples"]
        self.files[purpose] = source
        self._forget(purpose)
        self.refresh()

    def _forget(self, *purposes: str) -> None:
        """Choices were about the files that have gone."""
        self._columns.clear()
        gone = set(_OF_HISTORY) if "history" in purposes else set()
        if "dates" in purposes:
            gone |= {"time_unit", "sheet"}
        if "samples" in purposes:
            gone |= set(self._values) - {*_OF_HISTORY, *_SCALES}
            self._search = ""
        self._values = {field: value for field, value in self._values.items() if field not in gone}

    def _matches(self) -> Sequence[str]:
        loci = self._last.intake.offers.get("locus", Offer((), None)).options
        words = self._search.casefold().replace(",", "").split()
        return [locus for locus in loci if all(word in locus.casefold() for word in words)] if words else loci

    def _render(self) -> None:
        intake, asks = self._last.intake, self._last.asks
        files = [(purpose, self.files[purpose]) for purpose in _PURPOSES if purpose in self.files]
        self.files_pane.render(prompt=self._prompt, files=files, purposes=_PURPOSES, limit=MAX_FILE_BYTES)
        offers = {field: Offer((), None) for field in self._values if self._values[field]} | intake.offers
        loci = offers["locus"].options if "locus" in offers else ()
        matches = self._matches()
        self.choices_pane.render(
            asks=asks,
            values=self._values,
            loci=len(loci),
            locus=offers["locus"].taken if loci else None,
            matches=matches[:_MOST_OPTIONS],
            match_count=len(matches),
            search=self._search,
            menus=[
                (field, label, _options(field, offers[field]), self._values.get(field) or offers[field].taken)
                for field, label in _MENUS.items()
                if field in offers
            ],
            scales=[(field, label, intake.scales.get(field)) for field, label in _SCALES.items()],
            keep=self.keep,
            can_swap=self._one_locus,
        )
        self.columns_pane.render(layouts=intake.layouts, labels=COLUMN_ROLES, asks=asks)


def _options(field: str, offer: Offer) -> dict[str, str]:
    return _UNITS.get(field) or {option: option for option in offer.options[:1000]}


def _is_vcf(source: Source | None) -> bool:
    try:
        return source is not None and is_vcf(source)
    except InputError:
        return False


def _attempt(read: Read[T], files: dict[str, Source], values: dict[str, Any], columns: dict[str, str]) -> Outcome[T]:
    values = {field: value for field, value in values.items() if str(value).strip()}
    for field in _SCALES.keys() & values.keys():
        try:
            values[field] = float(values[field])
            Choices(**{field: values[field]})
        except ValueError:
            return Outcome(Intake(), problem=f"{_SCALES[field]} must be a positive number, such as 25.", asks=field)
    intake = Intake(Choices(**values, columns=columns), overrule=True)
    try:
        return Outcome(intake, read(intake, files))
    except InputError as error:
        return Outcome(intake, problem=str(error), asks=getattr(error, "choice", ""))
