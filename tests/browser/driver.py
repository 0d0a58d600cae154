"""A real server and a real Chromium, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

from tests.support import RWF_LAB, free_port, wait_until

CHROMIUM = os.environ.get("CHROMIUM") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
NO_CHROMIUM = "Chromium was not found. Install it (Debian: apt install chromium), or set CHROMIUM to its path."
PROJECTOR, PHONE = (1366, 768), (390, 844)
FLAT, SURFACES = ".stPlotlyChart", ".st-key-surfaces"
_PATIENCE_MS = 60_000
# Chromium would build its own toolbar as web pages for every tab, which costs a third of a visit.
_UNUSED_FEATURES = (
    *("InitialWebUI", "PreloadTopChromeWebUI", "WebUIOmniboxAimPopup", "WebUIOmniboxPopup", "WebUIReloadButton"),
    *("SpareRendererForSitePerProcess", "HttpsUpgrades", "MediaRouter", "OptimizationHints", "Translate"),
)


class Server(NamedTuple):
    url: str
    pid: int
    log: Path


@contextmanager
def serve(command: Sequence[str] = (*RWF_LAB, "--port"), port: int | None = None) -> Iterator[Server]:
    """Start `command`, outside the checkout, with this port or a free one."""
    port = port or free_port()

    def is_listening() -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "log").open("w") as log:
        environment = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"}
        process = subprocess.Popen([*command, str(port)], cwd=folder, env=environment, stdout=log, stderr=log)
        try:
            wait_until(is_listening)
            yield Server(f"http://localhost:{port}", process.pid, Path(log.name))
        finally:
            process.kill()
            process.wait()


@contextmanager
def chromium() -> Iterator[Browser]:
    flags = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
    flags.append("--enable-unsafe-swiftshader")  # WebGL in software, for the 3-D surfaces
    flags.append(f"--disable-features={','.join(_UNUSED_FEATURES)}")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


class Tab:
    """One visitor."""

    def __init__(self, browser: Browser, url: str, size: tuple[int, int] = PROJECTOR, dark: bool = False) -> None:
        scheme: Any = "dark" if dark else "light"
        self.page: Page = browser.new_page(viewport={"width": size[0], "height": size[1]}, color_scheme=scheme)
        self.page.set_default_timeout(_PATIENCE_MS)
        self.requests: list[str] = []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.goto(url)

    def go(self, path: str) -> "Tab":
        """Follow a link as the Forward button would, which is far quicker than loading the app again."""
        self.page.evaluate(
            "path => { history.pushState({}, '', path); dispatchEvent(new PopStateEvent('popstate')) }", path
        )
        return self

    def settle(self) -> "Tab":
        """Wait until the script has ended and its charts are drawn."""
        self.page.wait_for_selector("h1")
        for _ in range(2):
            self.page.wait_for_timeout(250)
            self.page.wait_for_selector('[data-test-script-state="notRunning"]')
            expect(self.page.get_by_test_id("stSkeleton")).to_have_count(0)
        return self

    def wait_for_connection(self, is_up: bool = True) -> "Tab":
        self.page.wait_for_selector(
            '[data-test-connection-state="CONNECTED"]', state="attached" if is_up else "detached"
        )
        return self

    def text(self, words: str) -> Locator:
        return self.page.get_by_test_id("stMain").get_by_text(words).first

    def chart(self, within: str = FLAT) -> Locator:
        return self.page.locator(f"{within} .js-plotly-plot").first

    def data(self, within: str = FLAT) -> list[dict[str, Any]]:
        return self.chart(within).evaluate("chart => JSON.parse(JSON.stringify(chart.data ?? []))")

    def click_point(self, x: float, y: float, axes: str = "") -> None:
        self.chart().scroll_into_view_if_needed()
        left, top = self.chart().evaluate(
            """(chart, [x, y, axes]) => {
                const box = chart.getBoundingClientRect(), layout = chart._fullLayout
                const across = layout["xaxis" + axes], down = layout["yaxis" + axes]
                return [box.x + across._offset + across.d2p(x), box.y + down._offset + down.d2p(y)]
            }""",
            [x, y, axes],
        )
        self.page.mouse.move(left - 1, top)
        self.page.wait_for_timeout(200)  # Plotly only reports a point that it has hovered over
        self.page.mouse.click(left, top)

    def type(self, label: str, value: object) -> None:
        box = self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))
        box.fill(str(value))
        box.press("Enter")

    def choose(self, label: str, option: str) -> None:
        self.page.get_by_role("combobox", name=label).click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def upload(self, name: str, data: bytes) -> None:
        self.page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "", "buffer": data})

    def download(self, label: str) -> bytes:
        with self.page.expect_download() as saved:
            self.page.get_by_role("button", name=label).click()
        return saved.value.path().read_bytes()
