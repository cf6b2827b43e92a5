"""Work on every variant of a genotype panel."""

from concurrent.futures import Executor
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

from wfdash.api.files import File
from wfdash.api.importing import warn
from wfdash.io.intake import Choices, Intake
from wfdash.machine import all_cores, cores
from wfdash.model import History, Model

if TYPE_CHECKING:
    from pandas import DataFrame

    from wfdash.scanning.learning import Learned

_SCAN_MODEL = Model(origin="standing", dominance=0.5)


def scan(
    vcf: File,
    *,
    dates: File,
    history: File | History | None = None,
    model: Model = _SCAN_MODEL,
    executor: Executor | None = None,
    onset: bool = False,
    rank: bool = False,
    **choices: Any,
) -> "DataFrame":
    """The table of `wfdash scan`, a row a variant. It warns if the whole panel is more extreme than drift allows.

    :param vcf: the panel: a VCF, or a .geno or .bed file with its lists beside it.
    :param dates: its .anno, .janno or table of dates.
    :param history: population sizes in diploids, as a file or a `History`. None keeps the size at N0.
    :param model: of every variant. Its `error_rate` is the chance that a chromosome is miscalled.
    :param executor: any `concurrent.futures` executor, such as a Dask client's. None is a thread for each core.
    :param onset: whether to add the log Bayes factor for selection that starts, and its median time in years ago.
    :param rank: whether to add z, the rank among like variants, and the false discovery rate.
    :param choices: as for `import_files`, such as `generation_time` (years), `reference_size` (diploids) and `where`.

    >>> from pathlib import Path
    >>> _ = Path("panel.ind").write_text("".join(f"S{k} U Britain\\n" for k in range(40)))
    >>> _ = Path("dates.csv").write_text("id,years_ago\\n" + "".join(f"S{k},{4000 - 100 * k}\\n" for k in range(40)))
    >>> _ = Path("panel.snp").write_text("steady 2 0 100 A G\\nrising 2 0 200 A G\\n")
    >>> _ = Path("panel.geno").write_text("0121" * 10 + "\\n" + "2" * 15 + "1" * 10 + "0" * 15 + "\\n")
    >>> table = wfdash.scan("panel.geno", dates="dates.csv", generation_time=28)
    >>> list(table.id[table.log_bayes_factor > 5])
    ['rising']
    """
    from pandas import DataFrame

    from wfdash.io.importing import as_source
    from wfdash.io.source import Source
    from wfdash.scanning import Scan, ranks, rows

    intake = Intake(Choices(**choices))
    sizes = history if isinstance(history, History) else as_source(history)
    prepared = Scan.prepare(intake, Source.from_path(vcf), as_source(dates), sizes, model, onset=onset)
    warn(intake.notes)
    with nullcontext(executor) if executor else all_cores() as pool:
        found = rows.joined([block for block, _ in prepared.run(pool, workers=16 if executor else cores())])
    if (whole := ranks.inflation(found)) and whole.excessive:
        warn([f"{whole} wfdash.learn estimates a history from the panel."])
    table = {name: found[name] for name in rows.columns(onset=onset, rank=rank)} | (ranks.ranked(found) if rank else {})
    return DataFrame({name: rows.plain(name, values) for name, values in table.items()})


def learn(panel: File, *, dates: File, error_rate: float = 0.0, **choices: Any) -> "Learned":
    """The effective size through time, from how far a panel's variants drift.

    :param panel: a VCF, or a .geno or .bed file with its lists beside it.
    :param dates: its .anno, .janno or table of dates.
    :param error_rate: the chance that a chromosome is read as the other allele.
    :param choices: as for `import_files`, above all `generation_time` (years).
    :return: a value whose `history` is a `History`. Its `band` has (youngest, oldest, low, high) for each epoch: years
        ago, and the 90% interval in diploids. Its `notes`, which are also warnings, say what to beware of.

    Here 500 variants drift for 100 generations among 1,000 diploids, by the normal approximation.

    >>> import numpy as np
    >>> from pathlib import Path
    >>> rng = np.random.default_rng(1)
    >>> old = rng.uniform(0.3, 0.7, (500, 1))
    >>> new = rng.normal(old, np.sqrt(old * (1 - old) * 100 / 2000)).clip(0, 1)
    >>> np.savetxt("panel.geno", rng.binomial(2, np.hstack([old, new]).repeat(50, axis=1)), "%d", "")
    >>> _ = Path("panel.ind").write_text("".join(f"S{k} U Britain\\n" for k in range(100)))
    >>> _ = Path("panel.snp").write_text("".join(f"rs{k} 1 0 {k + 1}000000 A G\\n" for k in range(500)))
    >>> _ = Path("dates.csv").write_text("id,years_ago\\n" + "".join(f"S{k},{2500 * (k < 50)}\\n" for k in range(100)))
    >>> learned = wfdash.learn("panel.geno", dates="dates.csv", generation_time=25)
    >>> round(learned.history.epochs[0].end_size, -3)
    1000.0
    """
    intake = Intake(Choices(**choices))
    learned = learn_from(intake, panel, dates, error_rate)
    warn([*intake.notes, *learned.notes])
    return learned


def learn_from(intake: Intake, panel: File, dates: File, error_rate: float) -> "Learned":
    from wfdash.io.importing import as_source
    from wfdash.io.source import Source
    from wfdash.scanning import learning
    from wfdash.scanning.scan import open_cohort

    model = Model(error_rate=error_rate)
    cohort = open_cohort(intake, Source.from_path(panel), as_source(dates))
    with all_cores() as pool:
        return learning.learn(cohort, intake.scale("generation_time"), model.error_rate, pool.map)
