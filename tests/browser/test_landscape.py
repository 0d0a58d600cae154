import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.driver import SURFACES
from tests.support import wait_until


def painted_widths(chart):
    """Of the two surfaces, in pixels. Nothing else in their band of the figure has a strong color."""
    pixels = np.asarray(Image.open(io.BytesIO(chart.screenshot())).convert("RGB"))
    band = pixels[len(pixels) // 5 : -len(pixels) // 5]
    return [int(half.sum()) for half in np.array_split((np.ptp(band, axis=2) > 40).any(0), 2)]


@pytest.mark.slow
def test_a_click_on_the_map_starts_both_paths_there(visit):
    tab = visit("landscape?map=loss")
    tab.chart().locator(".slider-rail-touch-rect").click()  # scrubbing must leave the maps clickable
    wait_until(lambda: len(tab.data()[-1]["x"]) < 15)
    for x, y, axes in ((-1.5, 0.4, "2"), (0.7, -1.8, "3")):
        tab.click_point(x, y, axes=axes)
        expect(tab.page.get_by_role("spinbutton", name="Start z₁")).to_have_value(str(x))
        assert [(path["x"][0], path["y"][0]) for path in tab.settle().data()[-2:]] == [(x, y)] * 2


@pytest.mark.slow
def test_the_surfaces_are_large_and_follow_a_slider_which_ends_in_the_link(visit):
    tab = visit("landscape")
    chart, mouse = tab.chart(SURFACES), tab.page.mouse
    wait_until(lambda: min(painted_widths(chart)) >= 400)
    rwf, wf = (trace for trace in tab.settle().data(SURFACES) if trace["type"] == "surface")
    rail = chart.locator(".slider-rail-touch-rect").last.bounding_box()  # only now has the chart its final size
    mouse.move(rail["x"] + 1, rail["y"] + 10)
    mouse.down()
    mouse.move(rail["x"] + 2, rail["y"] + 10)
    wait_until(lambda: tab.data(SURFACES)[3]["z"] != wf["z"])
    mouse.up()
    expect(tab.page).to_have_url(re.compile("power=1&"))
    wait_until(lambda: tab.data(SURFACES)[3]["z"] == rwf["z"])
