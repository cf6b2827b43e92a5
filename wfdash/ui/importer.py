"""The Import view: files or pasted cells in, what they were understood to say, and then a new analysis."""

from dataclasses import replace
from typing import Any, NamedTuple

import panel as pn

from wfdash.io import demes_file
from wfdash.io.formats import is_run
from wfdash.io.importing import assemble
from wfdash.io.intake import Intake, Question, counted
from wfdash.io.saving import safe_name
from wfdash.io.source import Source
from wfdash.model import Analysis, History, InputError
from wfdash.plots.chart import Chart
from wfdash.plots.frequency import frequency
from wfdash.plots.scene import Scene
from wfdash.results.posterior import Posterior
from wfdash.ui import kit
from wfdash.ui.fragment import Fragment
from wfdash.ui.importer_form import FileForm, Outcome, Read
from wfdash.ui.plot_pane import PlotPane
from wfdash.ui.state import State

_MOST_PASTED = 5_000_000  # characters


class Found(NamedTuple):
    """An analysis, a saved run, or a history alone; the analysis that it would make; and a picture of that."""

    value: Analysis | Posterior | History
    analysis: Analysis
    chart: Chart


class Importer(pn.viewable.Viewer):
    def __init__(self, state: State):
        super().__init__()
        self._state = state
        self._outcome: Outcome[Found] | None = None
        self._reading = False
        self._preview = PlotPane(state, "Preview", empty="The samples and the history appear here once they are read.")
        self._paste = pn.widgets.TextAreaInput(
            label="Or paste cells from a spreadsheet",
            placeholder="Years ago\tChromosomes\tDerived",
            rows=2,
            max_length=_MOST_PASTED,
            sizing_mode="stretch_width",
        )
        self._paste.param.watch(lambda event: self.form.paste(event.new), "value_input")
        self.form = FileForm(
            state,
            "import",
            self._reader,
            self._show,
            prompt="Samples, dates, a history or earlier work",
            one_locus=True,
        )
        self._report = Fragment("importer.html", self, css="importer.css", columns=self.form.columns_pane)
        self._render()
        state.param.watch(self._reopened, "view")

    def __panel__(self) -> Any:
        return kit.view(
            "Import",
            "Bring your own locus. See what was understood, and correct it, before anything is replaced.",
            controls=[
                kit.card("Files", self.form.files_pane, self._paste),
                kit.card("How to read them", self.form.choices_pane),
            ],
            content=[self._report, self._preview],
        )

    def on_apply(self) -> None:
        if self._reading or not self._outcome or not self._outcome.result:
            return
        state, value, intake = self._state, self._outcome.result.value, self._outcome.intake
        if isinstance(value, History):
            state.set_epochs(value.epochs)
            if scales := {scale: given for scale in intake.scales if (given := getattr(intake.choices, scale))}:
                state.set_settings(**scales)
            state.notify(f"The history now has {counted(len(value.epochs), 'epoch')}.", "success")
        elif isinstance(value, Posterior):
            state.open_run(value)
        else:
            state.load(value)
        state.view = "fit"

    def on_demes(self) -> None:
        """Save the history that was read, or with no files, that of the open analysis."""
        if analysis := self._with_history():
            text = demes_file.dumps(analysis.history, analysis.generation_time)
            self._report.download(f"{safe_name(analysis.name)}-history.yaml", text.encode())

    def _with_history(self) -> Analysis | None:
        if not self.form.started:
            return self._state.analysis
        return self._outcome.result.analysis if self._outcome and self._outcome.result and not self._reading else None

    def _reopened(self, event: Any) -> None:
        """What is kept of the open analysis may have been edited meanwhile."""
        if event.new == "import" and (self.form.keep or "samples" not in self.form.files):
            self.form.refresh()

    def _reader(self) -> Read[Found]:
        current, keep = self._state.analysis, self.form.keep
        return lambda intake, files: _read(intake, files, current, keep)

    def _show(self, outcome: Outcome[Found] | None) -> None:
        self._reading = outcome is None and self.form.started
        if not self._reading:
            self._outcome = outcome
            self._preview.show(outcome.result.chart if outcome and outcome.result else None)
        self._render()

    def _render(self) -> None:
        found = self._outcome and self._outcome.result
        kind = {History: "Use this history", Posterior: "Open this run"}.get(type(found and found.value))
        self._report.render(
            outcome=self._outcome,
            reading=self._reading,
            started=self.form.started,
            can_save=self._with_history() is not None,
            ready=bool(found) and not self._reading,
            action=kind or "Use these data",
        )


def _read(intake: Intake, files: dict[str, Source], current: Analysis | None, keep: bool) -> Found:
    samples, history = files.get("samples"), files.get("history")
    if samples and is_run(samples):
        from wfdash.io.export.run_file import from_bytes

        with samples.blamed():
            run = from_bytes(samples.read())
        intake.understood.append(f"A saved run of {run.analysis.name[:200]}. It opens whole, with no refit.")
        return Found(run, run.analysis, frequency(Scene(run.analysis, run)))
    if samples is None and history is None:
        raise Question("These are dates. Add the VCF or the diplo-locus counts that they belong to.", "samples")
    if current is None and (keep or samples is None):
        raise InputError("The open analysis has a mistake, so nothing can be kept of it. Mend it, or add samples.")
    if samples is None:
        analysis = assemble(intake, current, history).analysis
        return Found(analysis.history, analysis, _picture(analysis))
    kept: History | None = None
    model = None
    if current and keep:
        intake.scales |= {"generation_time": current.generation_time, "reference_size": current.reference_size}
        kept, model = current.history, replace(current.model, alpha_bound=None, max_age_years=None)
    analysis = assemble(intake, samples, history or kept, files.get("dates"), model=model).analysis
    return Found(analysis, analysis, _picture(analysis))


def _picture(analysis: Analysis) -> Chart:
    """Drawn as for a standing variant, which leaves out the empty plot of the allele's age."""
    return frequency(Scene(replace(analysis, model=replace(analysis.model, origin="standing"))))
