"""The lessons. tests/ui/test_lessons_text.py holds every claim in them against a run."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from wfdash.examples import example
from wfdash.model import Analysis, History, Model, Sample
from wfdash.model.simulate import even_design


@dataclass(frozen=True, kw_only=True)
class LessonStep:
    """A set-up, what to `look` at in its `view`, a question to `ask`, and its `answer`.

    In `look`, `[Name]` or `[words|Name]` is a link that shows the card of that name, or presses the button. The step
    opens with the first of those cards on screen, and its `panes` come first where the view has no room for all.
    """

    title: str
    look: str
    ask: str
    answer: str
    view: str
    analysis: Analysis
    panes: tuple[str, ...] = ()
    pinned: Analysis | None = None
    simulation: Mapping[str, str] = field(default_factory=dict)
    scale: str = "alpha"
    moves: str = "guided"
    show_check: bool = False

    @property
    def phrases(self) -> list[tuple[str, str]]:
        """`look` in pieces, each with the name that it links to, if any."""
        pieces = [piece.partition("|") for piece in re.split(r"[][]", self.look)]
        return [(words, (name or words) if i % 2 else "") for i, (words, _, name) in enumerate(pieces)]


class Lesson(NamedTuple):
    """`terms` are keys of the glossary."""

    title: str
    question: str
    about: str
    terms: tuple[str, ...]
    steps: tuple[LessonStep, ...]


class Place(NamedTuple):
    key: str
    number: int
    lesson: Lesson
    step: LessonStep


def _made_up(name: str, size: float, samples: tuple[Sample, ...], dominance: float | None) -> Analysis:
    return Analysis(
        name=name,
        source="Made for a lesson.",
        samples=samples,
        history=History.constant(size),
        generation_time=25,
        reference_size=2500,
        model=Model(origin="standing", dominance=dominance),
    )


def _truth(s1: float, s2: float, start: float) -> dict[str, str]:
    numbers = {"s1": s1, "s2": s2, "start_frequency": start, "seed": 1, "chosen": 0}
    return {key: str(value) for key, value in numbers.items()} | {
        "origin": "standing",
        "design": "table",
        "lost": "keep",
    }


_RISE = tuple(Sample(2500 - 500 * i, 60, derived) for i, derived in enumerate((18, 24, 23, 31, 37, 39)))
_SMALL = _made_up("A rise among 200", 200, _RISE, 0.5)
_LARGE = _made_up("The same rise among 25,000", 25_000, _RISE, 0.5)

_DRIFT = Lesson(
    "Drift or selection?",
    "An allele rose from 30% to 65% in 100 generations. Was it selected?",
    "See what chance alone can do in a small and in a large population, and how the fit weighs it.",
    ("s", "bayes_factor"),
    (
        LessonStep(
            title="What chance can do",
            look="In [Trajectories], each line is a population of 200 that starts at 30%, with no selection at all. "
            "Time runs from left to right, and the dots are samples from the pink line. Press [New trajectories] a few "
            "times.",
            ask="Does any line reach 65% (0.65) by chance?",
            answer="Usually one or more of the 30 do, and others lose the allele. That is drift: in a small "
            "population, who happens to breed matters a great deal.",
            view="simulate",
            analysis=_SMALL,
            simulation=_truth(0, 0, 0.3),
            scale="s",
        ),
        LessonStep(
            title="Weigh the evidence",
            look="The dots in [Allele frequency] are our allele's rise, in that population of 200. Under [Reading], "
            "find the log Bayes factor: above 0 favours selection, and below 0 drift.",
            ask="Do these counts show selection?",
            answer="No. The log Bayes factor is near 0, and the interval for s₂ includes 0. Selection may have acted, "
            "but drift explains the rise about as well.",
            view="fit",
            analysis=_SMALL,
            scale="s",
        ),
        LessonStep(
            title="A large population",
            look="There is still no selection, but each population in [Trajectories] now has 25,000 individuals.",
            ask="How far does chance take the allele now?",
            answer="Hardly anywhere: the lines stay within about 8 points of 30%. The dots scatter more than the "
            "lines, because each is a sample of only 60 chromosomes.",
            view="simulate",
            analysis=_LARGE,
            simulation=_truth(0, 0, 0.3),
            scale="s",
        ),
        LessonStep(
            title="The same counts, again",
            look="The same rise is fitted twice: among 200 (orange, dashed) and among 25,000 (blue). In [Selection], "
            "see which curve keeps clear of 0.",
            ask="Was the allele selected?",
            answer="It depends on the population. Among 25,000 the log Bayes factor is about 8, which is very strong, "
            "and s₂ is near 0.03. Evidence of selection is a change too large for drift.",
            view="compare",
            analysis=_LARGE,
            pinned=_SMALL,
            scale="s",
        ),
    ),
)

_POPULATION = _made_up("A population of 10,000", 10_000, even_design(21, 10_000, 200), None)


def _dominance_step(title: str, s1: float, s2: float, *, look: str, ask: str, answer: str) -> LessonStep:
    simulation = _truth(s1, s2, 0.1)
    return LessonStep(
        title=title,
        look=look,
        ask=ask,
        answer=answer,
        view="simulate",
        panes=("fan", "selection"),
        analysis=_POPULATION,
        simulation=simulation,
        scale="s",
    )


_DOMINANCE = Lesson(
    "What dominance does to a path",
    "Can the shape of an allele's rise tell how it acts in a heterozygote?",
    "Watch a dominant, a recessive and an overdominant allele spread, then recover the mode from samples.",
    ("s", "dominance", "modes"),
    (
        _dominance_step(
            "Dominant",
            0.06,
            0.06,
            look="One copy gives the whole 6% advantage: s₁ = s₂. Follow the lines in [Trajectories] from 10%, on "
            "the left, to today.",
            ask="Where is the rise fastest, and does the allele ever take over?",
            answer="It is fastest early, passing 50% within about 1,500 years. Then it crawls, and is still short of "
            "100% today: the last ancestral copies hide in heterozygotes, which are just as fit.",
        ),
        _dominance_step(
            "Recessive",
            0,
            0.06,
            look="Now only two copies give the advantage: s₁ = 0. In [Trajectories], compare the start and the "
            "finish with the last step.",
            ask="Why the long wait?",
            answer="A rare allele is nearly always in heterozygotes, where this one does nothing. It takes about 4,500 "
            "years to reach 50%, and luck moves that date a lot. Then it races to 100%.",
        ),
        _dominance_step(
            "Overdominant",
            0.06,
            0,
            look="Now only the heterozygote has the advantage: s₂ = 0. See where the [lines|Trajectories] settle. "
            "Then press [Fit these samples], which gives the fit the dots alone, and look at [Inferred selection].",
            ask="Can the fit tell this mode from the other two?",
            answer="Yes. The lines level off at 50%, where heterozygotes are most common, and the fit reads that "
            "plateau: its contours lie in the overdominant region, where s₁ is above both 0 and s₂.",
        ),
    ),
)

_HISTORY = Lesson(
    "How the history changes the answer",
    "Horse coat colours spread over 20,000 years. Does it matter how many horses there were?",
    "Fit real ancient DNA twice: at a constant size, and under the history that horse genomes record.",
    ("alpha", "rho", "bayes_factor"),
    (
        LessonStep(
            title="Assume a constant size",
            look="These are real counts of a coat-colour allele at ASIP, fitted as if there had always been 16,000 "
            "horses. Under [Reading], find the log Bayes factor and the age.",
            ask="How sure does the fit seem?",
            answer="Very sure. The log Bayes factor is about 9, and the allele most likely arose 14,000 to 21,000 "
            "years ago.",
            view="fit",
            analysis=example("asip-constant"),
        ),
        LessonStep(
            title="Use the horses' own history",
            look="That result is now orange and dashed. Blue is the same counts under a history read from horse "
            "genomes. Find its dip below [Allele age], then compare the [ages and log Bayes factors|Estimates].",
            ask="What became of the evidence, and why?",
            answer="The log Bayes factor falls to just over 1, and the age's interval now reaches past 100,000 years. "
            "The population shrank to 3,000 just as the allele was rising, so drift could have lifted an old, "
            "rare allele.",
            view="compare",
            panes=("selection", "age"),
            analysis=example("asip-horse"),
            pinned=example("asip-constant"),
        ),
        LessonStep(
            title="Another gene",
            look="The same comparison for MC1R, whose allele is first seen only 3,700 years ago. Look at [Selection] "
            "and the [log Bayes factors|Estimates].",
            ask="Does the history undo this result too?",
            answer="No. The log Bayes factor falls from about 13 to between 8 and 9, still very strong. This allele "
            "rose after the dip, among 16,000 horses, where drift is weak. What counts most is the size while the "
            "allele moves.",
            view="compare",
            panes=("selection", "age"),
            analysis=example("mc1r-horse"),
            pinned=example("mc1r-constant"),
        ),
    ),
)

_STARTS = example("tshr-chicken")
_ALWAYS = replace(_STARTS, name="Chicken TSHR, constant selection", model=replace(_STARTS.model, timing="constant"))

_TIMING = Lesson(
    "When did selection begin?",
    "Nearly all of today's chickens carry one allele of TSHR. Was it favoured from the start?",
    "Fit 2,100 years of real chicken DNA twice: with constant selection, and with selection that starts.",
    ("timing", "best_fit", "dependence"),
    (
        LessonStep(
            title="Assume it always acted",
            look="The dots in [Allele frequency] are real counts, from Roman times to today. The blue curve is a fit "
            "in which selection never changed.",
            ask="Does one steady rise describe the dots?",
            answer="Not well. The five oldest samples hold the allele at about 45%, and do not rise. To reach today's "
            "98% under one strength of selection, the curve must already be climbing there.",
            view="fit",
            analysis=_ALWAYS,
            scale="s",
        ),
        LessonStep(
            title="Let it start",
            look="That fit is now orange and dashed. In blue, the allele only drifts until a date that the fit must "
            "find. Compare the curves in [Allele frequency], then see the [Time of change] and the "
            "[estimates|Estimates].",
            ask="When did selection begin, and how strong was it?",
            answer="About 1,200 years ago, between 900 and 1,600. Loog and colleagues found about 1,100. s₂ rises from "
            "0.003 to nearly 0.005: a constant fit spreads a late push over the whole series, and so understates it.",
            view="compare",
            panes=("frequency", "change"),
            analysis=_STARTS,
            pinned=_ALWAYS,
            scale="s",
        ),
        LessonStep(
            title="Can you believe it?",
            look="[Checks] ranks the models by their log Bayes factors, and then changes one assumption at a time. "
            "[Reading] sums up both tables.",
            ask="How far ahead is a late start, and what does the evidence rest on?",
            answer="It leads the next model by only about 2, though every model of selection beats drift by over 40. "
            "Without the large modern sample, the log Bayes factor falls from 49 to about 2. And no bird dates from "
            "between 1,700 and 1,000 years ago, just when the start is likeliest.",
            view="fit",
            analysis=_STARTS,
            scale="s",
        ),
    ),
)

_ASIP = example("asip-horse")
_SLOW = LessonStep(
    title="Before convergence",
    look="Here the sampler makes only the small moves of the original paper. Press [Run], and [Stop] as soon as the "
    "[count of effective draws|Sampler] leaves 0. In [Traces], each colour is a chain with a start of its own.",
    ask="Do the chains tell the same story? Look at the age, and at R‑hat beside the buttons.",
    answer="No. The colours wander slowly, and keep apart for long stretches. R-hat is above 1.01, and it takes over "
    "ten draws to be worth one independent draw (ESS). The contours look like an answer, but do not trust them yet.",
    view="fit",
    analysis=_ASIP,
    moves="paper",
)

_CONVERGENCE = Lesson(
    "Has the chain converged?",
    "A sampler always gives an answer. How do you know when to believe it?",
    "Read traces, R-hat and the effective sample size on a slow sampler and on a fast one.",
    ("ess", "rhat", "warmup"),
    (
        _SLOW,
        replace(
            _SLOW,
            title="Why so slow",
            look="This is one chain, a move at a time. Press [Step] a few times, then [Skip 500]. Compare the two "
            "lines in [Distance covered].",
            ask="Many of the paper's moves are accepted. Why does α₁ still travel less with them alone?",
            answer="Each changes α or one piece of the path, and the rest holds it back. A guided jump replaces α, the "
            "age and the whole path at once. A good acceptance rate does not prove good mixing.",
            view="stepper",
            panes=("path", "walks"),
        ),
        replace(
            _SLOW,
            title="After convergence",
            look="Guided jumps are now on. Press [Run], and watch [Traces] until the [status|Sampler] says Converged.",
            ask="What three signs tell you that it is done?",
            answer="The colours overlap in one even band, R-hat is under 1.01, and the ESS has reached its target. "
            "Chains can still all miss the same region, so the green dotted lines add a second opinion from a method "
            "that does not sample.",
            view="fit",
            moves="guided",
            show_check=True,
        ),
    ),
)

LESSONS = {
    "drift": _DRIFT,
    "dominance": _DOMINANCE,
    "history": _HISTORY,
    "timing": _TIMING,
    "convergence": _CONVERGENCE,
}
PLACES = {  # by the value of `state.lesson`
    f"{key}/{number}": Place(key, number, lesson, step)
    for key, lesson in LESSONS.items()
    for number, step in enumerate(lesson.steps)
}
SET_UPS = [place.step.analysis for place in PLACES.values()]
