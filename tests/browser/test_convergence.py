import re

import psutil
import pytest
from playwright.sync_api import expect

from tests.support import wait_until

# What is on screen: the error curve, the estimate, the verdict and the ticks.
WHEN_DRAWN = """async chart => {
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame)
    const all = (selector, read) => [...chart.querySelectorAll(selector)].map(read).join()
    const lines = panel => all(`.subplot.${panel} .js-line`, line => line.getAttribute("d"))
    const text = selector => all(selector, node => node.textContent)
    return [lines("xy"), lines("x2y2"), text(".x5y5 .textpoint"), text(".xtick, .ytick, .y2tick")]
}"""


def press_play(page):
    page.locator(".updatemenu-button").first.click()


@pytest.mark.slow
def test_play_changes_the_plotted_data_here_and_in_the_saved_animation_offline(visit, browser):
    tab = visit("convergence?passes=6")
    finished = tab.data()
    press_play(tab.page)
    wait_until(lambda: tab.data() != finished)
    wait_until(lambda: tab.data() == finished)

    page = browser.new_page(offline=True)
    page.set_content(tab.download("Save the animation").decode())
    first_curve = "document.querySelector('.js-plotly-plot').data.find(trace => trace.name == 'WF').x.length"
    length = page.evaluate(first_curve)
    press_play(page)
    page.wait_for_function(f"{first_curve} < {length}")
    page.close()


@pytest.mark.slow
def test_with_the_server_paused_a_drag_across_the_step_slider_shows_many_charts(visit, server):
    tab = visit("convergence?drag=step&algorithms=rwf")
    chart, mouse = tab.chart(), tab.page.mouse
    rail = chart.locator(".slider-rail-touch-rect").bounding_box()
    process, seen = psutil.Process(server.pid), []
    process.suspend()
    try:
        mouse.move(rail["x"] + 1, rail["y"] + 10)
        mouse.down()
        for stop in range(40):
            mouse.move(rail["x"] + rail["width"] * (stop + 0.5) / 40, rail["y"] + 10)
            seen.append(chart.evaluate(WHEN_DRAWN))
        mouse.up()
    finally:
        process.resume()
    errors, estimates, verdicts, ticks = zip(*seen, strict=True)
    assert min(len(set(errors)), len(set(estimates))) >= 24
    assert len(set(ticks)) == 1
    assert re.search("creeps.*fastest.*rings.*blows up", " ".join(verdicts))


@pytest.mark.slow
def test_a_changed_control_changes_the_result_back_restores_it_and_a_change_abandons_a_slow_run(visit):
    tab = visit("convergence")
    before = tab.data()
    tab.type("RWF step", 3)
    expect(tab.text("RWF: diverged")).to_be_visible()
    expect(tab.text("Try a smaller step size")).to_be_visible()
    expect(tab.page).to_have_url(re.compile("step_rwf=3"))
    wait_until(lambda: tab.data() != before)
    tab.page.go_back()
    wait_until(lambda: tab.data() == before)
    expect(tab.page.get_by_role("spinbutton", name="RWF step", exact=True)).to_have_value("0.8")

    tab.settle().go("/convergence?n=2000&ratio=5&algorithms=wf&tol=0&passes=5000&model=complex")
    expect(tab.text("Running WF")).to_be_visible()
    tab.choose("Signal and measurements", "Coded diffraction")
    expect(tab.page.get_by_role("cell", name="5000")).to_be_visible()
