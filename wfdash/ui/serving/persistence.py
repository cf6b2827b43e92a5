"""What a tab keeps in the browser, so that it outlives the connection and the server: its draft, pin and choices."""

import contextlib
from typing import Any

from param.parameterized import batch_call_watchers

from wfdash.io.analysis_file import from_dict, to_dict
from wfdash.model import Analysis, InputError
from wfdash.ui.serving.link import pack, unpack
from wfdash.ui.tab import draft_data
from wfdash.ui.tab.pinning import pin_of
from wfdash.ui.tab.state import State
from wfdash.ui.teaching.lessons import NO_LESSON
from wfdash.ui.teaching.lessons_text import PLACES

VERSION = 2
CHOICES = (
    *("seed", "chains", "target_ess", "moves"),
    *("scale", "show_check", "show_prior", "hide_truth", "presentation", "view", "simulation", "speed"),
    *("lesson", "from_lesson"),
)
WATCHED = ["draft", "pinned", "pinning", *CHOICES]


def save(state: State) -> str:
    """The user's own entries are kept too while a lesson's have their place."""
    choices = {name: getattr(state, name) for name in CHOICES}
    waiting = [draft_data.to_data(draft) for draft in state.replaced if state.lesson or state.from_lesson]
    pinned = state.compared and to_dict(state.compared)
    return pack({**draft_data.to_data(state.draft), "pinned": pinned, "waiting": waiting, "choices": choices}, VERSION)


def restore(state: State, text: str) -> None:
    """Raises InputError, having changed nothing, if `text` is not what `save` wrote."""
    version, data = unpack(text, VERSION)
    try:
        draft, choices = draft_data.from_data(data), dict(data["choices"])
        pinned = _lesson_pin(choices) if version == 1 else from_dict(data["pinned"]) if data["pinned"] else None
        waiting = [draft_data.from_data(each) for each in data.get("waiting", ())]
    except (KeyError, TypeError, ValueError):
        raise InputError("it is damaged.") from None
    with batch_call_watchers(state):
        state.load(draft, undoable=False, **pin_of(pinned))
        for each in waiting:
            state.keep_replaced(each, **NO_LESSON)
        for name in CHOICES:
            with contextlib.suppress(KeyError, ValueError):  # A choice that is no longer on offer keeps its default.
                setattr(state, name, choices[name])


def _lesson_pin(choices: dict[str, Any]) -> Analysis | None:
    """Version 1 kept no pin but that of a lesson's step."""
    place = PLACES.get(choices.get("lesson") or "")
    return place.step.pinned if place else None
