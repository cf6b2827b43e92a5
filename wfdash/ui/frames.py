"""Redrawing: prepared off the event loop, one frame at a time, and only when the browser has room for it."""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from wfdash.model import Analysis, History, Sample
from wfdash.results.posterior import Posterior
from wfdash.ui.background import Background, explain
from wfdash.ui.pool import FRAME, Job


class Scene(NamedTuple):
    """The state's parameters of these names at one moment. Nothing in it can change, so any thread may read it."""

    analysis: Analysis | None
    samples: tuple[Sample, ...]
    history: History | None
    posterior: Posterior | None
    fit: Posterior | None
    pinned: Posterior | None
    outdated: bool
    fit_outdated: bool
    scale: str
    show_check: bool
    show_prior: bool
    hide_truth: bool
    presentation: bool


class Painter:
    def __init__(
        self, prepare: Callable[[Scene], Any], apply: Callable[[Any], Any], view: str | None, on: Collection[str]
    ):
        self.prepare, self.apply, self.view, self.on = prepare, apply, view, frozenset(on)
        self.stale = True

    def needs(self, view: str) -> bool:
        return self.stale and self.view in (None, view)


class Frames:
    """A frame is prepared from the latest scene, applied, sent, and acknowledged by the browser. Only then does the
    next begin. A slow or hidden tab therefore skips frames, and a busy server draws fewer for everyone."""

    def __init__(self, state: Any, background: Background):
        self._state, self._background = state, background
        self._painters: list[Painter] = []
        self._unacknowledged = False
        self.send: Callable[[], None] | None = None  # Asks the browser for an acknowledgement.
        self.on_free: Callable[[], None] = lambda: None
        state.param.watch(self._changed, [*Scene._fields, "view"])

    @property
    def free(self) -> bool:
        return not self._unacknowledged and not self._background.busy("frame")

    def add(self, painter: Painter) -> None:
        self._painters.append(painter)
        self.request()

    def request(self) -> None:
        self._background.post(self._begin, "frame")

    def acknowledge(self) -> None:
        self._unacknowledged = False
        self.on_free()
        self._begin()

    def _changed(self, *events: Any) -> None:
        names = {event.name for event in events}
        for painter in self._painters:
            painter.stale |= not painter.on.isdisjoint(names)
        self.request()

    def _begin(self) -> None:
        painters = [painter for painter in self._painters if painter.needs(self._state.view)]
        if not painters or not self.free:
            return
        scene = Scene(*(getattr(self._state, name) for name in Scene._fields))
        for painter in painters:
            painter.stale = False

        def prepare(job: Job) -> list[tuple[Callable[[Any], Any], Any]]:
            frame: list[tuple[Callable[[Any], Any], Any]] = []
            for painter in painters:
                job.check()
                try:
                    frame.append((painter.apply, painter.prepare(scene)))
                except Exception as error:
                    frame.append((self._complain, explain(error)))
            return frame

        self._background.start("frame", FRAME, prepare, self._apply, self._complain)

    def _apply(self, frame: list[tuple[Callable[[Any], Any], Any]]) -> None:
        try:
            for apply, data in frame:
                apply(data)
        finally:
            if self.send:
                self._unacknowledged = True
                self.send()
            else:
                self.acknowledge()

    def _complain(self, message: str) -> None:
        self._state.notify(message, "error")
