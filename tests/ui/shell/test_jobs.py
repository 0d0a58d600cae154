import threading
import time

from rwf_ui.shell import cache, jobs
from tests.support import wait_until


def endless(job):
    while True:
        job.checkpoint()
        time.sleep(0.01)


def test_jobs_queue_in_order_and_an_abandoned_one_makes_room(monkeypatch):
    monkeypatch.setattr(jobs, "UNWATCHED_SECONDS", 600)
    queue, started = jobs.Queue(1), threading.Event()
    first = jobs.Job("first", lambda job: (started.set(), endless(job)), queue)
    assert started.wait(30)
    served = []
    waiting = [jobs.Job(name, lambda job: served.append(job.key), queue) for name in "abcd"]
    wait_until(lambda: all(job.place_in_queue for job in waiting))
    assert ([job.place_in_queue for job in waiting], served) == ([1, 2, 3, 4], [])
    waiting[1].abandon()
    first.abandon()
    assert all(job.finished.wait(30) for job in waiting)
    assert served == ["a", "c", "d"]
    assert type(first.error) is type(waiting[1].error) is jobs.Abandoned


def test_work_that_nobody_watches_ends(monkeypatch):
    monkeypatch.setattr(jobs, "UNWATCHED_SECONDS", 0.05)
    job = jobs.Job("key", endless, jobs.Queue(1))
    assert job.finished.wait(30)
    assert isinstance(job.error, jobs.Abandoned)


def test_the_cache_is_bounded():
    block = bytes(cache.MAX_BYTES // 3)
    for key in range(4):
        cache.remember(("block", key), block)
    assert [cache.recall(("block", key)) is not None for key in range(4)] == [False, False, True, True]
