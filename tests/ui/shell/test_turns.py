import threading

from rwf_ui.shell import turns
from rwf_ui.shell.queues import Queue
from tests.support import wait_until


def test_a_page_keeps_its_turn_until_its_thread_ends(monkeypatch):
    monkeypatch.setattr(turns, "_pages", queue := Queue(1))
    has_turn, may_end = threading.Event(), threading.Event()
    threading.Thread(target=lambda: (turns.take_turn(), has_turn.set(), may_end.wait(30))).start()
    assert has_turn.wait(30)
    assert queue.place(ticket := queue.join()) == 1
    may_end.set()
    assert ticket.admitted.wait(30)


def test_a_slow_page_does_not_hold_up_the_next():
    queue = Queue(1, most_seconds=0.05)
    slow, following = queue.join(), queue.join()
    wait_until(lambda: queue.place(following) == 0, 30)
    assert following.admitted_at - slow.admitted_at > 0.05
