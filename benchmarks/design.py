"""How long the Design page's score card takes to fill, measured in Chromium with nothing in the cache."""

from collections.abc import Iterator
from statistics import median
from time import perf_counter

from tests.browser.driver import Tab, chromium, serve

from .measure import Figure

_ROWS, _COLUMNS = 7, 4


def fill_times(tab: Tab, query: str) -> tuple[float, float]:
    """Seconds from following a link until the first column, and until the whole card."""
    tab.go("/theory").settle()
    began = perf_counter()
    tab.go(f"/design?{query}")
    times = []
    for cells, count in (('[class*="st-key-cell-"][class*="-passes"]', _ROWS), (".st-key-card", _ROWS * _COLUMNS)):
        tab.page.wait_for_function(f"document.querySelectorAll('{cells} button').length >= {count}")
        times.append(perf_counter() - began)
    return times[0], times[1]


def figures() -> Iterator[Figure]:
    with chromium() as browser, serve() as server:
        tab = Tab(browser, f"{server.url}/design?trials=1").settle()  # loads the scripts, and starts the workers
        for model in ("real", "complex"):
            runs = [fill_times(tab, f"model={model}&seed={seed}") for seed in (1, 2, 3)]
            first, whole = map(median, zip(*runs, strict=True))
            yield Figure(f"Design, {model}: the score card's first column", first, " s", "All seven rows", at_most=1)
            yield Figure(f"Design, {model}: the whole score card", whole, " s", "All seven rows", at_most=10)
