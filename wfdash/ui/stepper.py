"""The Step through view: the real sampler, a move at a time."""

from collections.abc import Callable
from typing import Any, NamedTuple

import panel as pn
import param
from panel.custom import JSComponent

from wfdash.plots import Chart, moves, style
from wfdash.plots.walks import walks
from wfdash.results.wording import rounded
from wfdash.ui import compiler, status
from wfdash.ui.board import Board
from wfdash.ui.fragment import Fragment, static
from wfdash.ui.frames import Scene
from wfdash.ui.plot_pane import PlotPane
from wfdash.ui.state import State
from wfdash.ui.stepper_walk import SAMPLERS, Moment, Walk, traced

SKIP = 500
_LEAD = "The sampler proposes a change, works out a probability, and keeps the change with that probability."
_PLOTS = {"path": ("The path", ("age",)), "rates": ("Acceptance", ()), "walks": ("Distance covered", ("alpha", "ess"))}
_MOST_WAITING = 10 * SKIP
_SPEEDS = {"3": "Slow", "1.2": "Medium", "0.2": "Fast"}  # by the seconds that a move takes
MOVES = {
    "path interior": "Two points of the path stay put, and a new random bridge is drawn between them.",
    "allele age": "The allele is given another age, and the start of its path is drawn anew.",
    "first frequency": "The frequency on the oldest date shifts, and the start of the path is drawn anew.",
    "latest frequency": "The frequency on the latest date shifts, and the end of the path is drawn anew.",
    "loss or fixation": "The end of the path is drawn freely, so that it may lose or fix the allele, or undo that.",
    "selection": "The path stays put. New selection coefficients are drawn from those that suit it.",
    "guided jump": "New selection, a new age and a whole new path at once, steered toward the samples by the grid.",
}


class Metronome(JSComponent):
    """Calls back `seconds` after `wait`. The browser keeps the time, so no thread of the server sleeps."""

    beat = param.Integer()
    seconds = param.Number()

    _esm = static("stepper_beat.js")

    def __init__(self, callback: Callable[[], None]) -> None:
        super().__init__(margin=0)
        self._callback = callback

    def wait(self, seconds: float) -> None:
        self.param.update(seconds=seconds, beat=self.beat + 1)

    def _handle_msg(self, data: dict[str, Any]) -> None:
        if data.get("beat") == self.beat:
            self._callback()


class Shown(NamedTuple):
    """What is on the page: a moment of the `kind` of chain, with or without the verdict on its move."""

    moment: Moment
    kind: str
    decided: bool


