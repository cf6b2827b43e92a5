"""The part of a tab's state that the user enters: the draft, its edits and their undoing."""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import param
from param.parameterized import batch_call_watchers

from wfdash.model import Analysis, History, Sample
from wfdash.model.context import size_band
from wfdash.model.limits import MAX_EPOCHS, MAX_SAMPLES
from wfdash.ui.tab import credits
from wfdash.ui.tab.consequences import followed_preset, reference_size, settled, with_history, with_preset
from wfdash.ui.tab.draft import (
    ASSUMPTIONS,
    PAPER,
    SETTINGS,
    Draft,
    Mistake,
    SampleRow,
    cell,
    epoch_rows,
    parse,
    sample_rows,
)
from wfdash.ui.tab.presets import PUBLISHED, SPECIES, preset

_SCALES = ("generation_time", "reference_size")
_UNDO_STEPS = 100
_DRAG = "drag"


class Editing(param.Parameterized):
    """Watch the parameters, and change them only through the methods. Watchers run once an edit is complete."""

    draft: Draft = param.Parameter(doc="Exactly what was entered.")  # type: ignore[assignment]
    analysis: Analysis | None = param.Parameter(doc="None while a row or a setting is invalid.")  # type: ignore[assignment]
    samples: tuple[Sample, ...] = param.Parameter((), doc="The valid rows.")  # type: ignore[assignment]
    history: History | None = param.Parameter(doc="None while the epochs are invalid.")  # type: ignore[assignment]
    errors: tuple[Mistake, ...] = param.Parameter((), doc="Empty if there is a posterior.")  # type: ignore[assignment]
    can_undo_history = param.Boolean(False)
    can_redo_history = param.Boolean(False)
    message = param.Parameter(doc="The latest Message for the user, or None. The page sets None to dismiss it.")

    def __init__(self, **params: Any):
        super().__init__(**params)
        self._undo: deque[_Step] = deque(maxlen=_UNDO_STEPS)
        self._redo: list[_Step] = []
        self._gesture: object = None  # What made the last step to undo, while more of it may follow.

    @property
    def dragging(self) -> bool:
        return self._gesture == _DRAG

    def notify(self, text: str, level: str = "info") -> None:
        """Tell the user, in plain text. `level` is "info", "success", "warning" or "error"."""
        self.message = Message(text, level)

    def set_samples(self, rows: Iterable[Any], **context: Any) -> None:
        """Replace the table by SampleRows, Samples, tuples or dictionaries, and perhaps the draft's `provenance`."""
        samples = sample_rows(rows)
        if len(samples) > MAX_SAMPLES:
            self.notify(f"The table holds at most {MAX_SAMPLES:,} samples. Pool those of one date.", "error")
        else:
            self._enter(replace(self.draft, samples=samples, **context))

    def edit_sample(self, row: int, field: str, value: Any) -> None:
        rows = list(self.draft.samples)
        old, rows[row] = rows[row], rows[row]._replace(**{field: cell(value)})
        if field == "years_ago":  # Its cell shows the range too.
            rows[row] = rows[row]._replace(date_range=None)
        elif old.likelihoods and parse(cell(value)) != parse(getattr(old, field)):
            rows[row] = rows[row]._replace(likelihoods=None)
            self.notify(f"Sample {row + 1} now uses the counts that you typed in place of its likelihoods.")
        self._enter(replace(self.draft, samples=tuple(rows)))

    def add_sample(self, *cells: Any) -> None:
        """Append a row, which by default is blank and so changes nothing yet."""
        self.set_samples([*self.draft.samples, SampleRow(*cells)])

    def set_epochs(self, rows: Iterable[Any], *, dragging: bool = False) -> None:
        """Edit the history into EpochRows, Epochs, tuples or dictionaries, youngest first.

        Calls with `dragging`, and the call without it that ends them, are together one step to undo.
        """
        self._edit_history(rows, _DRAG, goes_on=dragging)

    def edit_epoch(self, row: int, field: str, value: Any) -> None:
        """Successive edits of a cell are one step to undo. The oldest epoch has one size."""
        rows = list(self.draft.epochs)
        both = row == len(rows) - 1 and field != "start_years_ago"
        rows[row] = rows[row]._replace(**dict.fromkeys(("start_size", "end_size") if both else (field,), value))
        self._edit_history(rows, (row, field), goes_on=True)

    def set_history(
        self, history: History, *, label: str = "", credit: str = "", band: Iterable[Sequence[float]] = ()
    ) -> None:
        """Replace the history by one from elsewhere, as one step to undo.

        `label` ends the analysis's name if that described the old history, and `credit` goes into its source. `band`
        is a learned history's `Analysis.size_band`.
        """
        draft = with_history(self.draft, history.epochs, label, credit)
        self._enter_step(replace(draft, size_band=size_band([list(row) for row in band])))

    def set_preset(self, key: str) -> None:
        """Take one of PRESETS as the history. Unless it is a published one, it then follows the reference size."""
        self._enter_step(with_preset(self.draft, self.samples, key))

    def set_species(self, key: str) -> None:
        """Take the generation time, size and history of one of SPECIES, as one step to undo.

        A constant size replaces only a history that is constant or published: the user's own is kept.
        """
        species = SPECIES[key]
        draft = self.draft.with_settings({"generation_time": species.generation_time, "reference_size": species.size})
        published = any(self.history == preset(name, 1, 1) for name in PUBLISHED)
        if species.history in PUBLISHED:
            draft = with_preset(draft, self.samples, species.history)
        elif published or followed_preset(draft) == "constant":
            draft = with_preset(draft, self.samples, "constant", credit=f"a constant size, from {species.source}")
        elif draft.preset:
            draft = with_preset(draft, self.samples, draft.preset)
        else:
            self.notify("Your own history was kept. For this species' constant size, choose Presets, then Constant.")
        self._enter_step(self._without_stale_band(draft), scales=_SCALES)

    def undo_history(self) -> None:
        self._take_step(self._undo, self._redo)

    def redo_history(self) -> None:
        self._take_step(self._redo, self._undo)

    def set_settings(self, **values: Any) -> None:
        """Change any of draft.SETTINGS. None or "" frees the dominance, or lets a bound follow the samples.

        Setting one of ASSUMPTIONS ends the following of the suggested model.
        """
        if unknown := values.keys() - SETTINGS:
            raise TypeError(f"unknown settings: {sorted(unknown)}")
        draft = self.draft
        if draft.suggested and values.get("origin") == "standing":
            values.setdefault("ascertainment", "none")  # "Seen" was not the user's choice, so it is not their mistake.
        draft = draft.with_settings({key: cell(value) for key, value in values.items()})
        draft = replace(draft, suggested=draft.suggested and values.keys().isdisjoint(ASSUMPTIONS))
        draft = self._without_stale_band(draft)
        followed = "reference_size" in values and followed_preset(draft)
        if followed and reference_size(draft):
            draft = with_preset(draft, self.samples, followed)
        if followed or draft.size_band != self.draft.size_band:
            scales = tuple(key for key in _SCALES if key in values)
            self._enter_step(draft, scales, scales=scales, goes_on=True)
        else:
            self._enter(draft)

    def use_paper_model(self, *, suggested: bool = False) -> None:
        """Go back to the paper's assumptions and priors, or from those to the `suggested` ones. Bounds are kept."""
        paper = {key: value for key, value in PAPER.items() if key not in ("alpha_bound", "max_age_years")}
        draft = replace(self.draft.with_settings(paper), suggested=False)
        self._enter(draft.following() if suggested else draft)

    def _without_stale_band(self, draft: Draft) -> Draft:
        """Drift is seen by the year, so sizes that were learned at one generation time do not hold at another."""
        years, learned_at = draft.settings["generation_time"], self.draft.settings["generation_time"]
        if not draft.size_band or parse(years) == parse(learned_at):
            return draft
        self.notify("This history was learned at another generation time. Learn it again, or undo.", "warning")
        return replace(draft, size_band=())

    def _edit_history(self, rows: Iterable[Any], gesture: object, *, goes_on: bool) -> None:
        """A learned band stays, to show how far the edit strays from what the genome allows."""
        if len(epochs := epoch_rows(rows)) > MAX_EPOCHS:
            return self.notify(f"A history holds at most {MAX_EPOCHS:,} epochs. Merge some.", "error")
        draft = self.draft if epochs == self.draft.epochs else with_history(self.draft, epochs)
        self._enter_step(draft, gesture, goes_on=goes_on)

    def _enter_step(
        self, draft: Draft, gesture: object = None, *, scales: tuple[str, ...] = (), goes_on: bool = False
    ) -> None:
        """Enter a draft whose history, and perhaps whose `scales`, can be undone."""
        begun = gesture is not None and gesture == self._gesture
        if not begun and draft != self.draft:
            self._undo.append(_Step(replace(self.draft, samples=()), scales))
            self._redo.clear()
            begun = True
        self._enter(draft, gesture=gesture if begun and goes_on else None)

    def _take_step(self, source: Any, target: Any) -> None:
        if source:
            now, (then, scales) = self.draft, source.pop()
            target.append(_Step(replace(now, samples=()), scales))
            now = now.with_settings(credits.restored(now.settings, then.settings))
            now = now.with_settings({key: then.settings[key] for key in scales})
            self._enter(replace(now, epochs=then.epochs, size_band=then.size_band, preset=then.preset))

    def _forget_steps(self) -> None:
        self._undo.clear()
        self._redo.clear()

    def _enter(self, draft: Draft, *, again: bool = False, gesture: object = None) -> None:
        dropped, self._gesture = self.dragging and gesture != _DRAG, gesture
        with batch_call_watchers(self):
            self._set(can_undo_history=bool(self._undo), can_redo_history=bool(self._redo))
            if again or dropped or draft != self.draft:
                self._dismiss("error")
                draft, built = (
                    (draft, draft.build()) if self.dragging else settled(draft, None if again else self.samples)
                )
                self._set(draft=draft, **built._asdict())
                self._entered()

    def _dismiss(self, *levels: str) -> None:
        """Take away a message whose subject has gone."""
        if self.message and self.message.level in levels:
            self.message = None

    def _entered(self) -> None:
        """Called when the draft has changed, before any watcher."""

    def _set(self, **values: Any) -> None:
        """Set only what differs: Param takes any object of a class that it does not know for a change."""
        self.param.update({k: v for k, v in values.items() if getattr(self, k) is not v and getattr(self, k) != v})


class _Step(NamedTuple):
    """Undoing brings back the draft's history, and the settings named in `scales`."""

    draft: Draft
    scales: tuple[str, ...]


class Message:
    """Each is a new event, even with the text of the last."""

    def __init__(self, text: str, level: str):
        self.text, self.level = text, level
