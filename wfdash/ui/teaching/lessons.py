"""The list of lessons, and the card that leads through the open one. `state.lesson` is "key/step"."""

from typing import Any

import panel as pn
from param.parameterized import batch_call_watchers

from wfdash.ui.parts import kit
from wfdash.ui.parts.fragment import Fragment
from wfdash.ui.tab.pinning import pin_of
from wfdash.ui.tab.state import State
from wfdash.ui.teaching.lessons_text import LESSONS, PLACES, SET_UPS, Place

NO_LESSON = {"lesson": None, "moves": "guided", "show_check": False, "simulation": {}, **pin_of(None)}


def open_step(state: State, key: str, index: int) -> None:
    """Load a step's set-up. Leaving another set-up is nothing to undo, so the user's own work stays one step away."""
    if (place := f"{key}/{index}") not in PLACES:
        return
    step = PLACES[place].step
    if state.lesson:
        ours = state.analysis in SET_UPS or state.draft.truth is not None
    else:  # what the last lesson left
        ours = state.from_lesson and state.analysis in SET_UPS and state.compared is None
    with batch_call_watchers(state):
        state.load(
            step.analysis,
            undoable=not ours,
            lesson=place,
            from_lesson=True,
            simulation=dict(step.simulation),
            scale=step.scale,
            moves=step.moves,
            show_check=step.show_check,
            show_prior=False,
            hide_truth=False,
            **pin_of(step.pinned),
        )
        state.view = step.view


def close_lesson(state: State) -> None:
    """The data stay, to play with. The slow moves and the pin would spoil the user's next fit, so they go."""
    state.param.update(NO_LESSON)
    if state.can_undo_load:
        state.notify("To return to your own data, choose File, then “Back to the previous analysis”.")


class LessonsView(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self._list = Fragment("lessons.html", self, css="lessons.css").render(lessons=LESSONS)

    def __panel__(self) -> Fragment:
        lead = "Each takes about five minutes and loads its own data. Your analysis waits under File."
        return kit.view("Lessons", lead, content=[self._list])

    def on_start(self, key: str) -> None:
        open_step(self.state, key, 0)


class LessonCard(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self._answered = False
        self._card = Fragment("lesson.html", self, css="lessons.css")
        state.param.watch(self._turn, "lesson")
        state.param.watch(self._show, "view")
        self._turn()

    def __panel__(self) -> Fragment:
        return self._card

    @property
    def _place(self) -> Place | None:
        return PLACES.get(self.state.lesson or "")

    def on_move(self, by: str) -> None:
        if place := self._place:
            open_step(self.state, place.key, place.number + int(by))

    def on_answer(self) -> None:
        self._answered = not self._answered
        self._show()
        if self._answered:
            self._card.focus("[role=status]:not([hidden])")  # which scrolls a short card to it

    def on_finish(self) -> None:
        with batch_call_watchers(self.state):
            self.on_close()
            self.state.view = "lessons"

    def on_close(self) -> None:
        close_lesson(self.state)

    def _turn(self, *_: Any) -> None:
        self._answered = False
        self._show()
        if self.state.lesson:
            self._card.focus("h3")

    def _show(self, *_: Any) -> None:
        if place := self._place:
            away = self.state.view != place.step.view
            self._card.render(
                lesson=place.lesson, index=place.number, step=place.step, answered=self._answered, away=away
            )
        elif self.state.lesson:
            self.state.lesson = None
