"""The sampler's chains, draw by draw."""

from dataclasses import replace

import numpy as np

from wfdash.plots import style
from wfdash.plots.axes import Axis, compress, round_limits
from wfdash.plots.chart import Chart, Frame, Key, Look, Mark, band, message, segments
from wfdash.plots.scene import Scene
from wfdash.plots.timeline import knee_of, time_axis
from wfdash.results.posterior import Array, Posterior

_POINTS = 800  # in a frame, all chains together
_WARMUP = Look(style.SHADE, alpha=0.2)
_PLACES = {  # for a number of traces, the row, column and width of each
    2: ((0, 0, 2), (1, 0, 2)),
    3: ((0, 0, 1), (0, 1, 1), (1, 0, 2)),
    4: ((0, 0, 1), (0, 1, 1), (1, 0, 1), (1, 1, 1)),
}


def traces(scene: Scene) -> Chart:
    """α₁, α₂, the age and the log likelihood: a colour a chain, with the warm-up shaded."""
    run = scene.posterior if scene.posterior and scene.posterior.engine == "path" else None
    model = (run.analysis if run else scene.analysis).model
    titles = {name: style.symbol(name, scene.scale) for name in ("alpha1", "alpha2")}
    if model.dominance == 0:
        del titles["alpha1"]
    titles |= {"age_years": "Age (years ago)"} if model.origin == "mutation" else {}
    titles |= {"log_likelihood": "Log likelihood"}
    frames = {}
    for index, (name, title) in enumerate(titles.items()):
        frame = _trace(scene, run, name) if run else _empty(name)
        row, column, width = _PLACES[len(titles)][index]
        x = frame.x if row else replace(frame.x, label="", ticks=None if len(titles) == 3 else ())
        frames[name] = replace(frame, x=x, title=title, cell=(row, column), width=width)
    chains = len(run.draws["alpha2"]) if run else 0
    colours = style.CHAINS[:chains] if chains <= len(style.CHAINS) else ()
    keys = tuple(Key(f"{i + 1}" if i else "Chain 1", "line", Look(colour, 2)) for i, colour in enumerate(colours))
    badge = scene.badge if run else ""
    return Chart("Sampler traces", frames, (1, 1), (1, 1), badge, scene.presentation, keys, aspect=0.9)


def _draw_axis(end: float) -> Axis:
    return Axis(-0.02 * end, end, "Iteration", count=3, link="iteration", compact=True)


def _empty(name: str) -> Frame:
    x, y = _draw_axis(1000), Axis(0, 1, count=0, knee=1 if name == "age_years" else None, compact=True)
    return Frame(replace(x, count=0), y, {"empty": message(x, y, "No draws")})


def _trace(scene: Scene, run: Posterior, name: str) -> Frame:
    kept = run.draws[name]
    warm = run.warmup.get(name, kept[:, :0])
    length, most = warm.shape[1] + kept.shape[1] * run.thinning, max(_POINTS // len(kept), 50)
    stride = 2 ** max(0, int(np.ceil(np.log2(max(length, 1) / most))))  # a power of two, so old points stay put
    early, late = np.arange(0, warm.shape[1], stride), np.arange(0, kept.shape[1], max(stride // run.thinning, 1))
    iteration = np.r_[early, warm.shape[1] + late * run.thinning]
    values = np.concatenate([warm[:, early], kept[:, late]], axis=1)
    truth, knee = None, None
    if name == "age_years":
        knee = knee_of(time_axis([run.analysis]))
        values = compress(values, knee)
        truth = float(compress(age, knee)) if scene.truth and (age := scene.truth.age_years) else None
    elif name != "log_likelihood":
        values, truth = values * scene.factor(run.analysis), scene.true_selection(name)
    x = _draw_axis(max(length - 1, 1))
    y = Axis(*_limits(values, len(early), name, truth), count=2 if knee else 3, knee=knee, compact=True)
    colours = [style.CHAINS[chain % len(style.CHAINS)] for chain in range(len(values))]
    columns = {"x": np.tile(iteration, (len(values), 1)), "y": np.where(np.isfinite(values), values, np.nan)}
    marks = {
        "warm-up": band([x.start, warm.shape[1]], y.at(-1), y.at(2), _WARMUP, "Warm-up"),
        "chains": Mark(
            "lines", {k: v.astype(float) for k, v in columns.items()} | {"colour": colours}, Look(size=1, alpha=0.75)
        ),
    }
    if truth is not None:
        marks["truth"] = segments(0, truth, x.end, truth, Look(style.TRUTH, 2), "Truth")
    return Frame(x, y, marks)


def _limits(values: Array, warm: int, name: str, truth: float | None) -> tuple[float, float]:
    """A chain's start may have a log likelihood so poor that it would flatten the rest, so that is left off."""
    shown = values[:, warm:] if name == "log_likelihood" and values.shape[1] > warm else values
    finite = np.r_[shown[np.isfinite(shown)], [] if truth is None else [truth]]
    return round_limits(finite.min(), finite.max()) if finite.size else (0, 1)
