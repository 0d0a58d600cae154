import re

from playwright.sync_api import expect

from tests.support import wait_until


def press_play(page):
    page.locator(".updatemenu-button").first.click()


def test_play_changes_the_plotted_data(visit):
    tab = visit("convergence")
    finished = tab.data()
    press_play(tab.page)
    wait_until(lambda: tab.data() != finished)
    wait_until(lambda: tab.data() == finished)


def test_a_changed_control_changes_the_result_and_back_restores_it(visit):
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


def test_a_slow_run_shows_progress_and_a_change_abandons_it(visit):
    tab = visit("convergence?n=2000&ratio=5&algorithms=wf&tol=0&passes=5000&model=complex", settle=False)
    expect(tab.text("Running WF")).to_be_visible()
    tab.choose("Signal and measurements", "Coded diffraction")
    expect(tab.page.get_by_role("cell", name="5000")).to_be_visible()


def test_a_saved_animation_plays_offline(visit, browser):
    html = visit("convergence").download("Save the animation").decode()
    page = browser.new_page(offline=True)
    page.set_content(html)
    first_curve = "document.querySelector('.js-plotly-plot').data.find(trace => trace.name == 'WF').x.length"
    length = page.evaluate(first_curve)
    press_play(page)
    page.wait_for_function(f"{first_curve} < {length}")
    page.close()
