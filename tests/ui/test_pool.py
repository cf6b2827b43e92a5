import threading
import time

import pytest

from tests.ui.fakes import wait_for
from wfdash.ui.work.pool import FIT, PREVIEW, ROBUSTNESS, Cancelled, Pool, Tier


def handle(pool, tier, owner):
    return pool.start(lambda job: None, tier, owner)


def blocked_pool():
    """A pool whose only worker is held until the event is set."""
    pool, started, release = Pool(workers=1), threading.Event(), threading.Event()
    handle(pool, FIT, "other").submit(lambda: started.set() or release.wait(60))
    assert started.wait(60)
    return pool, release


def test_previews_go_first_and_tabs_take_turns():
    (pool, release), order = blocked_pool(), []
    queued = [("greedy", FIT, 4), ("modest", FIT, 2), ("preview", PREVIEW, 1)]
    futures = [handle(pool, tier, tab).submit(order.append, tab) for tab, tier, count in queued for _ in range(count)]
    release.set()
    for future in futures:
        future.result(60)
    assert order == ["preview", "greedy", "modest", "greedy", "modest", "greedy", "greedy"]


def test_seats_bound_the_jobs_and_the_rest_wait_in_order():
    pool, tier, release, begun = Pool(), Tier("test", 0, 2), threading.Event(), []
    holder = pool.start(lambda job: wait_for(lambda: len(begun) == 3), tier, "holder")
    jobs = [pool.start(lambda job, i=i: (release.wait(60), begun.append(i)), tier, i) for i in range(4)]
    assert [job.waiting for job in (holder, *jobs)] == [False, False, True, True, True]
    jobs[2].cancel()
    release.set()
    wait_for(lambda: len(begun) == 3)
    assert begun == [0, 1, 3]


def test_map_keeps_the_order_and_raises_a_tasks_error():
    job = handle(Pool(), FIT, "tab")
    assert list(job.map(pow, range(50), [2] * 50)) == [i * i for i in range(50)]
    with pytest.raises(ZeroDivisionError):
        job.map(lambda x: 1 / x, [1, 0, 2])


def test_cancelling_ends_a_job_without_running_its_queued_tasks():
    (pool, release), ran, ended = blocked_pool(), [], threading.Event()

    def work(job):
        try:
            job.map(ran.append, range(5))
        except Cancelled:
            ended.set()

    job = pool.start(work, FIT, "tab")
    wait_for(lambda: "tab" in pool._tasks[FIT.rank])
    job.cancel()
    assert ended.wait(60)
    release.set()
    handle(pool, FIT, "tab").submit(int).result(60)
    assert ran == []


def test_no_more_tasks_run_at_once_than_there_are_workers():
    pool, threads = Pool(workers=3), set()
    barrier = threading.Barrier(3, timeout=60)
    handle(pool, FIT, "tab").map(lambda _: (barrier.wait(), threads.add(threading.current_thread())), range(30))
    assert len(threads) == 3
    wait_for(lambda: not any(thread.is_alive() for thread in threads))


def test_a_preview_does_not_wait_for_a_fits_task_to_end():
    pool, release = blocked_pool()
    assert list(handle(pool, PREVIEW, "tab").map(abs, [-1, -2, -3])) == [1, 2, 3]
    assert pool._tasks[PREVIEW.rank], "the worker is still held"
    release.set()


def test_a_job_that_defers_waits_while_an_edit_is_answered_but_not_for_ever():
    pool, release, begun = Pool(), threading.Event(), []
    pool.start(lambda job: release.wait(60) and begun.append("preview"), PREVIEW, "editor")
    pool.start(lambda job: begun.append("patient"), Tier("patient", 2, 1, defers=600), "tab")
    pool.start(lambda job: begun.append("hasty"), Tier("hasty", 2, 1, defers=0.05), "tab")
    wait_for(lambda: begun)
    release.set()
    wait_for(lambda: len(begun) == 3)
    assert begun == ["hasty", "preview", "patient"]


def test_fits_leave_a_core_to_an_edit():
    pool, release, busy = Pool(workers=2), threading.Event(), []
    pool.start(lambda job: release.wait(60), PREVIEW, "editor")
    fit = handle(pool, FIT, "tab")
    fit.map(lambda _: (time.sleep(0.005), busy.append(pool._working)), range(10))
    assert set(busy) == {1}
    release.set()
    fit.map(threading.Barrier(2).wait, [60, 60])


def test_a_check_halts_while_an_edit_is_answered():
    pool, release, order = Pool(), threading.Event(), []
    pool.start(lambda job: release.wait(60) and order.append("preview"), PREVIEW, "editor")
    pool.start(lambda job: job.map(order.append, ["check"]), ROBUSTNESS, "tab")
    time.sleep(0.2)
    release.set()
    wait_for(lambda: len(order) == 2)
    assert order == ["preview", "check"]


def test_a_job_that_defers_waits_for_a_crowd_of_fits():
    pool, release, begun = Pool(), threading.Event(), []
    for _ in range(2 * FIT.seats + 1):
        pool.start(lambda job: release.wait(60), FIT, "tab")
    pool.start(lambda job: begun.append(release.is_set()), Tier("patient", 2, 1, defers=600), "tab")
    time.sleep(0.1)
    release.set()
    wait_for(lambda: begun)
    assert begun == [True]
