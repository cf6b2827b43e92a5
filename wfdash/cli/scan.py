"""`wfdash scan`: the evidence for selection at every variant of a VCF."""

import argparse
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from wfdash.cli.import_ import add_shared_options, model_changes, reporting
from wfdash.machine import cores
from wfdash.model import InputError

_THREAD_BLOCK, _CLUSTER_BLOCK = 8, 100  # variants a task; a cluster's tasks cost more to send

T = TypeVar("T")


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "scan",
        help="weigh the evidence for selection at every variant of a VCF",
        description="Run the grid engine on every variant, and write a table of the Bayes factor, s and its 90% "
        "interval. Ctrl-C keeps the rows so far, marked as unfinished.",
    )
    add = parser.add_argument
    add("vcf", metavar="VCF", help="plain or gzipped")
    add("--dates", required=True, metavar="FILE", help="a table with the name and the date of each specimen")
    add_shared_options(parser, origin="standing", dominance="0.5")
    add("--alpha-bound", type=float, metavar="A", help="the prior's bound, for every locus (default: from the dates)")
    add("--threads", type=int, metavar="K", help="(default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="use this Dask cluster rather than threads")
    add("--out", type=Path, metavar="FILE.csv", help="write here rather than to standard output; .tsv gives tabs")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from tqdm import tqdm

    from wfdash.io.importing import as_source
    from wfdash.io.source import Source
    from wfdash.scanning import DEFAULT_MODEL, Scan, Tally, open_table

    if args.threads is not None and not 1 <= args.threads <= 1024:
        raise InputError(f"--threads must be from 1 to 1,024, but is {args.threads}.")
    with reporting(args) as intake:
        vcf, model = Source.from_path(args.vcf), replace(DEFAULT_MODEL, **model_changes(args))
        scan = Scan.prepare(intake, vcf, as_source(args.dates), as_source(args.history), model)
    tally = Tally()
    with (
        _executor(args) as (executor, workers),
        _stop_signal() as stop,
        open_table(args.out) as table,
        tqdm(total=vcf.size, unit="B", unit_scale=True, disable=None, leave=False, desc="Scanning") as bar,
    ):
        block = _CLUSTER_BLOCK if args.scheduler else _THREAD_BLOCK
        blocks = scan.run(executor, block=block, in_flight=2 * workers + 1, stop=stop.is_set)
        with suppress(KeyboardInterrupt):
            for loci, read in _from_cluster(blocks) if args.scheduler else blocks:
                table.write(loci)
                tally.add(loci)
                bar.set_postfix_str(f"{tally.variants:,} variants", refresh=False)
                bar.update(read - bar.n)
            table.finished = not stop.is_set()
    print(f"{'' if table.finished else 'Unfinished: stopped after '}{tally}", file=sys.stderr)
    if table.path:
        print(f"Saved {table.path}", file=sys.stderr)
    return 0 if table.finished else 130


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
    """Ctrl-C, or a job scheduler's SIGTERM, lets the tasks that are running finish. A second does not."""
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
