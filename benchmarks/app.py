"""How long a visitor waits, measured in Chromium."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from time import time

import numpy as np
from PIL import Image

from rwf_core.imaging.pixels import to_image
from rwf_core.imaging.samples import load_sample
from rwf_ui.shell.menu import PAGES
from tests.browser.driver import FLAT, SURFACES, Tab, chromium, serve
from tests.support import encoded

from .measure import Figure

_BARE = [sys.executable, "-m", "streamlit", "run", str(Path(__file__).with_name("bare_page.py"))]
_BARE += ["--server.address=localhost", "--browser.gatherUsageStats=false", "--server.port"]
_FIGURE_BYTES = """[...document.querySelectorAll('.js-plotly-plot')]
    .map(chart => JSON.stringify([chart.data, chart.layout, chart._transitionData._frames])).join('').length"""
_WHEN_PAINTED = """selector => {
    const chart = document.querySelector(selector)
    if (!chart?._fullData || chart.data == window.seen) return false
    if (JSON.stringify(window.seen = chart.data) == window.before) return false
    return new Promise(done => requestAnimationFrame(() => setTimeout(() => done(Date.now() / 1000))))
}"""


def phone_photo(width: int, height: int) -> bytes:
    """Grain makes it as costly to decode as a real one."""
    smooth = np.asarray(to_image(load_sample("cat", 2048).pixels).resize((width, height)))
    grain = np.random.default_rng(0).integers(-6, 7, smooth.shape, np.int16)
    return encoded(Image.fromarray((smooth + grain).clip(0, 255).astype(np.uint8)), "JPEG", quality=92)


def wait_for_chart(tab: Tab, action: Callable[[], object], within: str = FLAT) -> float:
    """Seconds from the action until the chart has been painted with new data."""
    chart = f"{within} .js-plotly-plot"
    tab.page.evaluate("selector => { window.before = JSON.stringify(document.querySelector(selector)?.data) }", chart)
    began = time()
    action()
    return tab.page.wait_for_function(_WHEN_PAINTED, arg=chart).json_value() - began


def response(tab: Tab, label: str, value: float, within: str = FLAT) -> float:
    box = tab.page.get_by_role("spinbutton", name=label, exact=True)
    box.fill(f"{value:g}")
    wait = wait_for_chart(tab, partial(tab.page.keyboard.press, "Enter"), within)
    tab.settle().page.wait_for_timeout(1000)
    return wait


def figures() -> Iterator[Figure]:
    with chromium() as browser, serve() as server, serve(_BARE) as yardstick:
        bare, tab = Tab(browser, yardstick.url).settle(), Tab(browser, server.url).settle()
        for page, query, label, within in (
            ("convergence", "", "RWF step", FLAT),
            ("landscape", "?map=loss", "Start z₁", FLAT),
            ("landscape", "?map=loss", "Signal x₁", FLAT),
            ("landscape", "?map=surfaces", "Start z₁", SURFACES),
            ("landscape", "?map=surfaces", "Signal x₁", SURFACES),
        ):
            tab.go(f"/{page}{query}").settle().chart(within).wait_for()
            values = np.random.default_rng(len(label + within)).uniform(0.5, 0.9, 9).round(3)  # new to the cache
            pairs = [(response(tab, label, value, within), response(bare, "Height", value)) for value in values]
            ours, theirs = map(median, zip(*pairs, strict=True))
            case = f"{PAGES[page].label}: changed “{label}” to new {'chart' if within == FLAT else '3-D surfaces'}"
            yield Figure(case, ours / theirs, "× a bare page", f"{ours:.2f} s; {theirs:.2f} s", at_most=3)

        photo, waits = phone_photo(4000, 3000), []
        for _ in range(3):
            tab.go("/theory").settle().go("/image").settle()
            waits.append(wait_for_chart(tab, partial(tab.upload, "photo.jpg", photo)))
        yield Figure(
            "12-megapixel JPEG, upload to result", median(waits), " s", f"{len(photo) / 1e6:.1f} MB file", at_most=3
        )

        first_points, sizes = {}, {}
        for name, entry in PAGES.items():
            wait = wait_for_chart(tab, partial(tab.go, "/" if name == "start" else f"/{name}"))
            if entry.is_experiment:
                first_points[entry.label] = wait
            sizes[entry.label] = tab.settle().page.evaluate(_FIGURE_BYTES) / 1e6
        for case, values_by_page, unit, limit in (
            ("Experiment page, first points: the slowest", first_points, " s", 2),
            ("Figures sent by a page at its defaults: the most", sizes, " MB", 3),
        ):
            worst = max(values_by_page, key=values_by_page.__getitem__)
            yield Figure(case, values_by_page[worst], unit, worst, at_most=limit)
