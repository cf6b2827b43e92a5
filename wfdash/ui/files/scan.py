"""The Scan view: every variant of a panel, scanned here or by the command line."""

import base64
import gzip
import time
from contextlib import closing, suppress
from typing import Any

import panel as pn

from wfdash.io.intake import quote
from wfdash.io.limits import MAX_FILE_BYTES, MB
from wfdash.io.saving import safe_name
from wfdash.io.source import Source
from wfdash.model import Analysis, InputError
from wfdash.model.suggestion import ERROR_RATE
from wfdash.results.wording import counted
from wfdash.scanning.control import open_locus, some_locus
from wfdash.scanning.findings import Collector, Findings
from wfdash.scanning.learning import Learned, learn
from wfdash.scanning.table import is_table, table_text
from wfdash.ui.files.importer_form import FileForm
from wfdash.ui.files.scan_plot import Results
from wfdash.ui.files.scan_run import SERVED, Options, OwnHistory, ScanJob, ScanSetup, check_size, make_plan
from wfdash.ui.parts import kit
from wfdash.ui.parts.fragment import Fragment, static
from wfdash.ui.tab.state import State
from wfdash.ui.work.pool import CORES, Job

_BLOCK = 128  # variants a task: some hundredths of a second, so that other tabs' previews do not wait behind one
_REPORT_SECONDS = 0.5
_PLAIN_ROWS = 200_000  # a longer table is downloaded gzipped


