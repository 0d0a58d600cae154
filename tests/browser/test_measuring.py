import numpy as np
import pytest
from playwright.sync_api import expect

import rwf_core as rwf
from rwf_core.studies.measuring import Circle, Plane
from rwf_ui.course.lessons.measuring import LINES
from tests.browser.driver import PHONE, Tab, serve
from tests.browser.hands import finger, link_of, mouse, on_board, paused, press


def pixel(tab, point):
    box = tab.page.locator(".board canvas").bounding_box()
    left, top = on_board(tab, f"board.sketch.toPixels({list(point)})")
    return box["x"] + left, box["y"] + top


def picture(tab):
    return on_board(tab, "board.sketch.canvas.toDataURL()")


def verdict(tab):
    return tab.page.locator(".verdict strong")


def numbers(text):
    return [float(part) for part in text.split(",")]


def test_the_board_agrees_with_the_core_and_needs_no_server(visit, server):
    tab = visit("measuring?view=steps&x=1.5,-0.7&angles=20,75,250,310&noise=0.2&z=-0.3,1.6")
    plane, start = Plane((1.5, -0.7), (20, 75, 250, 310), 0.2), (-0.3, 1.6)
    with paused(server):
        for steps in (1, 2, 3):
            press(tab, "Step")
            assert on_board(tab, "board.walker.z") == pytest.approx(plane.descend(start, steps), abs=1e-12)
        press(tab, "One line: Kaczmarz")
        z = start
        for row in (0, 1, 2, 3, 0):
            press(tab, "Step")
            z = rwf.solve(plane.A[[row]], plane.y[[row]], "kaczmarz", init=z, max_passes=1).x
            assert on_board(tab, "board.walker.z") == pytest.approx(z, abs=1e-12)
        press(tab, "1 Measure")
        expect(verdict(tab)).to_have_text("No point fits")
        before = picture(tab)
        with mouse(tab, pixel(tab, (1.5, -0.7)), pixel(tab, (1, 1.5))):
            expect(tab.page.get_by_label("The signal x, at 1.00, 1.50")).to_be_visible()
            assert picture(tab) != before
        expect(tab.page.locator(".st-key-board-plane")).to_have_css("opacity", "1")
    assert link_of(tab).items() >= {"x": "1,1.5", "view": "lines", "method": "kaczmarz"}.items()

    for angles, count, words in [("20,75", 4, "4 points fit"), ("20,75,200", 4, "4 points"), ("20,75,9", 2, "Only x")]:
        tab.go(f"/measuring?angles={angles}")
        expect(tab.page.locator("[data-id^=a]").last).to_have_attribute("aria-valuenow", angles.split(",")[-1])
        expect(verdict(tab)).to_contain_text(words)
        assert Plane(on_board(tab, "board.state.x"), numbers(angles)).count_fits() == count
    circle = Circle((1 + 0.5j, -0.2 + 1j), 70, 2 - 1j)
    tab.go("/measuring?view=circle&first=1,0.5&second=-0.2,1&turn=70&estimate=2,-1")
    expect(tab.text(f"The nearest point, {abs(circle.nearest - circle.estimate):.2f} away")).to_be_visible()
    expect(tab.page.locator(".readings b").nth(1)).to_have_text(f"{np.angle(circle.u, deg=True):.0f}°")


@pytest.mark.slow
def test_the_keyboard_alone_arranges_and_runs_it_and_the_link_brings_it_back(visit):
    tab = visit("measuring?view=steps&x=1.7,1.15&angles=345,85&z=1,1")
    keys = tab.page.keyboard
    tab.page.get_by_role("button", name="3 Complex").focus()
    for key in ["Tab", "ArrowLeft", "Tab", *["Shift+ArrowRight"] * 2, "Tab", "Tab", "Shift+ArrowDown", "Tab"]:
        keys.press(key)
    assert link_of(tab)["angles"] == "5,85"
    keys.press("Enter")
    expect(verdict(tab)).to_have_text("z has found x")
    tab.page.get_by_label("The signal x").press("Shift+ArrowUp")  # while it runs
    expect(tab.page.get_by_label("The estimate z, at 1.65, 1.65")).to_be_visible()
    tab.page.get_by_role("button", name="Pause").press("Enter")
    link, z = link_of(tab), on_board(tab, "board.walker.z")
    assert (link["x"], link["angles"]) == ("1.65,1.65", "5,85")
    tab.page.reload()
    expect(tab.settle().page.get_by_label("The estimate z")).to_be_visible()
    assert on_board(tab, "board.walker.z") == z


@pytest.mark.slow
def test_a_finger_drags_and_drops_without_scrolling_and_meets_a_task(visit):
    tab = visit("measuring?view=steps&angles=0,90", size=PHONE)
    with finger(tab, *(pixel(tab, point) for point in [(1, 0), (1, -0.5), (1, -1)])):
        expect(tab.page.get_by_label("The direction of a1")).to_have_attribute("aria-valuenow", "315")
    with finger(tab, pixel(tab, (-1.5, 1.5))):
        pass
    expect(tab.page.get_by_label("The estimate z, at −1.")).to_be_visible()
    assert link_of(tab)["angles"] == "315,90"
    assert numbers(link_of(tab)["z"]) == pytest.approx([-1.5, 1.5], abs=0.03)
    assert tab.page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0

    expect(tab.go(f"/measuring?lesson={LINES.name}&stage=task").text("A hidden signal")).to_be_visible()
    expect(tab.settle().page.get_by_role("button", name="Add a measurement")).to_be_hidden()
    hidden = numbers(LINES.task_for(0).solutions[0].removeprefix("x="))
    with finger(tab, pixel(tab, on_board(tab, "board.state.x")), pixel(tab, (2, 2)), pixel(tab, hidden)):
        pass
    expect(tab.text("phase retrieval by hand")).to_be_visible()


@pytest.mark.slow
def test_what_is_arranged_while_the_server_restarts_reaches_the_link(browser):
    with serve() as first:
        tab = Tab(browser, f"{first.url}/measuring?x=1,1").settle()
    tab.wait_for_connection(False).page.get_by_label("The signal x").press("Shift+ArrowUp")
    with serve(port=int(first.url.rpartition(":")[2])):
        assert link_of(tab.wait_for_connection())["x"] == "1,1.5"
    tab.page.close()
