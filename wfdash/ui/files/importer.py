"""The Import view: files or pasted cells in, what they were understood to say, and then a new analysis."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import panel as pn

from wfdash.io import demes_file
from wfdash.io.formats import is_analysis
from wfdash.io.importing import assemble
from wfdash.io.intake import RANGES, Intake, Question, quote
from wfdash.io.load import is_run
from wfdash.io.saving import safe_name
from wfdash.model import Analysis, History, InputError, Provenance
from wfdash.model.suggestion import suggest
from wfdash.plots.chart import Chart
from wfdash.plots.frequency import frequency
from wfdash.plots.scene import Scene
from wfdash.results.posterior import Posterior
from wfdash.results.wording import counted
from wfdash.ui.files.importer_files import is_panel
from wfdash.ui.files.importer_form import FileForm, Given
from wfdash.ui.parts import kit
from wfdash.ui.parts.component import locked
from wfdash.ui.parts.fragment import Fragment, static
from wfdash.ui.parts.plot_pane import PlotPane
from wfdash.ui.tab.state import State
from wfdash.ui.work.cache import GRIDS
from wfdash.ui.work.pool import Job

_MOST_PASTED = 5_000_000  # characters


class Found(NamedTuple):
    """An analysis, a saved run, or a history alone; the analysis that it would make; and a picture of that."""

    value: Analysis | Posterior | History
    analysis: Analysis
    chart: Chart
    suggested: bool = False  # whether it is a new locus, which follows the suggested model


class Importer(pn.viewable.Viewer):
    def __init__(self, state: State):
        super().__init__()
        self._state, self._detailed = state, False
        self._preview = PlotPane(state, "Preview", empty="The samples and the history appear here once they are read.")
        self._paste = pn.widgets.TextAreaInput(
            label="Or paste cells from a spreadsheet",
            placeholder="Years ago\tChromosomes\tDerived",
            rows=3,
            stylesheets=[static("importer.css")],
            max_length=_MOST_PASTED,
            sizing_mode="stretch_width",
        )
        self._paste.param.watch(locked(lambda event: self.form.files.paste(event.new)), "value_input")
        prompt = "Samples, dates, a history or earlier work"
        self.form = FileForm(state, "import", _read, self._show, prompt=prompt, one_locus=True)
        self._report = Fragment("importer.html", self, css="importer.css", columns=self.form.choices.columns_pane)
        self._stage = Fragment(
            "importer_stage.html",
            css="importer.css",
            sizing_mode="stretch_both",
            specimens=self.form.specimens.pane,
            preview=self._preview,
        )
        self._render()
        self._origin: Provenance | None = None
        self._follow()
        state.param.watch(self._reopened, "view")

    def __panel__(self) -> Any:
        return kit.view(
            "Import",
            "Bring your own locus. See what was understood, and correct it, before anything is replaced.",
            controls=[
                kit.card("Files", self.form.files.pane, self._paste),
                kit.card("How to read them", self.form.choices.pane),
            ],
            content=[self._report, self._stage],
        )

    def on_apply(self) -> None:
        if not (found := self.form.result) or not self.form.outcome:
            return
        state, value, intake = self._state, found.value, self.form.outcome.intake
        if isinstance(value, History):
            state.set_history(
                value, label="imported history", credit=f"from {quote(self.form.files.given['history'].base_name)}"
            )
            if scales := {scale: given for scale in intake.scales if (given := getattr(intake.choices, scale))}:
                state.set_settings(**scales)
            state.notify(f"The history now has {counted(len(value.epochs), 'epoch')}.", "success")
        elif isinstance(value, Posterior):
            state.open_run(value)
        else:
            state.load(value, suggested=found.suggested)
            self._origin = value.provenance
        state.view = "fit"

    def on_details(self) -> None:
        self._detailed = not self._detailed
        self._render()

    def on_demes(self) -> None:
        """Save the history that was read, or with no files, that of the open analysis."""
        if analysis := self._with_history():
            text = demes_file.dumps(analysis.history, analysis.generation_time)
            self._report.download(f"{safe_name(analysis.name)}-history.yaml", text.encode())

    def _with_history(self) -> Analysis | None:
        if not self.form.started:
            return self._state.analysis
        return found.analysis if (found := self.form.result) else None

    def _reopened(self, event: Any) -> None:
        """What is kept of the open analysis may have been edited meanwhile."""
        if (
            event.new == "import"
            and not self._follow()
            and (self.form.choices.keep or "samples" not in self.form.files.given)
        ):
            self.form.refresh()

    def _follow(self) -> bool:
        """Turn to the open analysis's locus, if it was opened from this panel since the last look."""
        origin = self._state.analysis.provenance if self._state.analysis else None
        panel, seen, self._origin = self.form.files.given.get("samples"), self._origin, origin
        if not (origin and origin != seen and panel and origin.panel == panel.base_name and is_panel(panel)):
            return False
        self.form.choices.turn_to(origin.locus, origin.derived if origin.authority == "user" else "")
        return True

    def _show(self) -> None:
        self._state.cancel("import fit")
        if not self.form.reading:
            self._preview.show(found.chart if (found := self.form.result) else None)
            if found and self.form.outcome and self.form.outcome.specimens:
                self._state.submit("import fit", partial(_fitted, found), self._preview.show, lambda _: None)
        self._render()

    def _render(self) -> None:
        found = self.form.outcome and self.form.outcome.result
        self._stage.render(
            panel=bool(self.form.outcome and (self.form.outcome.specimens or self.form.outcome.asks in RANGES))
        )
        kind = {History: "Use this history", Posterior: "Open this run"}.get(type(found and found.value))
        self._report.render(
            outcome=self.form.outcome,
            detailed=self._detailed,
            reading=self.form.reading,
            started=self.form.started,
            can_save=self._with_history() is not None,
            ready=bool(self.form.result),
            action=kind or "Use these data",
        )


def _read(intake: Intake, given: Given) -> Found:
    files, current, keep = given
    samples, history = files.get("samples"), files.get("history")
    if samples and is_run(samples):
        from wfdash.io.export.run_file import read_run

        run = read_run(samples)
        intake.understood.append(f"A saved run of {run.analysis.name[:200]}. It opens whole, with no refit.")
        return Found(run, run.analysis, frequency(Scene(run.analysis, run)))
    if samples is None and history is None:
        raise Question("These are dates. Add the genotypes or the diplo-locus counts that they belong to.", "samples")
    if current is None and (keep or samples is None):
        raise InputError("The open analysis has a mistake, so nothing can be kept of it. Fix it, or add samples.")
    if samples is None:
        analysis = assemble(intake, current, history).analysis
        return Found(analysis.history, analysis, _picture(analysis))
    kept: History | None = None
    model = None
    if current and keep:
        intake.take_scales(current)
        kept, model = current.history, replace(current.model, alpha_bound=None, max_age_years=None, change_range=None)
    analysis = assemble(intake, samples, history or kept, files.get("dates"), model=model).analysis
    return Found(analysis, analysis, _picture(analysis), suggested=not (model or is_analysis(samples)))


def _fitted(found: Found, job: Job) -> Chart:
    """A panel's locus is fitted at once, by the coarse solve that the Fit view would start with."""
    analysis = suggest(found.analysis) if found.suggested else found.analysis
    return frequency(Scene(analysis, GRIDS.solve(analysis, job, preview=True)))


def _picture(analysis: Analysis) -> Chart:
    """Drawn as for a standing variant, which leaves out the empty plot of the allele's age."""
    return frequency(Scene(replace(analysis, model=replace(analysis.model, origin="standing", ascertainment="none"))))
