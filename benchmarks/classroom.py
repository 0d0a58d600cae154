"""Twenty visitors change controls for two minutes, while one of them runs the largest picture."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from statistics import median
from threading import Event, Thread
from time import monotonic

from playwright.sync_api import expect

from tests.browser.driver import Tab, chromium, serve
from tests.support import colors, encoded

from .app import phone_photo, response, wait_for_chart
from .hall import memory_of
from .measure import Figure

SESSIONS, SECONDS = 20, 120


class Student:
    """Works on a problem whose size nobody else has, and so would notice another's data."""

    def __init__(self, tab: Tab, size: int, has_picture: bool) -> None:
        self.tab, self.size, self.has_picture = tab, size, has_picture
        if has_picture:
            tab.upload("mine.png", encoded(colors(size, 40), "PNG"))
            expect(tab.text(f"PNG, {size}×40")).to_be_visible()
            tab.text("More settings").click()

    def change_a_control(self, turn: int) -> None:
        self.tab.type("Seed", turn) if self.has_picture else self.tab.type("RWF step", 0.5 + turn / 1000)

    def sees_own_data(self) -> bool:
        if self.has_picture:
            return self.tab.text(f"PNG, {self.size}×40").is_visible()
        return all(len(trace["x"]) == self.size for trace in self.tab.data() if trace.get("name") == "True signal")


def figures() -> Iterator[Figure]:
    with chromium() as browser, serve() as server:
        peak, done = 0, Event()

        def watch_memory() -> None:
            nonlocal peak
            while not done.wait(0.1):
                peak = max(peak, memory_of(server))

        Thread(target=watch_memory, daemon=True).start()
        students = []
        for size in range(100, 100 + SESSIONS - 2):
            has_picture = size % 3 == 0
            path = "image?size=256" if has_picture else f"convergence?n={size}"
            students.append(Student(Tab(browser, f"{server.url}/{path}").settle(), size, has_picture))
        probe = next(student.tab for student in students if not student.has_picture)
        alone = median(response(probe, "RWF step", 0.9 + k / 100) for k in range(5))

        largest = Tab(browser, f"{server.url}/image?size=2048&masks=16&mode=paper").settle()
        largest.upload("large.jpg", phone_photo(2048, 2048))
        expect(largest.text("finding a start")).to_be_visible()
        waiting = Tab(browser, f"{server.url}/image?size=2048&picture=target")
        expect(waiting.text("in the queue")).to_be_visible()

        waits, strays, changes, end = [], 0, 0, monotonic() + SECONDS
        for turn in count(1):
            if monotonic() > end:
                break
            # Three visitors act at once, and the first of them is timed.
            first, *others = (students[(3 * turn + k) % len(students)] for k in (1, 0, 2))
            for student in others:
                student.change_a_control(turn)
            waits.append(wait_for_chart(first.tab, partial(first.change_a_control, turn)))
            strays += sum(not student.sees_own_data() for student in (first, *others))
            changes += 3
        done.set()
        tabs = [largest, waiting, *(student.tab for student in students)]
        faults = '[data-testid="stException"], [data-testid="stAlertContentError"]'
        errors = sum(tab.page.locator(faults).count() for tab in tabs) + server.log.read_text().count("Traceback")

    detail = f"{changes} changes; median wait {median(waits):.1f} s, against {alone:.1f} s alone"
    yield Figure(f"{SESSIONS} sessions: errors, and views of another's data", errors + strays, "", detail, at_most=0)
    yield Figure(
        f"{SESSIONS} sessions: peak memory, workers included",
        peak / 1e9,
        " GB",
        "2048×2048, color, 16 masks",
        at_most=4,
    )
