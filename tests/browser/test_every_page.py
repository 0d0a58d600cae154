import pytest
from playwright.sync_api import expect

from rwf_ui.shell.menu import PAGES
from tests.browser.driver import FLAT, PHONE, PROJECTOR, SURFACES, Tab, serve

# Play, and count the chart's pictures and traces after every change to it, until the third frame.
WATCH_PICTURES = """chart => new Promise(done => {
    const counts = new Set(), sources = new Set()
    new MutationObserver(() => {
        const pictures = chart.querySelectorAll("image")
        counts.add(`${pictures.length} under ${chart.querySelectorAll(".scatterlayer .trace").length}`)
        sources.add(pictures[0]?.href.baseVal)
    }).observe(chart, { subtree: true, childList: true, attributes: true })
    chart.on("plotly_animatingframe", frame => frame.name == "3" && done([[...counts], sources.size]))
    chart.querySelector(".updatemenu-button").dispatchEvent(new MouseEvent("click"))
})"""


def address(name):
    return "/" if name == "start" else f"/{name}" + "?trials=1" * PAGES[name].is_experiment


def test_a_deep_link_into_a_new_server_opens_its_page_with_menu_theme_and_sample(browser):
    with serve() as server:
        tab = Tab(browser, f"{server.url}/image?picture=cell&size=64").settle()
        expect(tab.page.locator("h1")).to_have_text(PAGES["image"].question)
        menu = tab.page.get_by_test_id("stSidebar").get_by_role("link")
        assert [text.split("\n")[-1] for text in menu.all_inner_texts()] == [page.label for page in PAGES.values()]
        expect(tab.page.get_by_role("dialog")).to_have_count(0)
        expect(tab.page.locator("html")).to_have_css("font-size", "15px")
        expect(tab.text("A cell in saline")).to_be_visible()
        tab.page.close()


@pytest.mark.slow
def test_every_main_figure_fits_a_projector(visit):
    tab = visit("")
    for name, page in PAGES.items():
        expect(tab.go(address(name)).page.locator("h1")).to_have_text(page.question)
        chart = tab.settle().chart(SURFACES if name == "landscape" else FLAT)
        box = (tab.page.locator(".st-key-board-plane") if name == "measuring" else chart).bounding_box()
        assert box["y"] + box["height"] <= PROJECTOR[1], name


@pytest.mark.slow
def test_nothing_overflows_a_phone(visit):
    tab = visit("", size=PHONE, dark=True)
    for name, page in PAGES.items():
        expect(tab.go(address(name)).page.locator("h1")).to_have_text(page.question)
        assert tab.settle().page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth"), name


@pytest.mark.slow
def test_pictures_and_maps_never_blank_while_they_play(visit):
    tab = visit("image?size=64")
    counts, different_pictures = tab.chart().evaluate(WATCH_PICTURES)
    assert counts == [f"1 under {len(tab.data())}"]
    assert different_pictures >= 3
    expect(tab.go("/landscape?map=basins").page.locator("h1")).to_have_text(PAGES["landscape"].question)
    assert tab.settle().chart().evaluate(WATCH_PICTURES) == [[f"3 under {len(tab.data())}"], 1]
