"""Open what wfdash saved."""

from wfdash.io.analysis_file import FORMAT, USE_IMPORT, loads
from wfdash.io.source import Source
from wfdash.model import Analysis, InputError
from wfdash.results.posterior import Posterior


def reopen(source: Source) -> Analysis | Posterior:
    """The posterior in a saved run, or the analysis in an analysis file. An InputError names the file."""
    if not (is_run(source) or source.name.lower().endswith(".nc")):
        return read_analysis(source)
    from wfdash.io.export.run_file import read_run  # HDF5 is slow to load

    return read_run(source)


def is_run(source: Source) -> bool:
    with source.blamed():
        return source.head.startswith(b"\x89HDF")


def seems_json(source: Source) -> bool:
    return source.opening.startswith("{") or f'"{FORMAT}"' in source.opening[:1000]


def read_analysis(source: Source) -> Analysis:
    """The analysis in a JSON file of any usual encoding. An InputError names the file."""
    with source.blamed():
        if source.opening and not seems_json(source):
            raise InputError(f"this is not an analysis file. {USE_IMPORT}")
        return loads(source.text())
