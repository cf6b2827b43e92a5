"""Opening, saving and plotting."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from wfdash.examples import EXAMPLES, example
from wfdash.io.export.options import DEFAULT_PLOTS, format_of, needs_check, one_of, table_of
from wfdash.io.saving import write_atomic
from wfdash.model import Analysis, InputError
from wfdash.results.posterior import Posterior

if TYPE_CHECKING:
    from wfdash.plots import Scene

File = str | PathLike[str]
Scale = Literal["alpha", "s"]


def load(path: File) -> Analysis | Posterior:
    """The posterior in a saved run, or the analysis in an analysis file.

    :param path: a .nc or .json file that this or an earlier wfdash wrote.

    >>> import tempfile, wfdash
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     wfdash.save(wfdash.example("medionigra-moth"), f"{folder}/moth.json")
    ...     len(wfdash.load(f"{folder}/moth.json").samples)
    52
    """
    from wfdash.io.load import reopen
    from wfdash.io.source import Source

    return reopen(Source.from_path(path))


def save(
    value: Analysis | Posterior,
    path: File,
    *,
    plots: str | Sequence[str] = DEFAULT_PLOTS,
    preset: Literal["column", "page", "slide"] = "page",
    dpi: float = 300,
    table: Literal["summary", "draws", "bands", "checks"] | None = None,
    pinned: Posterior | None = None,
    scale: Scale = "alpha",
    show_prior: bool = False,
    show_check: bool = False,
) -> None:
    """Write what the suffix of `path` names. If that fails, an older file of that name stays whole.

    :param value: an analysis, saved as .json, or its history as Demes (.yaml). Or a posterior, saved as a figure
        (.pdf, .svg, .png), a table (.csv), the report (.html), a saved run (.nc), or all of these (.zip). The report
        and the table of checks first run `wfdash.check`, unless the posterior came with one.
    :param path: the file to write.
    :param plots: a figure's panels, from those that `plot` names.
    :param preset: a figure's size: "column" is 89 mm wide, "page" 183 mm, and "slide" is 16:9.
    :param dpi: a PNG's resolution, in dots an inch.
    :param table: what a .csv holds. By default it is the one in the file's name, or else the summary.
    :param pinned: a second posterior, shown for comparison.
    :param scale: "alpha" shows selection as α = 2·N₀·s, and "s" as the gain in fitness each generation.
    :param show_prior: whether to draw the prior behind the posterior.
    :param show_check: whether to lay the grid's posterior over the sampler's.

    >>> import tempfile, wfdash
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     wfdash.save(wfdash.fit("medionigra-moth", engine="grid"), path := f"{folder}/bands.csv")
    ...     Path(path).read_text().splitlines()[0]
    'years_ago,q05,q25,q50,q75,q95'
    """
    if isinstance(value, Analysis):
        write_atomic(path, _analysis_text(value, path).encode())
        return
    from wfdash.api.fitting import with_check
    from wfdash.io.export import files

    scene = _scene(value, pinned, scale, show_prior, show_check)
    names = [plots] if isinstance(plots, str) else plots
    form, kind = format_of(path), table or table_of(path)
    if needs_check(form, kind):
        scene = replace(scene, posterior=with_check(value))
    write_atomic(path, files.to_bytes(scene, form, plots=names, table=kind, preset=preset, dpi=dpi))


def plot(
    posterior: Posterior,
    name: str = "frequency",
    *,
    pinned: Posterior | None = None,
    scale: Scale = "alpha",
    show_prior: bool = False,
    show_check: bool = False,
) -> Any:
    """One of the page's plots as a HoloViews layout, which a notebook displays.

    :param posterior: from `fit` or `load`.
    :param name: "frequency", "selection", "marginals", "age", "change", "predictive" or "traces".
    :param pinned: a second posterior, shown for comparison.
    :param scale: "alpha" shows selection as α = 2·N₀·s, and "s" as the gain in fitness each generation.
    :param show_prior: whether to draw the prior behind the posterior.
    :param show_check: whether to lay the grid's posterior over the sampler's.

    >>> import wfdash
    >>> type(wfdash.plot(wfdash.fit("medionigra-moth", engine="grid"), "selection", scale="s")).__name__
    'Layout'
    """
    from wfdash.io.export.files import charts
    from wfdash.plots.holo import layout

    return layout(*charts(_scene(posterior, pinned, scale, show_prior, show_check), [name]))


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
