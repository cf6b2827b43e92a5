"""The functions of the Python API. The command line calls them too. Each imports only what it needs."""

import warnings
from collections.abc import Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from wfdash.examples import EXAMPLES, example
from wfdash.io.export.options import DEFAULT_PLOTS, format_of, one_of, table_of
from wfdash.io.saving import write_atomic
from wfdash.model import Analysis, History, InputError, Model, by_date
from wfdash.results.posterior import Posterior
from wfdash.results.reading import read
from wfdash.results.summary import summarise

if TYPE_CHECKING:
    from pandas import DataFrame

    from wfdash.plots import Scene

__all__ = ["example", "fit", "import_files", "load", "plot", "read", "save", "scan", "simulate", "summarise"]

File = str | PathLike[str]
Scale = Literal["alpha", "s"]
_SCAN_MODEL = Model(origin="standing", dominance=0.5)


def fit(
    analysis: Analysis | File,
    *,
    engine: Literal["path", "grid"] = "path",
    seed: int = 1,
    chains: int = 4,
    ess: float = 1000,
    moves: Literal["guided", "paper"] = "guided",
    time_limit: float = 600,
    progress: bool = False,
) -> Posterior:
    """The posterior of an analysis, of an analysis file, or of the example with that name.

    The path engine samples until every quantity has `ess` effective draws or `time_limit` seconds have passed, and is
    then checked against the grid engine. The grid engine draws nothing at random, and has no options.
    """
    from wfdash import fitting

    analysis = as_analysis(analysis)
    if one_of("engine", engine, ("path", "grid")) == "grid":
        return fitting.run_grid(analysis)
    return fitting.run_sampler(
        analysis, progress, seed=seed, chains=chains, ess=ess, moves=moves, time_limit=time_limit
    )


def load(path: File) -> Analysis | Posterior:
    """The posterior in a saved run, or the analysis in an analysis file."""
    from wfdash.io.export.reopen import reopen
    from wfdash.io.source import Source

    return reopen(Source.from_path(path))


def save(
    value: Analysis | Posterior,
    path: File,
    *,
    plots: str | Sequence[str] = DEFAULT_PLOTS,
    preset: Literal["column", "page", "slide"] = "page",
    dpi: float = 300,
    table: Literal["summary", "draws", "bands"] | None = None,
    pinned: Posterior | None = None,
    scale: Scale = "alpha",
    show_prior: bool = False,
    show_check: bool = False,
) -> None:
    """Write what the suffix of `path` names. If that fails, an older file of that name stays whole.

    An analysis is saved as .json, or its history as Demes (.yaml). A posterior is saved as a figure of `plots` (.pdf,
    .svg, .png), a `table` (.csv: by default the one in the file's name, or else the summary), the report (.html), a
    saved run (.nc), or all of these (.zip). `pinned` is a second posterior, shown for comparison.
    """
    if isinstance(value, Analysis):
        write_atomic(path, _analysis_text(value, path).encode())
        return
    from wfdash.io.export import files

    scene = _scene(value, pinned, scale, show_prior, show_check)
    names = [plots] if isinstance(plots, str) else plots
    data = files.to_bytes(scene, format_of(path), plots=names, table=table or table_of(path), preset=preset, dpi=dpi)
    write_atomic(path, data)


def plot(
    posterior: Posterior,
    name: str = "frequency",
    *,
    pinned: Posterior | None = None,
    scale: Scale = "alpha",
    show_prior: bool = False,
    show_check: bool = False,
) -> Any:
    """One of the page's plots as a HoloViews layout, which a notebook displays. The options are those of `save`."""
    from wfdash.io.export.files import charts
    from wfdash.plots.holo import layout

    return layout(*charts(_scene(posterior, pinned, scale, show_prior, show_check), [name]))


def import_files(
    samples: File, *, history: File | None = None, dates: File | None = None, model: Model | None = None, **choices: Any
) -> Analysis:
    """An analysis from a table, a VCF or another tool's input. Whatever had to be assumed is raised as a warning.

    `choices` are those of `wfdash import`: generation_time, reference_size, time_unit, locus, deme, swap and so on.
    """
    from wfdash.io import importing

    imported = importing.import_files(samples, history=history, dates=dates, model=model, **choices)
    _warn(imported.notes)
    return imported.analysis


