"""`wfdash scan`: the evidence for selection at every variant of a panel."""

import argparse
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from wfdash.cli.import_ import add_shared_options, model_changes, reporting
from wfdash.machine import cores
from wfdash.model import InputError

if TYPE_CHECKING:
    from wfdash.scanning.ranks import Tally

T = TypeVar("T")


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "scan",
        help="weigh the evidence for selection at every variant of a panel",
        description="Write a table of every variant's Bayes factor, s and its 90% interval. Ctrl-C keeps the rows so "
        "far, marked as unfinished, and --resume goes on from there.",
    )
    add = parser.add_argument
    add("vcf", metavar="PANEL", help="a VCF, plain or gzipped, or a .geno or .bed file with its lists beside it")
    add("--dates", required=True, metavar="FILE", help="a table with the name and the date of each specimen")
    add_shared_options(parser, origin="standing", dominance="0.5")
    add("--alpha-bound", type=float, metavar="A", help="the prior's bound, for every locus (default: from the dates)")
    add("--error-rate", type=float, default=0.0, metavar="E", help="the chance of a miscall (default 0)")
    add("--onset", action="store_true", help="add the Bayes factor and the time for selection that starts")
    add("--rank", action="store_true", help="add each variant's rank among its like, and its false discovery rate")
    add("--threads", type=int, metavar="K", help="(default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="use this Dask cluster rather than threads")
    add("--out", type=Path, metavar="FILE.csv", help="write here rather than to standard output; .tsv gives tabs")
    add("--resume", action="store_true", help="go on from the unfinished table of the same command, if there is one")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from tqdm import tqdm

    from wfdash.io.importing import as_source
    from wfdash.io.source import Source
    from wfdash.scanning import DEFAULT_MODEL, Scan
    from wfdash.scanning.ranks import Tally, ranked
    from wfdash.scanning.resuming import find_unfinished
    from wfdash.scanning.rows import columns
    from wfdash.scanning.table import open_table

    _check_options(args)
    with reporting(args) as intake:
        model = replace(DEFAULT_MODEL, error_rate=args.error_rate, **model_changes(args))
        files = Source.from_path(args.vcf), as_source(args.dates), as_source(args.history)
        scan = Scan.prepare(intake, *files, model, onset=args.onset)
    tally, names = Tally(), columns(onset=args.onset, rank=args.rank)
    with _executor(args) as (executor, workers):
        earlier = find_unfinished(args.out, names, scan, executor) if args.resume else None
        if args.resume:
            _say(f"Going on from {earlier.path}." if earlier else "No unfinished table was found, so the scan starts.")
        with (
            _stop_signal() as stop,
            open_table(args.out, names, earlier.path if earlier else None) as table,
            tqdm(
                total=1,
                bar_format="Scanning {percentage:3.0f}% |{bar}| {remaining}{postfix}",
                disable=None,
                leave=False,
            ) as bar,
            suppress(KeyboardInterrupt),
        ):
            for rows in earlier or ():
                table.write(rows)
                tally.add(rows)
            with closing(scan.run(executor, workers=workers, skip=table.rows, stop=stop.is_set)) as blocks:
                for rows, progress in _from_cluster(blocks) if args.scheduler else blocks:
                    table.write(rows)
                    tally.add(rows)
                    bar.set_postfix_str(f"{tally.variants:,} variants", refresh=False)
                    bar.update(progress - bar.n)
            table.finished = not stop.is_set()
            table.ranks = ranked(tally.rows) if args.rank and table.finished else None
    _say(f"{'' if table.finished else 'Unfinished: stopped after '}{tally}")
    if table.finished:
        _review(tally, table.ranks and table.ranks["fdr"])
    if table.path:
        _say(f"Saved {table.path}" + ("" if table.finished else "\nTo go on, give the same command with --resume."))
    return 0 if table.finished else 130


def _check_options(args: argparse.Namespace) -> None:
    if args.threads is not None and not 1 <= args.threads <= 1024:
        raise InputError(f"--threads must be from 1 to 1,024, but is {args.threads}.")
    for option in ("rank", "resume"):
        if getattr(args, option) and (not args.out or (args.out.exists() and not args.out.is_file())):
            raise InputError(f"--{option} reads the table again, so it needs a file. Add --out FILE.csv.")


def _review(tally: "Tally", fdr: Any) -> None:
    from wfdash.results.wording import counted
    from wfdash.scanning.ranks import inflation

    if fdr is not None:
        _say(f"At a false discovery rate of 5%: {counted(int((fdr <= 0.05).sum()), 'variant')}.")
    if (whole := inflation(tally.rows)) and whole.excessive:
        _say(f"Warning: {whole} Estimate a history from the panel with `wfdash learn`.")
        first = "scan with --rank, then " * (fdr is None)
        _say(f"To see the excess: {first}wfdash export TABLE drift.pdf --plots quantile")
    elif whole:
        _say(str(whole))


def _say(text: str) -> None:
    print(text, file=sys.stderr)


@contextmanager
def _executor(args: argparse.Namespace) -> Iterator[tuple[Executor, int]]:
    """An executor, and how many tasks it runs at once."""
    if not args.scheduler:
        with ThreadPoolExecutor(args.threads or cores()) as threads:
            yield threads, args.threads or cores()
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install wfdash with its extra, as wfdash[dask].") from None
    try:
        client = Client(args.scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {args.scheduler} ({error}). Check the address.") from None
    with client:
        if not (workers := sum(client.nthreads().values())):
            print("The cluster has no workers yet. Waiting for one.", file=sys.stderr)
            client.wait_for_workers(1)
        yield client.get_executor(pure=False), args.threads or max(workers, 16)


def _from_cluster(blocks: Iterator[T]) -> Iterator[T]:
    try:
        yield from blocks
    except InputError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        raise InputError(f"the cluster failed ({cause}). Check that it runs this version of wfdash.") from None


@contextmanager
def _stop_signal() -> Iterator[threading.Event]:
    """Ctrl-C, or a job scheduler's SIGTERM, ends the scan after the next block. A second ends it at once."""
    stop = threading.Event()

    def handle(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, handle) for number in signals}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
