"""Open what wfdash saved."""

from wfdash.io.load import read_analysis
from wfdash.io.source import Source
from wfdash.model import Analysis
from wfdash.results.posterior import Posterior


def reopen(source: Source) -> Analysis | Posterior:
    """The posterior in a saved run, or the analysis in an analysis file. An InputError names the file."""
    with source.blamed():
        is_run = source.head.startswith(b"\x89HDF") or source.name.lower().endswith(".nc")
    if not is_run:
        return read_analysis(source)
    from wfdash.io.export.run_file import read_run  # HDF5 is slow to load

    return read_run(source)
