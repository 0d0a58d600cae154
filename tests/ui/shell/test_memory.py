import threading
import tracemalloc

import pytest

from rwf_core import InputError
from rwf_core.studies.convergence import Contest, hold, peak_bytes
from rwf_ui.shell import jobs, memory
from tests.support import wait_until
from tests.ui.visit import figures, visit, words

GB = 10**9


@pytest.mark.parametrize(
    ("membership", "files", "limits"),
    [
        ("0::/\n", {"memory.max": "2000"}, [2000]),
        ("0::/a/b\n", {"a/memory.max": "3000", "a/b/memory.max": "max"}, [3000]),
        ("5:cpu:/x\n4:memory:/docker/x\n0::/\n", {"memory/memory.limit_in_bytes": "4000"}, [4000]),
        (None, {}, []),
    ],
)
def test_the_limits_of_both_kinds_of_control_group_are_found(tmp_path, membership, files, limits):
    texts = {f"sys/fs/cgroup/{name}": f"{text}\n" for name, text in files.items()}
    for name, text in (texts | ({"proc/self/cgroup": membership} if membership else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(memory.group_limits(tmp_path)) == limits


def test_work_waits_for_memory_that_others_hold_and_is_declined_if_it_could_never_fit(monkeypatch):
    monkeypatch.setattr(memory, "free", lambda: GB)
    monkeypatch.setattr(jobs, "UNWATCHED_SECONDS", 600)
    queue, holding, enough = jobs.Queue(3), threading.Event(), threading.Event()
    jobs.Job("first", lambda job: (job.reserve(0.6 * GB), holding.set(), enough.wait(30)), queue)
    assert holding.wait(30)
    second = jobs.Job("second", lambda job: job.reserve(0.6 * GB), queue)
    huge = jobs.Job("huge", lambda job: job.reserve(3 * GB), queue)
    assert huge.finished.wait(30)
    assert isinstance(huge.error, InputError)
    wait_until(lambda: "memory" in second.activity)
    enough.set()
    assert second.finished.wait(30)
    assert second.error is None


@pytest.mark.parametrize(
    ("page", "link"),
    [
        ("convergence", "model=complex&n=2000&ratio=5&matrix=correlated"),
        ("image", "picture=target&size=1024&masks=16&algorithm=vamp&mode=paper"),
    ],
)
def test_on_a_host_of_two_gigabytes_a_page_declines_what_would_not_fit(monkeypatch, page, link):
    monkeypatch.setattr(memory, "total", lambda: 2 * GB)
    app = visit(page, link)
    assert "to spare. Lower" in words(app.error)
    assert not figures(app)


@pytest.mark.parametrize(("model", "matrix"), [("real", "gaussian"), ("complex", "gaussian"), ("real", "correlated")])
def test_the_estimate_for_a_matrix_is_above_its_peak_and_within_twice_that(model, matrix):
    entrants = (("auto", None), ("vamp", None))
    hold(Contest(entrants, model, 8, matrix=matrix, max_passes=1))  # imports take memory too
    wait_until(lambda: all(each.name != "rwf-job" for each in threading.enumerate()))  # theirs would count too
    tracemalloc.start()
    hold(Contest(entrants, model, 200, 6, matrix=matrix, max_passes=1))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak <= peak_bytes(model, 200, 6, matrix) <= 2 * peak
