"""The saved run: a whole posterior as netCDF-4, in the groups that ArviZ expects."""

import io
import json
from collections.abc import Mapping
from typing import Any, get_args

import h5netcdf
import h5py
import numpy as np

from wfdash.io import analysis_file
from wfdash.io.limits import MB
from wfdash.io.source import Source
from wfdash.model import Analysis, InputError, by_date
from wfdash.model.errors import number
from wfdash.results.posterior import FREQUENCY_LEVELS, Array, Diagnostic, Posterior, Status
from wfdash.version import __version__

FORMAT = "wfdash-run"
VERSION = 1
MAX_BYTES = 200 * MB
MAX_NUMBERS = 20_000_000  # in all the arrays that are read, once unpacked

_MAGIC = b"\x89HDF\r\n\x1a\n"
_FIT = "total_log_likelihood"  # ArviZ keeps the name log_likelihood for one value an observation
_CHECK = "check_"


def to_bytes(posterior: Posterior) -> bytes:
    buffer = io.BytesIO()
    with h5netcdf.File(buffer, "w") as file:
        file.attrs.update(format=FORMAT, version=VERSION, wfdash_version=__version__, status=posterior.status)
        file.attrs["analysis"] = analysis_file.dumps(posterior.analysis)
        years, chromosomes, derived = np.array(by_date(posterior.analysis.samples)).T
        _write(file, "observed_data", {"years_ago": years}, {"chromosomes": chromosomes, "derived": derived})
        _write_posterior(file, posterior, "")
        if posterior.check:
            _write_posterior(file, posterior.check, _CHECK)
    return buffer.getvalue()


def read_run(source: Source) -> Posterior:
    """An InputError names the file."""
    with source.blamed():
        return from_bytes(source.read(MAX_BYTES))


def from_bytes(data: bytes) -> Posterior:
    if not data.startswith(_MAGIC):
        raise InputError("this is not a saved run. Make one with `wfdash fit --out`, or in the Export view.")
    try:
        with h5py.File(io.BytesIO(data), "r") as file:
            _check_format(file.attrs)
            reader = _Reader(file, analysis_file.loads(file.attrs["analysis"]))
            return reader.posterior("", reader.posterior(_CHECK) if f"{_CHECK}run" in file.attrs else None)
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, AttributeError, RuntimeError, OverflowError) as error:
        cause = str(error).strip("'\"")[:120]
        raise InputError(f"the saved run is damaged or cut short ({cause}). Save or copy it again.") from None


def _write_posterior(file: h5netcdf.File, posterior: Posterior, prefix: str) -> None:
    for stage, draws in (("", posterior.draws), ("warmup_", posterior.warmup)):
        if not draws:
            continue
        chains, count = draws["alpha2"].shape
        index = {"chain": np.arange(chains), "draw": np.arange(count)}
        values = {name: draws[name] for name in posterior.parameters}
        values |= {f"s{i}": posterior.analysis.units.to_s(draws[f"alpha{i}"]) for i in (1, 2)}
        group = _write(file, f"{prefix}{stage}posterior", index, values)
        group.attrs.update(inference_library="wfdash", inference_library_version=__version__)
        _write(file, f"{prefix}{stage}sample_stats", index, {_FIT: draws["log_likelihood"]})
    grid = {"level": FREQUENCY_LEVELS, "years_ago": posterior.years_ago}
    _write(file, f"{prefix}frequency", grid, {"quantiles": posterior.frequency})
    keys = ("engine", "status", "seed", "moves", "target_ess", "thinning", "cpu_seconds", "log_bayes_factor")
    run = {key: getattr(posterior, key) for key in (*keys, "standing_log_bayes_factor", "p_lost", "p_fixed", "notes")}
    run |= {"diagnostics": dict(posterior.diagnostics), "acceptance": dict(posterior.acceptance)}
    file.attrs[f"{prefix}run"] = json.dumps(run, default=lambda value: value.item())


def _write(file: h5netcdf.File, name: str, index: Mapping[str, Any], arrays: Mapping[str, Array]) -> h5netcdf.Group:
    group = file.create_group(name)
    group.dimensions = {dimension: len(values) for dimension, values in index.items()}
    for dimension, values in index.items():
        group.create_variable(dimension, (dimension,), data=values)
    for key, values in arrays.items():
        packing = {"compression": "gzip", "shuffle": True, "fletcher32": True} if values.size else {}
        group.create_variable(key, tuple(index), data=values, **packing)
    return group


