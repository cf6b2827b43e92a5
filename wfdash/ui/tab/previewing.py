"""The part of a tab's state that follows each edit with a coarse grid solve, a refined one, and then the check."""

import time
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import param

from wfdash.model import Analysis
from wfdash.results.once import once
from wfdash.results.posterior import Posterior
from wfdash.results.robustness import Robustness
from wfdash.ui.tab.editing import Editing
from wfdash.ui.work.background import Background
from wfdash.ui.work.cache import GRIDS, fitted
from wfdash.ui.work.pool import PREVIEW, REFINE, ROBUSTNESS, Job

_DRAWING_SECONDS = 0.15  # A refinement waits so long, to leave the cores to a browser on this computer.


@dataclass(frozen=True, eq=False)
class _Check:
    """Equal only to another that holds the very same `robustness`."""

    analysis: Analysis
    robustness: Robustness

    def __hash__(self) -> int:
        return id(self.robustness)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Check) and other.robustness is self.robustness


@once
def _with_check(posterior: Posterior, check: _Check) -> Posterior:
    """One copy for all tabs, so that they share its densities and contours too."""
    return replace(posterior, robustness=check.robustness)


class Previewing(Editing):
    preview: Posterior | None = param.Parameter(doc="The latest grid posterior.")  # type: ignore[assignment]
    previewing = param.Boolean(False, doc="A preview, or its refinement, is on its way.")
    checking = param.Boolean(False, doc="The posterior's `robustness` is still to come.")
    check_failure = param.String(doc="Why it will not come, if the check failed.")

    def __init__(self, background: Background, **params: Any):
        super().__init__(**params)
        self.background = background
        self._preview_failure = ""
        self._coarse: Analysis | None = None  # what the latest solve was of, if it was a coarse one
        self._robust: _Check | None = None

    def _entered(self) -> None:
        self._set(preview=self._relabelled(self.preview), check_failure="")
        # In mid-drag, edits may come faster than coarse solves. If each cancelled the last, none would ever show.
        wanted = self._coarse and (self.dragging or self._is_current(self._coarse))
        if wanted and self.background.busy("preview") and not self.errors:
            self._show()
        else:
            self._start_preview()

    def _start_preview(self) -> None:
        self.background.cancel("preview")
        self.background.cancel("robustness")
        self._preview_failure = ""
        if (analysis := self.analysis) is None or self.errors:
            return self._show()
        known = self.preview if self.preview and self._is_current(self.preview.analysis) else None
        if known is None or known.status == "preview":
            known = GRIDS.peek(analysis, preview=False) or known or GRIDS.peek(analysis, preview=True)
        if known:
            return self._previewed(known)
        self._solve(analysis, coarse=True)
        self._show()

    def _solve(self, analysis: Analysis, *, coarse: bool) -> None:
        def work(job: Job) -> Posterior:
            time.sleep(max(due - time.monotonic(), 0))
            job.check()
            return GRIDS.solve(analysis, job, preview=coarse)

        self._coarse, due = analysis if coarse else None, time.monotonic() + (0 if coarse else _DRAWING_SECONDS)
        failed = partial(self._preview_failed, analysis)
        self.background.start("preview", PREVIEW if coarse else REFINE, work, self._previewed, failed)

    def _previewed(self, posterior: Posterior) -> None:
        if self.analysis and not self._is_current(posterior.analysis):
            self._solve(self.analysis, coarse=True)
        elif self.analysis and posterior.status == "preview":
            self._solve(self.analysis, coarse=False)
        elif self.analysis:
            self._start_check(self.analysis, posterior.robustness)
        self._show(preview=self._relabelled(posterior))

    def _start_check(self, analysis: Analysis, known: Robustness | None) -> None:
        def done(robustness: Robustness) -> None:
            self._robust = _Check(analysis, robustness)
            self._show(preview=self._relabelled(self.preview))

        def failed(message: str) -> None:
            self._show(check_failure=message)

        if known := known or GRIDS.peek_check(analysis):
            self._robust = _Check(analysis, known)
        else:
            self.background.start("robustness", ROBUSTNESS, partial(GRIDS.check, analysis), done, failed)

    def _preview_failed(self, analysis: Analysis, message: str) -> None:
        if not self._is_current(analysis):
            return self._start_preview()
        self._preview_failure = message
        self._show()

    def _is_current(self, analysis: Analysis) -> bool:
        """Whether it has the posterior of what is now entered."""
        now = self.analysis
        return now is analysis or (now is not None and fitted(now) == fitted(analysis))

    def _relabelled(self, posterior: Posterior | None) -> Posterior | None:
        """A posterior of what is entered, brought up to date with its name and credit, and with the check.

        One that has no Bayes factor yet, or hides it, gets no check either.
        """
        now, check = self.analysis, self._robust
        if posterior is None or now is None or not self._is_current(posterior.analysis):
            return posterior
        if posterior.analysis != now:
            grid = posterior.check and replace(posterior.check, analysis=now)
            posterior = replace(posterior, analysis=now, check=grid)
        lacking = posterior.robustness is None and posterior.log_bayes_factor is not None
        return _with_check(posterior, check) if lacking and check and self._is_current(check.analysis) else posterior

    def _show(self, **values: Any) -> None:
        """Set `values`, and all that follows from them."""
        previewing = self.background.busy("preview")
        self._set(previewing=previewing, checking=previewing or self.background.busy("robustness"), **values)
