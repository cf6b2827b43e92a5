"""Run numbered tasks on all cores, keeping each result, so that an interrupted study goes on where it stopped."""

import json
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tqdm import tqdm

from wfdash import engines
from wfdash.machine import cores
from wfdash.model import Analysis
from wfdash.results.posterior import Posterior

ROOT = Path(__file__).parents[1]
CPU_LIMIT = 60  # seconds for one fit


def results(log: Path, task: Callable[[int], dict], count: int, threads: int | None = None) -> list[dict]:
    """`task(i)` for each i below `count`. Those that are already in `log` are not run again."""
    log.parent.mkdir(parents=True, exist_ok=True)
    lines = log.read_text().splitlines() if log.exists() else []
    done = dict(json.loads(line) for line in lines)
    missing = [index for index in range(count) if index not in done]
    if missing:
        engines.compile_kernels()
    pool = ThreadPoolExecutor(threads or cores())
    try:
        with log.open("a") as file:
            work = tqdm(pool.map(task, missing), desc=log.stem, total=len(missing), disable=None, leave=False)
            for index, result in zip(missing, work, strict=True):
                done[index] = result
                print(json.dumps([index, result]), file=file, flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    return [done[index] for index in range(count)]


def sample(analysis: Analysis, **options: float) -> Posterior:
    """The sampler's posterior, on the calling thread alone. The limit is on CPU time, so other load cannot end it."""
    sampler, deadline = engines.Sampler(analysis, time_limit=1e9, **options), time.thread_time() + CPU_LIMIT
    while not sampler.done and time.thread_time() < deadline:
        sampler.advance()
    return sampler.posterior()
