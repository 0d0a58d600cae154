import io
import re

import numpy as np
import psutil
from PIL import Image
from playwright.sync_api import expect

import rwf_core as rwf
from tests.support import colors, encoded, wait_until


def result(tab):
    return np.asarray(Image.open(io.BytesIO(tab.settle().download("Download the result"))))


def test_an_uploaded_jpeg_comes_back_survives_a_change_and_stays_private(visit):
    photo = encoded(colors(97, 61), "JPEG")
    tab = visit("image")
    tab.upload("IMG_0001.JPG", photo)
    expect(tab.text("PNG, 97×61")).to_be_visible()
    np.testing.assert_array_equal(result(tab), np.rint(255 * rwf.load_image(photo)))
    tab.page.get_by_text("The paper's method", exact=True).click()
    expect(tab.text("The solver knew only masks")).to_be_visible()
    np.testing.assert_array_equal(result(tab), np.rint(255 * rwf.load_image(photo)))
    expect(visit("image").text("PNG, 450×300")).to_be_visible()


def test_a_click_moves_the_magnified_detail(visit):
    tab = visit("image?picture=target&size=64")
    overview = tab.chart(".st-key-overview")
    overview.scroll_into_view_if_needed()
    box = overview.bounding_box()
    spot = box["x"] + box["width"] / 2 + 3, box["y"] + 0.8 * box["height"]
    tab.page.mouse.move(spot[0] - 1, spot[1])
    tab.page.wait_for_timeout(300)  # Plotly only reports a point that it has hovered over
    tab.page.mouse.click(*spot)
    expect(tab.page).to_have_url(re.compile(r"across=0\.5\d*&down=0\.[78]"))


def test_a_file_that_is_not_a_picture_gets_a_plain_message(visit):
    tab = visit("image?size=16", settle=False)
    tab.upload("page.png", b"<html></html>")
    expect(tab.text("The file is not a picture")).to_be_visible()


def test_stop_keeps_the_estimate_so_far(visit):
    tab = visit("image?picture=target&size=1024&algorithm=rwf&tol=0&passes=1000", settle=False)
    expect(tab.text("RWF: pass")).to_be_visible()
    tab.page.get_by_role("button", name="Stop").click()
    expect(tab.text("This is the result so far")).to_be_visible()
    assert result(tab).shape == (1024, 1024)


def test_work_for_a_closed_tab_stops(visit, server):
    tab = visit("image?picture=target&size=1024&tol=0&passes=1000", settle=False)
    expect(tab.text("Auto: pass")).to_be_visible()
    tab.page.goto("about:blank")
    wait_until(lambda: psutil.Process(server.pid).cpu_percent(0.5) < 10)


def test_a_large_upload_is_not_written_to_disk(visit, server):
    tab = visit("image?size=32")
    counters = psutil.Process(server.pid).io_counters
    before = counters().write_chars
    tab.upload("large.bmp", encoded(colors(2000, 1500), "BMP"))
    expect(tab.text("reduced from 2000×1500")).to_be_visible()
    assert counters().write_chars - before < 1_000_000