def _check_format(attributes: Mapping[str, Any]) -> None:
    if not isinstance(name := attributes.get("format"), str) or name != FORMAT:
        raise InputError("this netCDF file is not a run saved by wfdash. Make one with `wfdash fit --out`.")
    if (version := int(np.ravel(attributes["version"])[0])) > VERSION:
        raise InputError(f"the saved run has format version {version}, newer than this wfdash reads. Upgrade wfdash.")


class _Reader:
    """The file may come from anyone, so nothing is read before it is known to be small and inside the file."""

    def __init__(self, file: h5py.File, analysis: Analysis):
        self._file, self._analysis, self._numbers = file, analysis, 0

    def posterior(self, prefix: str, check: Posterior | None = None) -> Posterior:
        run = json.loads(self._file.attrs[f"{prefix}run"])
        years_ago = self._array(f"{prefix}frequency", "years_ago")
        frequency = self._array(f"{prefix}frequency", "quantiles")
        draws = self._draws(prefix)
        warmup = self._draws(f"{prefix}warmup_") if f"{prefix}warmup_posterior" in list(self._file) else {}
        _require(draws["alpha2"].size and all(np.isfinite(draws[n]).all() for n in list(draws)[:-1]), "the draws")
        _require(not warmup or len(warmup["alpha2"]) == len(draws["alpha2"]), "the warm-up")
        _require(years_ago.ndim == 1 and years_ago.size and (np.diff(years_ago) >= 0).all(), "the times")
        _require(frequency.shape == (len(FREQUENCY_LEVELS), len(years_ago)), "the frequencies")
        _require(np.isfinite(years_ago).all() and np.isfinite(frequency).all(), "the frequencies")
        _require(run["engine"] in ("path", "grid") and run["status"] in get_args(Status), "the engine and status")
        _require(run["moves"] in ("guided", "paper", None), "the moves")
        return Posterior(
            analysis=self._analysis,
            engine=run["engine"],
            status=run["status"],
            draws=draws,
            warmup=warmup,
            years_ago=years_ago,
            frequency=frequency,
            p_lost=float(run["p_lost"]),
            p_fixed=float(run["p_fixed"]),
            cpu_seconds=float(run["cpu_seconds"]),
            log_bayes_factor=_optional(run["log_bayes_factor"]),
            standing_log_bayes_factor=_optional(run.get("standing_log_bayes_factor")),
            thinning=int(number(run["thinning"], "thinning", 1, 1e12)),
            diagnostics={name: Diagnostic(*map(float, pair)) for name, pair in run["diagnostics"].items()},
            acceptance={move: (int(accepted), int(tried)) for move, (accepted, tried) in run["acceptance"].items()},
            seed=None if run["seed"] is None else int(run["seed"]),
            moves=run["moves"],
            target_ess=_optional(run["target_ess"]),
            notes=tuple(map(str, run["notes"])),
            check=check,
        )

    def _draws(self, prefix: str) -> dict[str, Array]:
        names = ("alpha1", "alpha2", "age_years") if self._analysis.model.origin == "mutation" else ("alpha1", "alpha2")
        draws = {name: self._array(f"{prefix}posterior", name) for name in names}
        draws["log_likelihood"] = self._array(f"{prefix}sample_stats", _FIT)
        _require(len({values.shape for values in draws.values()}) == 1 and draws["alpha2"].ndim == 2, "the draws")
        return draws

    def _array(self, *path: str) -> Array:
        node = self._file
        for name in path:
            _require(isinstance(node.get(name, getlink=True), h5py.HardLink), "/".join(path))
            node = node[name]
        _require(not node.is_virtual and not node.external and node.dtype.kind in "fiu", "/".join(path))
        self._numbers += max(node.size, np.prod(node.chunks or 0, dtype=float))
        if self._numbers > MAX_NUMBERS:
            raise InputError(f"the saved run unpacks to more than the limit of {MAX_NUMBERS:,} numbers.")
        return np.asarray(node[()], dtype=float)


def _optional(value: Any) -> float | None:
    return None if value is None else float(value)


def _require(condition: object, what: str) -> None:
    if not condition:
        raise ValueError(f"{what} could not be read")