def scan(
    vcf: File,
    *,
    dates: File,
    history: File | None = None,
    model: Model = _SCAN_MODEL,
    executor: Executor | None = None,
    **choices: Any,
) -> "DataFrame":
    """The table of `wfdash scan`, a row a variant. It runs on threads, or on any `concurrent.futures` executor."""
    from pandas import DataFrame

    from wfdash.io.importing import as_source
    from wfdash.io.intake import Choices, Intake
    from wfdash.io.source import Source
    from wfdash.machine import cores
    from wfdash.scanning import Locus, Scan

    intake = Intake(Choices(**choices))
    prepared = Scan.prepare(intake, Source.from_path(vcf), as_source(dates), as_source(history), model)
    _warn(intake.notes)
    with nullcontext(executor) if executor else ThreadPoolExecutor(cores()) as pool:
        blocks = prepared.run(pool, block=32, in_flight=256 if executor else 2 * cores())
        return DataFrame([locus for loci, _ in blocks for locus in loci], columns=list(Locus._fields))


def simulate(
    template: Analysis | File | None = None,
    *,
    s2: float,
    s1: float | None = None,
    age_years: float | None = None,
    start_frequency: float | None = None,
    years_ago: Sequence[float] | None = None,
    chromosomes: float | None = None,
    size: float | None = None,
    generation_time: float | None = None,
    keep_lost: bool = False,
    seed: int = 1,
) -> Analysis:
    """Samples from a discrete Wright-Fisher trajectory, with its `truth`. Give `age_years` or `start_frequency`.

    `template` gives the history, the priors and the sampling design. `years_ago`, `chromosomes`, a constant `size`
    and `generation_time` replace parts of it. s1 is half of s2 unless given.
    """
    from wfdash.model import simulate as simulator

    scenario = simulator.Scenario(
        s1=s2 / 2 if s1 is None else s1,
        s2=s2,
        age_years=age_years,
        start_frequency=start_frequency,
        keep_lost=keep_lost,
    )
    if template is None:
        samples = simulator.even_design(10, 0.9 * (age_years or 10_000), 40)
        template = Analysis(samples=samples, history=History.constant(1e4), generation_time=25, reference_size=1e4)
    template = as_analysis(template)
    changes: dict[str, Any] = {} if generation_time is None else {"generation_time": generation_time}
    if size is not None:
        changes |= {"history": History.constant(size), "reference_size": size}
    if years_ago is not None or chromosomes is not None:
        sizes = [count for _, count, _ in by_date(template.samples)]
        each = max(1, round(sum(sizes) / len(sizes))) if chromosomes is None else chromosomes
        changes["samples"] = simulator.design(template.dates if years_ago is None else years_ago, each)
    return simulator.simulate(replace(template, **changes), scenario, seed)


def as_analysis(value: Analysis | File) -> Analysis:
    """An analysis as it is, that of a file or a saved run, or else the example of that name."""
    if isinstance(value, Analysis):
        return value
    if not isinstance(value, str | PathLike):
        raise InputError(f"an Analysis, a file or an example's name is needed here, not {type(value).__name__}.")
    if not Path(value).is_file():
        if value in EXAMPLES:
            return example(str(value))
        if value != "-" and not Path(value).suffix and not Path(value).exists():
            raise InputError(f"{value}: there is no such file or example. The examples are {', '.join(EXAMPLES)}.")
    loaded = load(value)
    return loaded.analysis if isinstance(loaded, Posterior) else loaded


def _analysis_text(analysis: Analysis, path: File) -> str:
    from wfdash.io import analysis_file, demes_file

    match Path(path).suffix.lower():
        case ".json":
            return analysis_file.dumps(analysis)
        case ".yaml" | ".yml":
            return demes_file.dumps(analysis.history, analysis.generation_time)
    raise InputError(
        f"{path}: an analysis is saved as .json, or its history as .yaml. For anything else, fit it first."
    )


def _scene(posterior: Posterior, pinned: Posterior | None, scale: Scale, show_prior: bool, show_check: bool) -> "Scene":
    from wfdash.plots import Scene

    for value in (posterior, posterior if pinned is None else pinned):
        if not isinstance(value, Posterior):
            raise InputError(f"a Posterior is needed here, not {type(value).__name__}. Get one from fit or load.")
    one_of("scale", scale, ("alpha", "s"))
    return Scene(posterior.analysis, posterior, pinned, scale, show_check=show_check, show_prior=show_prior)


def _warn(notes: Sequence[str]) -> None:
    for note in notes:
        warnings.warn(str(note), stacklevel=3)
