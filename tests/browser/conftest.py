import os

import pytest
from playwright.sync_api import expect

from tests.browser.driver import CHROMIUM, NO_CHROMIUM, Tab, chromium, serve


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_CHROMIUM)
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="package")
def server():
    with serve() as server:
        yield server


@pytest.fixture
def visit(browser, server):
    """Opens tabs, and afterwards checks that none met a traceback or reached for the internet."""
    tabs = []

    def open_tab(path, settle=True, **options):
        tabs.append(Tab(browser, f"{server.url}/{path}", **options))
        return tabs[-1].settle() if settle else tabs[-1]

    yield open_tab
    for tab in tabs:
        expect(tab.page.get_by_test_id("stException")).to_have_count(0)
        assert not [url for url in tab.requests if not url.startswith((server.url, "data:", "blob:"))]
        tab.page.close()
    assert "Traceback" not in server.log.read_text()
