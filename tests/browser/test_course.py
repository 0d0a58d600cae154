import re

from playwright.sync_api import expect

from tests.browser.driver import PROJECTOR


def test_a_released_link_asks_plays_explains_and_checks(visit):
    tab = visit("convergence?algorithms=rwf&step_rwf=3&lesson=step-too-large")
    expect(tab.chart()).to_have_count(0)
    tab.text("It zigzags").click()
    expect(tab.chart().get_by_text(re.compile(r"^Pass [1-9]$"))).to_be_visible()  # it opens on pass 13
    tab.text("Explain it").click()
    expect(tab.text("3 is far beyond it")).to_be_visible()
    box = tab.chart().bounding_box()
    assert box["y"] + box["height"] <= PROJECTOR[1]

    tab.text("Try a task").click()
    expect(tab.text("Not yet")).to_be_visible()
    tab.settle().type("RWF step", 1.08)
    expect(tab.text("is at the edge")).to_be_visible()
    tab.page.reload()
    expect(tab.text("is at the edge")).to_be_visible()

    tab.page.get_by_role("button", name="Leave").click()
    expect(tab.page.locator("h1")).to_contain_text("How fast")
    expect(tab.page).to_have_url(re.compile(r"^(?!.*lesson).*step_rwf=1\.08"))
