"""A figure's own buttons and sliders, by pointer and by keyboard."""

from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

from rwf_ui.shell.menu import PAGES
from tests.browser.driver import FLAT, SURFACES
from tests.support import wait_until

SMALL = "n=16&algorithms=rwf&passes=60"
# Notes at each frame where a slider's grip is, whether its chart is there, and how many controls are in view.
WATCH_GRIP = """(rail, counted) => {
    const places = (window.places = new Set())
    const look = () => {
        const controls = [...document.querySelectorAll(".stSlider, .stNumberInput")].filter(node => node.offsetHeight)
        const grip = rail.querySelector(".slider-grip-rect").getAttribute("transform")
        places.add([rail.isConnected, grip, counted && controls.length].join())
        requestAnimationFrame(look)
    }
    look()
}"""


def in_link(tab, name):
    return dict(parse_qsl(urlsplit(tab.page.url).query)).get(name)


def in_control(tab, label):
    if (slider := tab.page.get_by_test_id("stSlider").filter(has_text=label, visible=True)).count():
        return slider.get_by_test_id("stSliderThumbValue").inner_text()
    return tab.page.get_by_role("spinbutton", name=label, exact=True).input_value()


def drag(tab, rail, share, below=0):
    """Returns the value at which it was let go, `below` pixels under the rail."""
    rail.scroll_into_view_if_needed()
    box, mouse = rail.locator(".slider-rail-touch-rect").bounding_box(), tab.page.mouse
    before = rail.get_attribute("aria-valuetext")
    mouse.move(box["x"] + box["width"] / 2, box["y"] + 10)
    mouse.down()
    mouse.move(box["x"] + box["width"] * share, box["y"] + 10)
    expect(rail).not_to_have_attribute("aria-valuetext", before)
    mouse.move(box["x"] + box["width"] * share, box["y"] + 10 + below)
    rail.evaluate(WATCH_GRIP, "noise=none" not in tab.page.url)  # noise brings a control for its level
    mouse.up()
    return rail.get_attribute("aria-valuetext")


def check_release(tab, rail, label, name, share, below=0):
    value = drag(tab, rail, share, below)
    wait_until(lambda: tab.page.evaluate("1") and in_link(tab, name) == value)
    assert in_control(tab.settle(), label) == value
    assert tab.page.evaluate("places.size") == 1
    return value


def test_a_released_step_is_the_step_everywhere_and_a_typed_one_moves_the_slider(visit):
    tab = visit(f"convergence?drag=step&step_rwf=0.33&{SMALL}")
    rail = tab.page.get_by_role("slider", name="RWF step, in the figure")
    check_release(tab, rail, "RWF step", "step_rwf", 0.97, below=90)
    expect(tab.text("RWF: diverged")).to_be_visible()

    stop = int(rail.get_attribute("aria-valuenow"))
    rail.press("ArrowLeft")
    expect(rail).to_have_attribute("aria-valuenow", str(stop - 1))
    wait_until(lambda: in_control(tab, "RWF step") == rail.get_attribute("aria-valuetext"))
    expect(rail).to_be_focused()

    tab.settle().type("RWF step", 0.33)
    expect(rail).to_have_attribute("aria-valuetext", "0.33")


@pytest.mark.slow
def test_every_other_slider_ends_in_its_control_and_in_the_link(visit):
    tab = visit(f"convergence?drag=ratio&{SMALL}")
    rail = tab.chart().get_by_role("slider")
    assert check_release(tab, rail, "Measurements m/n", "ratio", 0.45) == "3.75"
    expect(tab.go(f"/convergence?drag=noise&noise=none&{SMALL}").text("turn up the noise")).to_be_visible()
    check_release(tab.settle(), rail, "Level", "level", 0.7)

    rails = tab.go("/landscape?m=7").chart(SURFACES).get_by_role("slider")
    expect(rails).to_have_count(2)
    check_release(tab, rails.first, "Measurements m", "m", 0.16)
    check_release(tab, rails.last, "Power of the magnitudes", "power", 0.25)
    rails.last.press("Home")
    wait_until(lambda: in_control(tab, "Power of the magnitudes") == "1")
    expect(rails.last).to_be_focused()


def test_an_animation_plays_pauses_and_steps_by_the_keyboard_alone(visit):
    tab = visit("convergence?n=32")
    keys, play = tab.page.keyboard, tab.page.get_by_role("button", name="Play", exact=True)
    scrubber = tab.page.get_by_role("slider", name="Frame of the animation")
    expect(play).to_be_visible()
    finished, last = tab.data(), scrubber.get_attribute("aria-valuenow")
    wait_until(lambda: keys.press("Tab") or play.evaluate("button => button == document.activeElement"))
    keys.press("Enter")
    expect(scrubber).not_to_have_attribute("aria-valuenow", last)
    keys.press("Tab")
    expect(tab.page.get_by_role("button", name="Pause")).to_be_focused()
    keys.press("Space")
    wait_until(lambda: tab.chart().evaluate("chart => !chart._transitionData._frameQueue.length"))
    assert tab.data() != finished

    scrubber.press("Home")
    scrubber.press("ArrowRight")
    expect(scrubber).to_have_attribute("aria-valuenow", "1")
    scrubber.press("End")
    wait_until(lambda: tab.data() == finished)


@pytest.mark.slow
def test_on_every_page_each_button_and_slider_of_a_figure_has_a_name_and_takes_the_focus(visit):
    tab, found = visit(""), 0
    controls = tab.page.locator(f":is({FLAT}, {SURFACES}) :is(.updatemenu-button, .slider-group)")
    for name, page in PAGES.items():
        if not page.is_experiment:
            expect(tab.go("/" + name.removeprefix("start")).page.locator("h1")).to_have_text(page.question)
            tab.settle()
            expect(controls.and_(tab.page.locator(":not([role][aria-label][tabindex='0'])"))).to_have_count(0)
            found += controls.count()
    assert found >= 15
