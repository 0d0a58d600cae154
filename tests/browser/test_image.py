"""Opening a tab is the dearest step, so each test follows one visitor through several things."""

import io
import re

import numpy as np
import psutil
import pytest
from PIL import Image
from playwright.sync_api import expect

import rwf_core as rwf
from tests.support import colors, encoded, wait_until


def result(tab):
    return np.asarray(Image.open(io.BytesIO(tab.settle().download("Download the result"))))


@pytest.mark.slow
def test_a_bad_file_is_named_and_a_good_one_comes_back_stays_off_the_disk_and_stays_private(visit, server):
    tab = visit("image?size=100", settle=False)
    tab.upload("page.png", b"<html></html>")
    expect(tab.text("The file is not a picture")).to_be_visible()

    counters = psutil.Process(server.pid).io_counters
    before = counters().write_chars
    tab.upload("large.bmp", encoded(colors(1200, 900), "BMP"))
    expect(tab.text("reduced from 1200×900")).to_be_visible()
    assert counters().write_chars - before < 1_000_000

    photo = encoded(colors(97, 61), "JPEG")
    tab.upload("IMG_0001.JPG", photo)
    expect(tab.text("PNG, 97×61")).to_be_visible()
    tab.page.get_by_text("The paper's method", exact=True).click()
    expect(tab.text("The solver knew only masks")).to_be_visible()
    np.testing.assert_array_equal(result(tab), np.rint(255 * rwf.load_image(photo)))
    expect(visit("image?size=100&mode=paper", settle=False).text("PNG, 100×67")).to_be_visible()


@pytest.mark.slow
def test_stop_keeps_the_estimate_a_click_magnifies_it_and_a_closed_tab_ends_the_work(visit, server):
    tab = visit("image?picture=target&size=512&masks=16&algorithm=rwf&tol=0&passes=1000", settle=False)
    expect(tab.text("RWF: pass")).to_be_visible()
    tab.page.get_by_role("button", name="Stop").click()
    expect(tab.text("This is the result so far")).to_be_visible()
    assert result(tab).shape == (512, 512)

    overview = tab.chart(".st-key-overview")
    overview.scroll_into_view_if_needed()
    box = overview.bounding_box()
    spot = box["x"] + box["width"] / 2 + 3, box["y"] + 0.8 * box["height"]
    tab.page.mouse.move(spot[0] - 1, spot[1])
    tab.page.wait_for_timeout(300)  # Plotly only reports a point that it has hovered over
    tab.page.mouse.click(*spot)
    expect(tab.page).to_have_url(re.compile(r"across=0\.5\d*&down=0\.[78]"))

    tab.settle().page.get_by_role("button", name="Run again").click()
    expect(tab.text("RWF: pass")).to_be_visible()
    tab.page.goto("about:blank")
    wait_until(lambda: psutil.Process(server.pid).cpu_percent(0.5) < 10, 30)  # the whole run takes far longer


@pytest.mark.slow
def test_a_visit_to_another_page_keeps_the_upload_and_the_settings(visit):
    tab = visit("image?size=32&masks=5")
    menu = tab.page.get_by_test_id("stSidebar")
    tab.upload("mine.png", encoded(colors(30, 10), "PNG"))
    expect(tab.text("PNG, 30×10")).to_be_visible()
    menu.get_by_role("link", name="Convergence").click()
    expect(tab.text("How fast")).to_be_visible()
    menu.get_by_role("link", name="Image").click()
    expect(tab.text("PNG, 30×10")).to_be_visible()
    expect(tab.page).to_have_url(re.compile("image.masks=5&size=32$"))
    tab.page.get_by_role("button", name="Remove mine.png").click()
    expect(tab.text("PNG, 32×21")).to_be_visible()
