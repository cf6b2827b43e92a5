"""Reading a user's files again whenever they or the choices change. The Import and Scan views share it."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from wfdash.io.intake import Intake, Question
from wfdash.io.source import Source
from wfdash.model import Analysis, InputError
from wfdash.ui.files.importer_choices import ChoiceForm
from wfdash.ui.files.importer_files import FileList
from wfdash.ui.tab.state import State

T = TypeVar("T")


class Given(NamedTuple):
    """The files by purpose, the open analysis if it has no mistake, and whether to keep its history."""

    files: dict[str, Source]
    current: Analysis | None
    keep: bool


class Outcome(NamedTuple, Generic[T]):
    """What reading gave: a `result`, or else a `problem` and the choice that would settle it."""

    intake: Intake
    result: T | None = None
    problem: str = ""
    asks: str = ""


class FileForm(Generic[T]):
    """`read` runs in the pool. `changed` is called when a reading starts, and again when it has an outcome."""

    def __init__(
        self,
        state: State,
        key: str,
        read: Callable[[Intake, Given], T],
        changed: Callable[[], None],
        *,
        prompt: str,
        one_locus: bool,
    ):
        self._state, self._key, self._read, self._changed = state, key, read, changed
        self.outcome: Outcome[T] | None = None  # the last one, which is out of date while `reading`
        self.reading = False
        self.choices = ChoiceForm(self.refresh, can_swap=one_locus)
        self.files = FileList(
            state, key, prompt, self._files_changed, lambda: not one_locus or self.choices.asks == "dates"
        )

    @property
    def started(self) -> bool:
        return bool(self.files.given or self.files.arriving)

    @property
    def result(self) -> T | None:
        """What the files and the choices give as they stand now."""
        return self.outcome.result if self.outcome and not self.reading else None

    def refresh(self) -> None:
        """Read the files again, once all have arrived."""
        self._state.cancel(self._key)
        self.reading = self.started
        if not self.started:
            self.outcome = None
            self.choices.offer(Intake())
        self._changed()
        if self.files.given and not self.files.arriving:
            self._start()

    def _files_changed(self, *purposes: str) -> None:
        if purposes:
            self.choices.forget(*purposes)
        self.refresh()

    def _start(self) -> None:
        try:
            intake = Intake(self.choices.choices(), overrule=True)
        except Question as mistake:
            self._finish(Outcome(Intake(), problem=str(mistake), asks=mistake.choice))
            return
        given = Given(dict(self.files.given), self._state.analysis, self.choices.keep)

        def attempt(_: object) -> Outcome[T]:
            try:
                return Outcome(intake, self._read(intake, given))
            except InputError as error:
                return Outcome(intake, problem=str(error), asks=getattr(error, "choice", ""))

        self._state.submit(self._key, attempt, self._finish, lambda text: self._finish(Outcome(intake, problem=text)))

    def _finish(self, outcome: Outcome[T]) -> None:
        self.outcome, self.reading = outcome, False
        self.choices.offer(outcome.intake, outcome.asks)
        self._changed()
