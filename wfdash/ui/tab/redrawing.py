"""Redrawing: prepared off the event loop, one redraw at a time, and only when the browser has room for it."""

import time
from collections.abc import Callable, Collection
from functools import partial
from threading import Timer
from typing import Any, NamedTuple

from wfdash.model import Analysis, History, Sample
from wfdash.results.posterior import Posterior
from wfdash.ui.work.background import Background, explain
from wfdash.ui.work.pool import NEWS, REDRAW, Job
from wfdash.ui.work.runner import audience

_NEWS_SHARE = 0.25  # of one core, for the redraws of a class's running fits together. A lone tab may take half.
_PATIENCE_SECONDS = 0.4  # An edit waits this long for its preview, and Run for its first draws: one redraw shows both.


class Moment(NamedTuple):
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
        self, prepare: Callable[[Moment], Any], apply: Callable[[Any], Any], view: str | None, on: Collection[str]
    ):
        self.prepare, self.apply, self.view, self.on = prepare, apply, view, frozenset(on)
        self.stale = True
        self.drawn_for: Analysis | None = None  # What was entered when it last drew.

    def needs(self, view: str) -> bool:
        return self.stale and self.view in (None, view)


_Drawings = list[tuple[Callable[[Any], Any], Any]]


class Redrawer:
    """A redraw is prepared from the latest moment, applied, sent, and acknowledged by the browser. Only then does the
    next begin, so a slow or hidden tab skips redraws."""

    def __init__(self, state: Any, background: Background, fetch_news: Callable[[], None]):
        """`fetch_news` has the state take in what it passed over while `wants_news` was false."""
        self._state, self._background, self._fetch_news = state, background, fetch_news
        self._painters: list[Painter] = []
        self._pending: tuple[Job, list[Painter], Analysis | None] | None = None
        self._behind: list[Painter] = []  # Those that make the state `behind`, until a redraw takes them up.
        self._unacknowledged = self._urgent = self._impatient = self._undrawn = False
        self._news_due = 0.0
        self._patience: Timer | None = None
        self.send: Callable[[], None] | None = None  # Asks the browser for an acknowledgement.
        state.param.watch(self._changed, [*Moment._fields, "view", "loads", "previewing"])

    @property
    def wants_news(self) -> bool:
        """Whether to show a run further along. The more tabs follow one, the less often each does."""
        return not (self._unacknowledged or self._pending) and time.monotonic() >= self._news_due

    def add(self, painter: Painter) -> None:
        self._painters.append(painter)
        self.request()

    def request(self, *, urgent: bool = True) -> None:
        self._urgent |= urgent
        self._background.post(self._begin, "redraw")

    def acknowledge(self) -> None:
        self._unacknowledged = False
        self._fetch_news()
        self._begin()

    def _changed(self, *events: Any) -> None:
        names = {event.name for event in events}
        for painter in self._painters:
            painter.stale |= not painter.on.isdisjoint(names)
        self._undrawn |= "posterior" in names
        if names & {"view", "loads"}:
            self._note_leftovers()
        # A run that is further along, or a preview that is refined, is only news.
        self.request(urgent="analysis" in names or not ("fit" in names or names <= {"posterior", "previewing"}))

    def _note_leftovers(self) -> None:
        """Opening a view or loading an analysis can leave another's drawings in sight until their next redraw."""
        state, preparing = self._state, self._pending[1] if self._pending else []
        due = [p for p in self._painters if p.view == state.view and (p.stale or p in preparing)]
        self._behind = [painter for painter in due if painter.drawn_for not in (None, state.analysis)]
        for painter in self._behind:
            painter.stale = True
        state.behind = bool(self._behind)

    def _begin(self) -> None:
        if self._pending:
            job, painters, analysis = self._pending
            obsolete = analysis is not self._state.analysis and not self._state.dragging
            if not (obsolete or (job.tier is NEWS and self._urgent and self._background.pool.withdraw(job))):
                return
            self._background.cancel("redraw")
            self._pending = None
            for painter in painters:
                painter.stale = True
        if self._awaits_result() or self._unacknowledged:
            return
        tier, self._urgent = REDRAW if self._urgent else NEWS, False
        if painters := [painter for painter in self._painters if painter.needs(self._state.view)]:
            for painter in painters:
                painter.stale = False
            self._behind, self._undrawn = [], False
            moment = Moment(*(getattr(self._state, name) for name in Moment._fields))
            work = partial(self._prepare, painters, moment)
            apply = partial(self._apply, painters, moment.analysis)
            job = self._background.start("redraw", tier, work, apply, self._complain)
            self._pending = job, painters, moment.analysis

    def _awaits_result(self) -> bool:
        state = self._state
        # In mid-drag a preview is out of date as it comes. Each is drawn, and nothing between them.
        fresh = state.dragging and self._undrawn
        preview = state.previewing and (state.outdated or state.posterior is None) and not fresh
        if not (preview or (state.phase == "warming up" and state.fit is None)):
            if self._patience:
                self._patience.cancel()
            self._patience, self._impatient = None, False
            return False
        if self._patience is None:
            self._patience = self._background.post_later(_PATIENCE_SECONDS, self._lose_patience, "patience")
        return not self._impatient

    def _lose_patience(self) -> None:
        self._impatient = self._patience is not None
        self._begin()

    def _prepare(self, painters: list[Painter], moment: Moment, job: Job) -> tuple[_Drawings, float]:
        began = time.thread_time()
        redraw: _Drawings = []
        for painter in painters:
            job.check()
            try:
                redraw.append((painter.apply, painter.prepare(moment)))
            except Exception as error:
                redraw.append((self._complain, explain(error)))
        return redraw, time.thread_time() - began

    def _apply(self, painters: list[Painter], analysis: Analysis | None, prepared: tuple[_Drawings, float]) -> None:
        (redraw, cost), began = prepared, time.thread_time()
        for painter in painters:
            painter.drawn_for = analysis
        self._state.behind = bool(self._behind)
        try:
            for apply, data in redraw:
                apply(data)
        finally:
            cost += time.thread_time() - began
            self._news_due = time.monotonic() + cost * (1 + (audience() - 1) / _NEWS_SHARE)
            self._pending = None
            if self.send:
                self._unacknowledged = True
                self.send()
            else:
                self.acknowledge()

    def _complain(self, message: str) -> None:
        self._state.notify(message, "error")