class StepperView(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        self.moment: Moment | None = None
        self.playing = False
        self._choices = {"sampler": "paper", "move": "", "speed": "1.2"}
        self._walk: Walk | None = None
        self._shown: Shown | None = None
        self._restarts = self._wanted = 0
        self._busy, self._decided, self._failure = False, True, ""
        self._metronome = Metronome(self._beat)
        self._panel = Fragment("stepper.html", self, css="teaching.css", metronome=self._metronome)
        self._plots = {
            key: PlotPane(state, title, help=terms, empty="This shows once the sampler has started.")
            for key, (title, terms) in _PLOTS.items()
        }
        self._board = Board(state, "Step through", _LEAD, self._panel, **self._plots)
        self._board.hide(["bar"])
        self._redraw = state.paint(self._draw, self._apply, view="stepper", on=("scale", "presentation", "hide_truth"))
        state.param.watch(self._follow, ["analysis", "errors", "seed", "view"])
        self._follow()

    def __panel__(self) -> Fragment:
        return self._board.__panel__()

    def on_step(self) -> None:
        """While a proposal waits for its verdict, a step only gives that."""
        self.playing = False
        if self._decided:
            self._request(1)
        else:
            self._decide()

    def on_skip(self) -> None:
        self._request(SKIP)

    def on_play(self) -> None:
        self.playing = not self.playing and self._walk is not None
        self._beat()
        self._show()

    def on_restart(self) -> None:
        self._restarts += 1
        self._start()

    def on_set(self, field: str, value: str) -> None:
        if value in self._options().get(field, ()):
            self._choices[field] = value
            if self._choices["move"] not in self._options()["move"]:
                self._choices["move"] = ""
            self._redraw()
        self._show()

    def _options(self) -> dict[str, dict[str, str]]:
        names = self.moment.chains[self._choices["sampler"]].acceptance if self.moment else ()
        return {
            "sampler": SAMPLERS,
            "move": {"": "Each in turn"} | {name: name.capitalize() for name in names},
            "speed": _SPEEDS,
        }

    def _follow(self, *_: Any) -> None:
        """A walk is of one analysis, and starts only when its view is open."""
        state, walk = self.state, self._walk
        if state.view != "stepper":
            self.playing = False
        elif state.errors or walk is None or (walk.analysis, walk.seed) != (state.analysis, self._seed):
            self._start()
        self._show()

    @property
    def _seed(self) -> int:
        return self.state.seed + self._restarts

    def _start(self) -> None:
        self._end("")
        if self.state.analysis and not self.state.errors:
            self._walk = Walk(self.state.analysis, self._seed)
            self._request(1)

    def _end(self, failure: str) -> None:
        self.state.cancel("step")
        self._walk = self.moment = self._shown = None
        self._wanted, self._busy, self.playing, self._decided, self._failure = 0, False, False, True, failure
        self._choices["move"] = ""
        self._redraw()
        self._show()

    def _request(self, count: int) -> None:
        """Moves that are asked for while others are under way wait their turn."""
        self._wanted = min(self._wanted + count, _MOST_WAITING)
        if (walk := self._walk) and self._wanted and not self._busy:
            count, move = self._wanted, self._choices["move"] or None
            self._wanted, self._busy = 0, True
            self.state.submit("step", lambda job: walk.advance(job, count, move), self._arrived, self._end)
        self._show()

    def _arrived(self, moment: Moment) -> None:
        self.moment, self._busy, self._decided = moment, False, not self.playing
        self._redraw()
        self._request(0)

    def _decide(self) -> None:
        self._decided = True
        self._redraw()

    def _beat(self) -> None:
        if self.playing and not self._decided:
            self._decide()
        elif self.playing and not self._busy:
            self._request(1)

    def _draw(self, scene: Scene) -> tuple[Shown | None, list[Chart | None]]:
        if (moment := self.moment) is None:
            return None, [None] * len(self._plots)
        shown, large = Shown(moment, self._choices["sampler"], self._decided), scene.presentation
        path = moves.step(moment.analysis, moment.chains[shown.kind].step, verdict=shown.decided, presentation=large)
        if not shown.decided:  # the other plots would give the verdict away
            return shown, [path]
        chains = {SAMPLERS[kind]: chain for kind, chain in moment.chains.items()}
        rates = {label: chain.acceptance for label, chain in chains.items()}
        factor = moment.analysis.units.to_s(1.0) if scene.scale == "s" else 1.0
        values = {label: factor * chain.trace for label, chain in chains.items()}
        distance = walks(values, moment.count, style.symbol(traced(moment.analysis), scene.scale), presentation=large)
        return shown, [path, moves.acceptance(rates, presentation=large), distance]

    def _apply(self, drawn: tuple[Shown | None, list[Chart | None]]) -> None:
        shown, charts = drawn
        if shown and (self._walk is None or shown.moment.analysis is not self._walk.analysis):
            return
        self._shown = shown
        for pane, chart in zip(self._plots.values(), charts, strict=False):
            pane.show(chart)
        self._show()
        if self.playing:
            self._metronome.wait(float(self._choices["speed"]) / 2)

    def _show(self) -> None:
        state, shown = self.state, self._shown
        step = shown.moment.chains[shown.kind].step if shown else None
        problem = self._failure or (
            f"Mend the analysis in the Fit view: {state.errors[0].message}" if state.errors else ""
        )
        self._panel.render(
            name=state.analysis.name if state.analysis else "",
            values=self._choices,
            choices=self._options(),
            mistakes={},
            problem=problem,
            waiting="Starting the sampler…" if compiler.ready() else status.COMPILING,
            playing=self.playing,
            ready=self.moment is not None,
            skip=SKIP,
            shown=shown,
            step=step,
            about=MOVES,
            rows=_changes(shown, state.scale) if shown else [],
        )


def _changes(shown: Shown, scale: str) -> list[tuple[str, str, str]]:
    """The label, the current value and the proposed one, which is empty where the move leaves it alone."""
    step, analysis = shown.moment.chains[shown.kind].step, shown.moment.analysis
    factor = analysis.units.to_s(1.0) if scale == "s" else 1.0
    before, after = (
        {
            style.symbol("alpha1", scale): factor * state.alpha1,
            style.symbol("alpha2", scale): factor * state.alpha2,
            "Age (years)": state.age_years,
            "Latest frequency": state.frequency[state.years_ago.argmin()],
        }
        for state in (step.current, step.proposed)
    )
    return [
        (label, rounded(value), "" if after[label] == value else rounded(after[label]))
        for label, value in before.items()
        if value is not None
    ]
