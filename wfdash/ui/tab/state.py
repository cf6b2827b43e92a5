"""Everything that one tab knows. Views watch its parameters and call its methods, always on the page's thread."""

import time
from collections import deque
from collections.abc import Callable, Collection
from typing import Any, TypeVar

import param
from param.parameterized import batch_call_watchers

from wfdash.examples import example
from wfdash.model import Analysis
from wfdash.results.posterior import Posterior
from wfdash.ui.tab.draft import Draft
from wfdash.ui.tab.fitting import Fitting
from wfdash.ui.tab.redrawing import Moment, Painter, Redrawer
from wfdash.ui.work.background import Background, Dispatch
from wfdash.ui.work.pool import ERRAND, LONG, POOL, Job, Pool

OPENING = "mc1r-constant-additive"  # few rows, a plain answer and no warning
_UNDO_LOADS = 5

T = TypeVar("T")


class State(Fitting):
    """`Editing` has the draft and its edits, `Previewing` the preview, `Pinning` the pin, and `Fitting` the run."""

    scale: Any = param.Selector(objects=["alpha", "s"])
    show_check = param.Boolean(False, doc="Lay the grid posterior over the sampler's.")
    show_prior = param.Boolean(False)
    hide_truth = param.Boolean(False)
    presentation = param.Boolean(False)
    view = param.String("fit", doc="The view that is open.")
    lesson = param.String(None, allow_None=True, doc="The key of the lesson that is open.")
    from_lesson = param.Boolean(False, doc="The last load was a lesson's, which may since have closed.")
    simulation = param.Dict({}, doc="What was typed in the Simulate view, as text.")
    loads = param.Integer(0, doc="How often all that was entered has been replaced.")
    can_undo_load = param.Boolean(False)
    behind = param.Boolean(False, doc="The open view still shows another analysis's drawings, and should be veiled.")

    def __init__(self, start: Analysis | Draft | None = None, *, dispatch: Dispatch | None = None, pool: Pool = POOL):
        """Without `dispatch` (see Background), results arrive only during `settle`."""
        super().__init__(Background(dispatch, pool))
        self._replaced: deque[tuple[Draft, Posterior | None, dict[str, Any]]] = deque(maxlen=_UNDO_LOADS)
        self.redrawer = Redrawer(self, self.background, self._hear)
        self.on_copy_link: Callable[[], None] = lambda: None
        self._replace(start or example(OPENING), None, {})

    def load(
        self, analysis: Analysis | Draft, *, suggested: bool = False, undoable: bool = True, **choices: Any
    ) -> None:
        """Replace all that was entered, drop its results, and set parameters. `undo_load` brings all three back.

        With `suggested`, an analysis follows the model that suits its samples until the user chooses one.
        """
        draft = analysis if isinstance(analysis, Draft) else Draft.of(analysis)
        self._replace(draft.following() if suggested else draft, None, choices, undoable=undoable)

    def start_new(self) -> None:
        """Load an empty table of samples."""
        self.load(Draft.new())

    def open_run(self, posterior: Posterior) -> None:
        """Load a saved run's analysis and show its results, with no refit."""
        self._replace(posterior.analysis, posterior, {}, undoable=True)

    def undo_load(self) -> None:
        if self._replaced:
            self._replace(*self._replaced.pop())

    @property
    def replaced(self) -> list[Draft]:
        """What `undo_load` can bring back, the latest last."""
        return [draft for draft, _, _ in self._replaced]

    def keep_replaced(self, draft: Draft, **choices: Any) -> None:
        """As if what is entered had been loaded over `draft`, and over these values of parameters."""
        self._replaced.append((draft, None, choices))
        self.can_undo_load = True

    def copy_link(self) -> None:
        """Put a link that holds the analysis on the clipboard, and tell the user."""
        self.on_copy_link()

    def submit(
        self,
        key: str,
        work: Callable[[Job], T],
        on_done: Callable[[T], Any],
        on_error: Callable[[str], Any] | None = None,
        *,
        long: bool = False,
    ) -> Job:
        """Run `work(job)` in the pool, and then `on_done(result)` or `on_error(message)` on the page's thread.

        A newer job of the same key cancels this one, as do `cancel(key)` and closing the tab; neither callback is
        then called. `job` is an Executor for heavy tasks, and `job.check()` ends cancelled work. `long` is for work
        that may take minutes. `job.waiting` is true while it has no turn yet.
        """
        on_error = on_error or (lambda message: self.notify(message, "error"))
        return self.background.start(f"view:{key}", LONG if long else ERRAND, work, on_done, on_error)

    def cancel(self, key: str) -> None:
        self.background.cancel(f"view:{key}")

    def report(self, job: Job, callback: Callable[[T], Any], value: T) -> None:
        """From a job's thread, have `callback(value)` called on the page's. Only the latest value is sure to arrive."""
        self.background.post(lambda: None if job.cancelled else callback(value), (job, "report"))

    def paint(
        self,
        prepare: Callable[[Moment], T],
        apply: Callable[[T], Any],
        *,
        view: str | None = None,
        on: Collection[str] = Moment._fields,
    ) -> Callable[[], None]:
        """Keep a drawing up to date while `view` is open: now, and whenever one of the moment's fields `on` changes.

        `prepare` runs in the pool and must touch no model of the page; `apply` gets its result on the page's thread.
        The function that is returned asks for a redraw, for a drawing that has inputs of its own.
        """
        painter = Painter(prepare, apply, view, on)
        self.redrawer.add(painter)

        def redraw() -> None:
            painter.stale = True
            self.redrawer.request()

        return redraw

    def settle(self, until: Callable[[], Any] | None = None, timeout: float = 300) -> None:
        """Without a server, take in results until a condition holds, or else until no work is left."""
        deadline = time.monotonic() + timeout
        while not (until() if until else not (self.background.busy() or self.can_pause)):
            if time.monotonic() > deadline:
                raise TimeoutError(f"still waiting after {timeout} s: {self.status}")
            self.background.pump(0.02)

    def close(self) -> None:
        """End all the tab's work."""
        self._leave()
        self._run = None
        self.background.close()

    def _wants_news(self) -> bool:
        return self.redrawer.wants_news

    def _replace(
        self, entries: Analysis | Draft, result: Posterior | None, choices: dict[str, Any], *, undoable: bool = False
    ) -> None:
        with batch_call_watchers(self):
            self._halt()
            if undoable:
                self._replaced.append((self.draft, self.fit, {name: getattr(self, name) for name in choices}))
            self._dismiss("info", "success", "error")  # A warning may be of lost work, which a load does not undo.
            self._set(**{"from_lesson": False, **choices})
            self._run = None
            self._forget_steps()
            fit = result if result and result.engine == "path" else None
            self._set(
                fit=fit,
                preview=result and (result.check if fit else result),
                posterior=None,
                phase="idle" if fit is None else fit.status if fit.status in ("converged", "time limit") else "stopped",
                progress=fit.ess if fit else 0.0,
                progress_target=float((fit and fit.target_ess) or self.target_ess),
                loads=self.loads + 1,
                can_undo_load=bool(self._replaced),
            )
            self._enter(entries if isinstance(entries, Draft) else Draft.of(entries), again=True)
