from concurrent.futures import ThreadPoolExecutor
from threading import Event

from threadpoolctl import threadpool_info, threadpool_limits

import rwf_core as rwf
from rwf_core import threads
from rwf_core.solving.options import Options
from rwf_core.solving.run import Run


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_overlapping_limits_leave_blas_as_they_found_it(monkeypatch):
    monkeypatch.setattr(threads, "_blas_limit", threads._SharedBlasLimit())  # the app may hold the shared one for good
    p = rwf.simulate("cdp", 2**14, 5)
    with threadpool_limits(2):
        first, second = threads.one_blas_thread(), threads.one_blas_thread()
        first.__exit__(None, None, None)
        assert blas_threads() == {1}
        second.__exit__(None, None, None)
        assert blas_threads() == {2}
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(lambda _: rwf.solve(p.A, p.y, "rwf", max_passes=0), range(4)))
        assert blas_threads() == {2}


def test_one_long_spectral_start_does_not_hold_up_another():
    p, has_begun, may_go_on = rwf.simulate("real", 300), Event(), Event()

    def pause():
        has_begun.set()
        may_go_on.wait(30)

    def other_start():
        try:
            return rwf.solve(p.A, p.y, "rwf", max_passes=0)
        finally:
            may_go_on.set()

    products = iter(range(10**6))
    with ThreadPoolExecutor(2) as pool:
        pool.submit(Run, p.A, p.y, Options("rwf"), None, lambda: next(products) == 3 and pause())
        assert has_begun.wait(30)
        assert pool.submit(other_start).result(timeout=15).passes == 0
