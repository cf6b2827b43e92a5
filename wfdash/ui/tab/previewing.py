"""The part of a tab's state that follows each edit with a grid solve: first a coarse one, then a refined one."""

from dataclasses import replace
from functools import partial
from typing import Any

import param

from wfdash.model import Analysis
from wfdash.results.posterior import Posterior
from wfdash.ui.tab.editing import Editing
from wfdash.ui.work.background import Background
from wfdash.ui.work.cache import GRIDS
from wfdash.ui.work.pool import PREVIEW, REFINE

_FITTED = ("generation_time", "reference_size", "model", "history", "samples")


class Previewing(Editing):
    preview: Posterior | None = param.Parameter(doc="The latest grid posterior.")  # type: ignore[assignment]
    previewing = param.Boolean(False, doc="A preview, or its refinement, is on its way.")

    def __init__(self, background: Background, **params: Any):
        super().__init__(**params)
        self.background = background
        self._preview_failure = ""
        self._coarse = False

    def _entered(self) -> None:
        self._set(preview=self._relabelled(self.preview))
        # In mid-drag, edits may come faster than coarse solves. If each cancelled the last, none would ever show.
        if self.dragging and self._coarse and self.background.busy("preview") and not self.errors:
            self._show()
        else:
            self._start_preview()

    def _start_preview(self) -> None:
        self.background.cancel("preview")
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
        self._coarse = coarse
        work, failed = partial(GRIDS.solve, analysis, preview=coarse), partial(self._preview_failed, analysis)
        self.background.start("preview", PREVIEW if coarse else REFINE, work, self._previewed, failed)

    def _previewed(self, posterior: Posterior) -> None:
        if self.analysis and not self._is_current(posterior.analysis):
            self._solve(self.analysis, coarse=True)
        elif self.analysis and posterior.status == "preview":
            self._solve(self.analysis, coarse=False)
        self._show(preview=self._relabelled(posterior))

    def _preview_failed(self, analysis: Analysis, message: str) -> None:
        if not self._is_current(analysis):
            return self._start_preview()
        self._preview_failure = message
        self._show()

    def _is_current(self, analysis: Analysis) -> bool:
        """Whether it has the posterior of what is now entered."""
        now = self.analysis
        return now is analysis or (now is not None and all(getattr(now, k) == getattr(analysis, k) for k in _FITTED))

    def _relabelled(self, posterior: Posterior | None) -> Posterior | None:
        """A new name or credit does not put a posterior out of date."""
        now = self.analysis
        if posterior is None or now is None or posterior.analysis == now or not self._is_current(posterior.analysis):
            return posterior
        return replace(posterior, analysis=now, check=self._relabelled(posterior.check))

    def _show(self, **values: Any) -> None:
        """Set `values`, and all that follows from them."""
        self._set(previewing=self.background.busy("preview"), **values)
