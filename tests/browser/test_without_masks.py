import pytest
from playwright.sync_api import expect

from tests.support import colors, encoded


@pytest.mark.slow
def test_an_upload_plays_and_follows_the_visitor_behind_the_masks(visit):
    tab = visit("without_masks?size=32&passes=20")
    tab.upload("mine.png", encoded(colors(30, 10), "PNG"))
    expect(tab.text("The picture has 30×10 pixels")).to_be_visible()
    estimate = tab.settle().chart().locator(".imagelayer image").last
    finished = estimate.get_attribute("href")
    tab.text("▶ Play").click(force=True)
    expect(estimate).not_to_have_attribute("href", finished)
    tab.page.get_by_role("button", name="See the same object behind masks").click()
    expect(tab.text("PNG, 30×10")).to_be_visible()
    tab.page.get_by_role("button", name="Remove mine.png").click()
    expect(tab.text("PNG, 32×21")).to_be_visible()
