"""The Scan view: the grid engine on every variant of a VCF, as a Manhattan plot that fills in."""

import heapq
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

import panel as pn
from bokeh.models import ColumnDataSource, CustomJS

from wfdash.io.intake import Intake, Question, counted
from wfdash.io.readers import vcf
from wfdash.io.saving import safe_name
from wfdash.io.source import Source
from wfdash.model import Analysis, InputError
from wfdash.plots.chart import Chart
from wfdash.plots.manhattan import TITLE, Genome, Point, genome, manhattan
from wfdash.scanning import DEFAULT_MODEL, Locus, Scan, table_text
from wfdash.ui import kit
from wfdash.ui.fragment import Fragment, static
from wfdash.ui.importer_form import FileForm, Outcome, Read
from wfdash.ui.plot_pane import PlotPane
from wfdash.ui.pool import CORES, Job
from wfdash.ui.state import State

MAX_VARIANTS = 20_000
_BLOCK = 2  # variants a task: few, so that other tabs' previews do not wait behind one
_REPORT_SECONDS = 0.4
_BEST = 5


class Plan(NamedTuple):
    scan: Scan
    genome: Genome
    total: int


@dataclass
class Run:
    """Its job only appends to `loci`, so the page may read the first `done` of them at any time."""

    plan: Plan
    loci: list[Locus] = field(default_factory=list)
    done: int = 0
    job: Job | None = None

    @property
    def finished(self) -> bool:
        return self.done == self.plan.total


class Drawn(NamedTuple):
    """`best` has the rows and the loci with the strongest evidence."""

    chart: Chart | None
    best: list[tuple[int, Locus]]
    run: Run | None


class ManhattanPane(PlotPane):
    """`on_click` is given the row of the point that was clicked."""

    def __init__(self, state: State, on_click: Callable[[int], None]):
        empty = "Add a VCF and a table of its specimens' dates. Each variant then becomes a point here."
        super().__init__(state, TITLE, help=["bayes_factor"], empty=empty)
        picked = ColumnDataSource({"row": []})
        picked.on_change("data", lambda attr, old, new: on_click(new["row"][0]))
        self._click = CustomJS(args={"picked": picked}, code=static("scan_click.js"))

    def _draw(self) -> None:
        super()._draw()
        if self._live and "tap" not in (plot := self._live.frames["manhattan"].plot).js_event_callbacks:
            plot.js_on_event("tap", self._click)


class ScanView(pn.viewable.Viewer):
    def __init__(self, state: State):
        super().__init__()
        self._state = state
        self._outcome: Outcome[Plan] | None = None
        self._reading = False
        self.run: Run | None = None
        self._best: list[tuple[int, Locus]] = []
        self.form = FileForm(
            state, "scan files", self._reader, self._show, prompt="A VCF, its dates, and any history", one_locus=False
        )
        self._panel = Fragment("scan.html", self, css="importer.css", columns=self.form.columns_pane)
        self._plot = ManhattanPane(state, self.on_open)
        self._redraw = state.paint(
            lambda scene: self._draw(scene.presentation), self._apply, view="scan", on=("presentation",)
        )
        self._render()

    def __panel__(self) -> Any:
        return kit.view(
            "Scan",
            "Additive selection on a standing variant, at every site of a VCF. Click a point to open its locus.",
            controls=[kit.card("Files", self.form.files_pane), kit.card("How to read them", self.form.choices_pane)],
            content=[self._panel, self._plot],
        )

    def on_start(self) -> None:
        """Go on from where a stopped scan of the same files ended."""
        if self._reading or not self._outcome or not (plan := self._outcome.result) or (self.run and self.run.job):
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

    def _reader(self) -> Read[Plan]:
        current, keep = self._state.analysis, self.form.keep
        return lambda intake, files: _plan(intake, files, current, keep)

    def _show(self, outcome: Outcome[Plan] | None) -> None:
        """Results belong to the files and the choices that gave them, so any change ends the scan."""
        self._state.cancel("scan")
        self._state.cancel("scan locus")
        self.run, self._best = None, []
        self._reading = outcome is None and self.form.started
        if not self._reading:
            self._outcome = outcome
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
        run, plan = self.run, self._outcome and self._outcome.result
        if run is None:
            return Drawn(
                manhattan([], plan.genome, empty="Press Start scan", presentation=presentation) if plan else None,
                [],
                run,
            )
        points = [
            Point(row, locus.chrom, int(locus.pos), locus.log_bayes_factor, locus.name, locus.s2 or 0.0)
            for row, locus in enumerate(run.loci[: run.done])
            if locus.log_bayes_factor is not None
        ]
        best = heapq.nlargest(_BEST, points, key=lambda point: point.log_bayes_factor)
        badge = "" if run.finished else "Unfinished"
        empty = "No variant could be fitted. The table gives the reasons." if run.finished else ""
        chart = manhattan(points, run.plan.genome, empty=empty, badge=badge, presentation=presentation)
        return Drawn(chart, [(point.row, run.loci[point.row]) for point in best], run)

    def _apply(self, drawn: Drawn) -> None:
        if drawn.run is self.run:
            self._plot.show(drawn.chart, ("Running", "info") if self.run and self.run.job else None)
            self._best = drawn.best
            self._render()

    def _render(self) -> None:
        run, plan = self.run, None if self._reading else self._outcome and self._outcome.result
        self._panel.render(
            outcome=self._outcome,
            ready=bool(plan),
            running=bool(run and run.job),
            resumable=bool(run and run.done and not run.finished and not run.job),
            done=run.done if run else 0,
            total=plan.total if plan else 0,
            best=self._best,
            status=_status(run)
            if run
            else "Reading…"
            if self._reading
            else counted(plan.total, "variant")
            if plan
            else "",
        )


def _status(run: Run) -> str:
    progress = f"{run.done:,} of {counted(run.plan.total, 'variant')}"
    if run.job:
        return "Waiting for another user's scan to end" if run.job.waiting and not run.done else progress
    unfitted = sum(locus.log_bayes_factor is None for locus in run.loci[: run.done])
    ending = f"; {unfitted:,} could not be fitted, as the table explains" if unfitted else ""
    return f"Finished {counted(run.done, 'variant')}{ending}" if run.finished else f"Stopped at {progress}{ending}"


def _plan(intake: Intake, files: dict[str, Source], current: Analysis | None, keep: bool) -> Plan:
    if not (source := files.get("samples")):
        raise Question("Add the VCF.", "samples")
    history: Any = files.get("history")
    if keep:
        if current is None:
            raise InputError("The open analysis has a mistake, so nothing can be kept of it. Mend it first.")
        intake.scales |= {"generation_time": current.generation_time, "reference_size": current.reference_size}
        history = history or current.history
    scan = Scan.prepare(intake, source, files.get("dates"), history, DEFAULT_MODEL)
    with source.blamed():
        sites = [scan.site(variant) for variant in islice(vcf.variants(source), MAX_VARIANTS + 1)]
        if len(sites) > MAX_VARIANTS:
            raise InputError(f"the page scans up to {MAX_VARIANTS:,} variants. Keep a region, or use `wfdash scan`.")
    return Plan(scan, genome(filter(None, sites)), len(sites))
