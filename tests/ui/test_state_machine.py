"""Two tabs press, edit and import in any quick order, and neither ever shows one analysis's results as another's."""

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from tests.ui.fakes import posterior_of, signature
from wfdash.examples import example
from wfdash.ui.tab.state import State

ANALYSES = st.sampled_from([example(name) for name in ("asip-constant", "mc1r-constant")])
TABS = st.sampled_from([0, 1])
BUTTONS = ["run", "run", "run", "pause", "resume", "stop", "more", "undo_history", "undo_load"]


def check_results(shown):
    """Holds for a State at any moment that a watcher can see, and for each Moment that is drawn."""
    for posterior, outdated in [(shown.posterior, shown.outdated), (shown.fit, shown.fit_outdated)]:
        if posterior is not None:
            own = signature(posterior.analysis)
            assert set(posterior.draws["alpha2"].flat) <= {own}
            assert posterior.log_bayes_factor in (None, own)
            assert outdated == (shown.analysis is None or own != signature(shown.analysis))
            assert outdated or posterior.analysis == shown.analysis


def check_state(tab):
    check_results(tab)
    if tab.status == "Converged":
        assert (tab.posterior, tab.fit.status, tab.outdated) == (tab.fit, "converged", False)
    if tab.can_stop or tab.can_more:
        assert not tab.fit_outdated


class Tabs(RuleBasedStateMachine):
    def __init__(self, engines):
        super().__init__()
        self.engines = engines
        self.tabs = [State(example("asip-constant")) for _ in range(2)]
        for tab in self.tabs:
            tab.target_ess = 300
            tab.param.watch(lambda *_, tab=tab: check_state(tab), list(tab.param))
            tab.paint(lambda scene: scene, check_results)

    @rule(tab=TABS, button=st.sampled_from(BUTTONS))
    def press(self, tab, button):
        getattr(self.tabs[tab], button)()

    @rule(tab=TABS)
    def run_a_little(self, tab):
        tab = self.tabs[tab]
        tab.run()
        tab.settle(lambda: tab.progress or not tab.can_pause or tab.phase == "waiting", timeout=30)

    @rule(tab=TABS, value=st.sampled_from([0, 1, 2, "many"]))
    def edit_a_count(self, tab, value):
        other = self.tabs[1 - tab].draft
        self.tabs[tab].edit_sample(1, "derived", value)
        assert self.tabs[1 - tab].draft is other

    @rule(tab=TABS, size=st.sampled_from([500, 16000]), dragging=st.booleans())
    def edit_the_history(self, tab, size, dragging):
        self.tabs[tab].set_epochs([(None, size, size)], dragging=dragging)

    @rule(tab=TABS, name=st.sampled_from(["a", "b"]))
    def rename(self, tab, name):
        self.tabs[tab].set_settings(name=name)

    @rule(tab=TABS, analysis=ANALYSES)
    def import_a_file(self, tab, analysis):
        self.tabs[tab].submit("import", lambda job: analysis, self.tabs[tab].load)

    @rule(tab=TABS, analysis=ANALYSES, engine=st.sampled_from(["path", "grid"]))
    def open_a_run(self, tab, analysis, engine):
        self.tabs[tab].open_run(posterior_of(analysis, engine))

    @rule(solving=st.booleans(), sampling=st.booleans(), broken=st.sampled_from([False, False, True]))
    def change_the_engines(self, solving, sampling, broken):
        for gate, free in [(self.engines.solving, solving), (self.engines.sampling, sampling)]:
            gate.set() if free else gate.clear()
        self.engines.error = RuntimeError("a worker broke") if broken else None

    @rule(tab=TABS)
    def let_results_arrive(self, tab):
        for _ in range(3):
            self.tabs[tab].background.pump(0.003)

    @invariant()
    def results_are_their_own(self):
        for tab in self.tabs:
            check_state(tab)

    def teardown(self):
        """Whatever went before, the next Run works."""
        self.change_the_engines(solving=True, sampling=True, broken=False)
        try:
            for tab in self.tabs:
                tab.settle(timeout=30)
            for tab in self.tabs:
                tab.edit_sample(1, "derived", 1)
                tab.run()
                tab.settle(timeout=30)
                assert (tab.status, tab.posterior.analysis) == ("Converged", tab.analysis)
        finally:
            for tab in self.tabs:
                tab.close()


def test_any_order_of_run_stop_edit_and_import(fake_engines):
    options = settings(max_examples=50, stateful_step_count=40)
    run_state_machine_as_test(lambda: Tabs(fake_engines), settings=options)
