"""The Scan view: the grid engine on every variant of a VCF, as a Manhattan plot that fills in."""

import time
from typing import Any

import panel as pn

from wfdash.io.intake import counted
from wfdash.io.saving import safe_name
from wfdash.model import Analysis
from wfdash.scanning import Locus, table_text
from wfdash.ui.files.importer_form import FileForm
from wfdash.ui.files.scan_plot import Drawn, ManhattanPane, draw
from wfdash.ui.files.scan_run import Run, make_plan
from wfdash.ui.parts import kit
from wfdash.ui.parts.fragment import Fragment
from wfdash.ui.tab.state import State
from wfdash.ui.work.pool import CORES, Job

_BLOCK = 2  # variants a task: few, so that other tabs' previews do not wait behind one
_REPORT_SECONDS = 0.4


class ScanView(pn.viewable.Viewer):
    def __init__(self, state: State):
        super().__init__()
        self._state = state
        self.run: Run | None = None
        self._best: list[tuple[int, Locus]] = []
        self.form = FileForm(
            state, "scan files", make_plan, self._reset, prompt="A VCF, its dates, and any history", one_locus=False
        )
        self._panel = Fragment("scan.html", self, css="importer.css", columns=self.form.choices.columns_pane)
        self._plot = ManhattanPane(state, self.on_open)
        self._redraw = state.paint(
            lambda scene: self._draw(scene.presentation), self._apply, view="scan", on=("presentation",)
        )
        self._render()

    def __panel__(self) -> Any:
        return kit.view(
            "Scan",
            "Additive selection on a standing variant, at every site of a VCF. Click a point to open its locus.",
            controls=[kit.card("Files", self.form.files.pane), kit.card("How to read them", self.form.choices.pane)],
            content=[self._panel, self._plot],
        )

    def on_start(self) -> None:
        """Go on from where a stopped scan of the same files ended."""
        if not (plan := self.form.result) or (self.run and self.run.job):
            return
        kept = self.run.loci[: self.run.done] if self.run and not self.run.finished else []
        run = self.run = Run(plan, kept, len(kept))
        run.job = self._state.submit("scan", lambda job: self._work(job, run), self._ended, self._failed, long=True)
        self._update()

    def on_stop(self) -> None:
        self._state.cancel("scan")
        if self.run and self.run.job:
            self._ended(self.run.done)

    def on_download(self) -> None:
        if run := self.run:
            name = f"{safe_name(run.plan.scan.source.stem)}-scan{'' if run.finished else '-unfinished'}.csv"
            self._panel.download(name, table_text(run.loci[: run.done], finished=run.finished).encode())

    def on_open(self, row: str | int) -> None:
        if (run := self.run) and 0 <= int(row) < run.done:
            self._state.submit("scan locus", lambda _: run.plan.scan.analysis(int(row)), self._open)

    def _open(self, analysis: Analysis) -> None:
        self._state.load(analysis)
        self._state.view = "fit"

    def _reset(self) -> None:
        """Results belong to the files and the choices that gave them, so any change ends the scan."""
        self._state.cancel("scan")
        self._state.cancel("scan locus")
        self.run, self._best = None, []
        self._update()

    def _work(self, job: Job, run: Run) -> int:
        reported = 0.0
        for loci, _ in run.plan.scan.run(job, block=_BLOCK, in_flight=2 * CORES, skip=run.done):
            run.loci += loci
            if time.monotonic() - reported > _REPORT_SECONDS * (1 + len(run.loci) / 5000):
                reported = time.monotonic()
                self._state.report(job, self._advanced, len(run.loci))
        return len(run.loci)

    def _advanced(self, done: int) -> None:
        if self.run and self.run.job:
            self.run.done = done
            self._redraw()

    def _ended(self, done: int) -> None:
        if self.run:
            self.run.done, self.run.job = done, None
        self._update()

    def _failed(self, message: str) -> None:
        self._state.notify(message, "error")
        self._ended(len(self.run.loci) if self.run else 0)

    def _update(self) -> None:
        self._render()
        self._redraw()

    def _draw(self, presentation: bool) -> Drawn:
        outcome = self.form.outcome  # while the files are read again, the axes stay
        return draw(outcome.result if outcome else None, self.run, presentation=presentation)

    def _apply(self, drawn: Drawn) -> None:
        if drawn.run is self.run:
            self._plot.show(drawn.chart, ("Running", "info") if self.run and self.run.job else None)
            self._best = drawn.best
            self._render()

    def _render(self) -> None:
        run, plan = self.run, self.form.result
        idle = "Reading…" if self.form.reading else counted(plan.total, "variant") if plan else ""
        self._panel.render(
            outcome=self.form.outcome,
            ready=bool(plan),
            running=bool(run and run.job),
            resumable=bool(run and run.done and not run.finished and not run.job),
            done=run.done if run else 0,
            total=plan.total if plan else 0,
            best=self._best,
            status=run.status if run else idle,
        )
