import numpy as np
import pytest
from playwright.sync_api import expect

import rwf_core as rwf
from rwf_core.studies.without_masks.drawings import PAD_SIDE, PRESETS
from rwf_ui.without_masks.bitmaps import pixels_of
from tests.browser.driver import PHONE
from tests.browser.hands import finger, link_of, mouse, on_board, paused, press


def on_pad(tab, *places):
    pad = tab.page.locator(".pad")
    pad.scroll_into_view_if_needed()
    box = pad.bounding_box()
    return [(box["x"] + box["width"] * x / PAD_SIDE, box["y"] + box["height"] * y / PAD_SIDE) for x, y in places]


def shown(tab):
    """The drawing, its pattern, and the pattern's picture, once the next frame is drawn."""
    tab.page.evaluate("new Promise(requestAnimationFrame)")
    ink, pattern = (
        np.array(on_board(tab, f"board.{name}.join()").split(","), float) for name in ("drawing", "pattern")
    )
    side = int(pattern.size**0.5)
    picture = tab.page.locator(".pattern").evaluate("canvas => canvas.toDataURL()")
    return ink.reshape(PAD_SIDE, -1), pattern.reshape(side, -1), picture


def test_the_pattern_is_the_cores_and_follows_a_stroke_with_no_server(visit, server):
    tab = visit("without_masks?object=drawing&drawing=letter")
    letter, _, before = shown(tab)
    assert (letter == PRESETS["letter"]).all()
    with paused(server):
        with mouse(tab, *on_pad(tab, (30, 30), (38, 40))):
            ink, pattern, during = shown(tab)
        assert during != before
        assert ink[35, 34] > letter[35, 34]
        x = np.pad(ink, (0, len(pattern) - PAD_SIDE))
        assert np.abs(pattern - np.abs(rwf.OversampledFourier(x > 0, centered=True) @ x)).max() < 1e-12

        press(tab, "Move")
        with mouse(tab, *on_pad(tab, (30, 20), (2, 23))):  # further than there is room
            pass
        press(tab, "Half turn")
        moved, same, _ = shown(tab)
    assert (moved == np.flip(np.roll(ink, (3, -np.nonzero(ink)[1].min()), (0, 1)))).all()
    assert np.abs(same - pattern).max() < 1e-12
    assert (pixels_of(link_of(tab)["drawing"]) == moved).all()


@pytest.mark.slow
def test_a_finger_and_the_keys_draw_and_a_painted_support_is_compared(visit):
    tab = visit("without_masks?object=drawing&drawing=none&passes=200&compare=none", size=PHONE)
    expect(tab.page.get_by_role("button", name="Recover it")).to_be_disabled()
    with finger(tab, *on_pad(tab, (20, 14), (20, 22), (20, 30))):
        assert shown(tab)[0][14:30, 20].all()
    for key in ["Space", *["ArrowRight"] * 6, "Space"]:
        tab.page.locator(".pad").press(key)
    drawing = pixels_of(link_of(tab)["drawing"])
    assert drawing[30, 20:26].all()
    tab.page.get_by_role("button", name="Recover it").click()
    expect(tab.text("to compare your support")).to_be_visible()
    press(tab, "Paint support")
    with finger(tab, *on_pad(tab, (20, 14), (20, 30), (26, 30))):
        pass
    outline = pixels_of(link_of(tab)["outline"])
    assert outline[drawing].all()
    expect(tab.page.get_by_role("row").filter(has_text="Yours")).to_contain_text(str(outline.sum()))
    assert tab.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    press(tab, "Ring")
    expect(tab.page.get_by_role("button", name="Recover it")).to_be_enabled()
