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
    curvature = float(tab.text("the sharpest curvature of the loss").locator("strong").last.inner_text())
    expect(tab.chart()).to_have_count(0)
    tab.settle().type("Your prediction: RWF step", 0.9)
    expect(tab.text("not within 3%")).to_be_visible()
    tab.text("Show a hint").click()
    expect(tab.text("Hint 1")).to_be_visible()
    tab.settle().type("RWF step", step := round(0.985 * 2 / curvature, 3))
    expect(tab.text("The edge is at")).to_be_visible()
    tab.page.reload()
    expect(tab.text("The edge is at")).to_be_visible()

    tab.page.get_by_role("button", name="Leave").click()
    expect(tab.page.locator("h1")).to_contain_text("How fast")
    expect(tab.page).to_have_url(re.compile(rf"^(?!.*lesson).*step_rwf={step}"))