class ScanView(pn.viewable.Viewer):
    def __init__(self, state: State):
        super().__init__()
        self._state = state
        self.run = next((ScanJob(findings, name) for name, findings in SERVED.items()), None)
        self.options = Options()
        self._errand = ""  # what is being done other than a scan
        self._unfolded = False
        self.form = FileForm(
            state,
            "scan files",
            lambda intake, given: make_plan(intake, given, self.options),
            self._files_changed,
            prompt="A panel, its dates, and any history",
            one_locus=False,
        )
        self.form.hold = lambda: bool((self.run and not self.run.name) or self._errand or self.options.own)
        self.form.files.intercept = self._intercept
        self._panel = Fragment("scan.html", self, css="importer.css", columns=self.form.choices.columns_pane)
        self._panel.stylesheets = [*self._panel.stylesheets, static("scan.css")]
        self._choices = Fragment("scan_options.html", self, css="importer.css")
        self.results = Results(state, self.on_open)
        state.param.watch(lambda _: self._render(), "view")
        self._update()

    def __panel__(self) -> Any:
        return kit.view(
            "Scan",
            "Additive selection on a standing variant, at every site of a panel. Click a point to open its locus.",
            controls=[
                kit.card("Files", self.form.files.pane),
                self.form.specimens.pane,
                kit.card("How to read them", self.form.choices.pane, self._choices),
            ],
            content=[self._panel, self.results.pane],
        )

    def on_start(self) -> None:
        """Go on from where a stopped scan of the same files ended."""
        if not (plan := self._idle_plan):
            return
        earlier = self.run.findings if self.run and self.run.resumable else None
        run = self.run = ScanJob(earlier, progress=self.run.progress if self.run and earlier else 0.0)
        run.job = self._state.submit(
            "scan", lambda job: self._scan(job, plan, earlier), self._ended, self._failed, long=True
        )
        self._update()

    def on_stop(self) -> None:
        self._state.cancel("scan")
        self._errand = ""
        if self.run:
            self.run.job = None
        self._update()

    def on_learn(self) -> None:
        if not (plan := self._idle_plan):
            return
        cohort, template = plan.scan.cohort, plan.scan.template

        def done(found: Learned) -> None:
            credit = f"learned from {counted(found.variants, 'variant')} of {quote(cohort.source.base_name)}"
            self._set(own=OwnHistory(plan.key, found.history, found.band, credit, found.notes, found.table()))

        self._errand = "Learning the history…"
        self._state.submit(
            "scan",
            lambda job: learn(cohort, template.generation_time, template.model.error_rate, job.map),
            done,
            self._failed,
            long=True,
        )
        self._render()

    def on_edit(self) -> None:
        """The Fit view has the history's editor, and needs a locus to show."""
        if plan := self._idle_plan:
            findings = self.run.findings if self.run and not self.run.name else None
            self._state.submit(
                "scan locus", lambda _: (plan.with_history(some_locus(plan.scan, findings)), ""), self._open
            )

    def on_take_history(self) -> None:
        if (plan := self._idle_plan) and (analysis := self._edited):
            self._set(own=OwnHistory(plan.key, analysis.history, analysis.size_band, "edited in the Fit view"))

    def on_drop_history(self) -> None:
        self._set(own=None)

    def on_option(self, name: str, value: bool) -> None:
        if name in ("miscalls", "onset"):
            self._set(**{name: bool(value)})

    def on_unfold(self) -> None:
        self._unfolded = not self._unfolded
        self._render()

    def on_upload(self, name: str, content: str | None, **_: Any) -> None:
        if content is None or len(content) > MAX_FILE_BYTES * 4 / 3 + 4:
            limit = f"{quote(name)} is larger than the limit of {MAX_FILE_BYTES // MB} MB."
            self._state.notify(f"{limit} Gzip it, or give it to `wfdash serve --scan`.", "error")
        else:
            self.open_table(Source(quote(name)[1:-1], base64.b64decode(content)))

    def open_table(self, source: Source) -> None:
        def done(findings: Findings) -> None:
            self.run, self._errand = ScanJob(findings, source.base_name), ""
            self._update()

        self.on_stop()
        self._errand = "Reading the table…"
        self._state.submit("scan", lambda job: _read_table(source, job), done, self._failed, long=True)
        self._render()

    def on_download(self) -> None:
        if not (self.run and (findings := self.run.findings)):
            return
        plan, packed = self.form.result, self.run.done > _PLAIN_ROWS
        stem = Source(self.run.name).stem if self.run.name or not plan else f"{plan.scan.cohort.source.stem}-scan"
        name = f"{safe_name(stem)}{'' if findings.finished else '-unfinished'}.csv{'.gz' * packed}"

        def work(_: Job) -> bytes:
            data = table_text(findings.rows | findings.ranks, finished=findings.finished).encode()
            return gzip.compress(data, 4) if packed else data

        self._state.submit("scan download", work, lambda data: self._panel.download(name, data))

    def on_download_history(self) -> None:
        if (plan := self.form.result) and plan.own and plan.own.table:
            self._panel.download(f"{safe_name(plan.scan.cohort.source.stem)}-sizes.csv", plan.own.table.encode())

    def on_open(self, row: int) -> None:
        if not (self.run and (findings := self.run.findings) and 0 <= row < self.run.done):
            return
        if not (plan := self.form.result):
            self._state.notify("To open a locus, add the panel that was scanned, and its dates.", "warning")
            return
        foreign = bool(self.run.name)

        def work(_: Job) -> tuple[Analysis, str]:
            analysis, warning = open_locus(plan.scan, findings, row, check=foreign)
            return plan.with_history(analysis), warning

        self._state.submit("scan locus", work, self._open)

    def _open(self, opened: tuple[Analysis, str]) -> None:
        self._state.load(opened[0], suggested=True)
        self._state.view = "fit"
        if opened[1]:
            self._state.notify(opened[1], "warning")

    @property
    def _idle_plan(self) -> ScanSetup | None:
        return None if self._errand or (self.run and self.run.job) else self.form.result

    @property
    def _edited(self) -> Analysis | None:
        """The open analysis, if it is of this panel and has another history."""
        plan, analysis = self.form.result, self._state.analysis
        ours = (
            plan and analysis and analysis.provenance and analysis.provenance.panel == plan.scan.cohort.source.base_name
        )
        return analysis if ours and plan and analysis and analysis.history != plan.scan.template.history else None

    def _intercept(self, source: Source) -> bool:
        with suppress(InputError):
            if is_table(source):
                self.open_table(source)
                return True
        return False

    def _set(self, **options: Any) -> None:
        self.options = self.options._replace(**options)
        self.form.refresh()

    def _files_changed(self) -> None:
        """A scan belongs to the files and the choices that gave it, so any change ends it. An opened table stays."""
        self._state.cancel("scan locus")
        if not self._errand.startswith("Reading"):
            self._state.cancel("scan")
            self.run, self._errand = self.run if self.run and self.run.name else None, ""
        self._update()

    def _scan(self, job: Job, plan: ScanSetup, earlier: Findings | None) -> Findings:
        store, reported = Collector(plan.scan.cohort.total or 0), 0.0
        if earlier:
            store.add(earlier.rows)
        with closing(plan.scan.run(job, workers=CORES, block=_BLOCK, skip=store.count)) as blocks:
            for rows, progress in blocks:
                store.add(rows)
                check_size(store.count)
                if time.monotonic() - reported > _REPORT_SECONDS * (1 + store.count / 50_000):
                    reported = time.monotonic()
                    self._state.report(job, self._advanced, (store.findings(finished=False).judged(), progress))
        return store.findings(finished=True).judged()

    def _advanced(self, news: tuple[Findings, float]) -> None:
        if self.run and self.run.job:
            self.run.findings, self.run.progress = news
            self._update()

    def _ended(self, findings: Findings) -> None:
        self.run = ScanJob(findings)
        self._update()

    def _failed(self, message: str) -> None:
        self._state.notify(message, "error")
        self.on_stop()

    def _update(self) -> None:
        run, outcome = self.run, self.form.outcome
        self.results.show(run.findings if run else None, outcome.result if outcome else None, bool(run and run.job))
        self._render()

    def _render(self) -> None:
        run, plan = self.run, self.form.result
        total = plan and plan.scan.cohort.total
        idle = "Reading…" if self.form.reading else counted(total, "variant") if total else "Ready" if plan else ""
        whole = run.findings.inflation if run and run.findings and not run.job else None
        self._choices.render(options=self.options, miscalls=ERROR_RATE)
        self._panel.render(
            outcome=self.form.outcome,
            plan=plan,
            running=bool(run and run.job),
            waiting=bool(self._errand),
            resumable=bool(run and run.resumable),
            done=run.done if run else 0,
            progress=run.progress if run else 0,
            status=self._errand or (run.status if run else idle),
            inflation=whole if whole and whole.excessive else None,
            edited=bool(self._edited),
            unfolded=self._unfolded,
            limit=MAX_FILE_BYTES,
        )


def _read_table(source: Source, job: Job) -> Findings:
    def each(count: int) -> None:
        job.check()
        check_size(count)

    return Findings.read(source, each).judged()
