from playwright.sync_api import expect

from tests.browser.driver import SURFACES
from tests.support import wait_until


def test_a_click_on_the_map_starts_both_paths_there(visit):
    tab = visit("landscape")
    tab.chart().locator(".slider-rail-touch-rect").click()  # scrubbing must leave the maps clickable
    wait_until(lambda: len(tab.data()[-1]["x"]) < 15)
    for x, y, axes in ((-1.5, 0.4, "2"), (0.7, -1.8, "3")):
        tab.click_point(x, y, axes=axes)
        expect(tab.page.get_by_role("spinbutton", name="Start z₁")).to_have_value(str(x))
        assert [(path["x"][0], path["y"][0]) for path in tab.settle().data()[-2:]] == [(x, y)] * 2


def test_the_surfaces_follow_the_controls(visit):
    tab = visit("landscape")
    before = tab.data(SURFACES)
    assert [trace["type"] for trace in before] == ["surface"] * 3
    tab.page.get_by_role("slider", name="Measurements m").press("Home")
    wait_until(lambda: tab.data(SURFACES)[1]["z"] != before[1]["z"])
    assert tab.data(SURFACES)[0]["z"] == before[0]["z"]
